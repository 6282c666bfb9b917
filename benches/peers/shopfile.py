"""Reads scenario RON, job-shop, flexible job-shop and assembly job-shop files into plain dicts."""

import re
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any

Record = dict[str, Any]

TOKEN = re.compile(r'//[^\n]*|"(?:[^"\\]|\\.)*"|-?[\d.]+|\w+|[()\[\]{}:,]')


def parse_ron(text: str) -> Any:
    """Structs and maps become dicts, `Equal(2)` becomes ("Equal", [2]), `Whole` a string."""
    tokens = [t for t in TOKEN.findall(text) if not t.startswith("//")][::-1]

    def items(close: str) -> Any:
        found = []
        while tokens[-1] != close:
            item = value()
            if tokens[-1] == ":":
                tokens.pop()
                item = {item: value()}, None
            found.append(item)
            if tokens[-1] == ",":
                tokens.pop()
        tokens.pop()
        if found and all(isinstance(i, tuple) and i[1] is None for i in found):
            return {k: v for pair, _ in found for k, v in pair.items()}
        return found

    def value() -> Any:
        token = tokens.pop()
        if token in "([{":
            return items({"(": ")", "[": "]", "{": "}"}[token])
        if token[0] == '"':
            return token[1:-1]
        if token[0] in "-.0123456789":
            return float(token) if "." in token else int(token)
        if tokens and tokens[-1] == "(":
            body = value()
            return body if token == "Scenario" else (token, body)
        return token

    return value()


def step(options: list[tuple[int, int]]) -> Record:
    first, *rest = [{"machine": f"M{m}", "per_unit": d} for m, d in options]
    return {**first, "alternatives": rest}


def flexible_steps(row: Iterable[int], count: int) -> list[Record]:
    numbers = iter(row)
    return [step([(next(numbers), next(numbers)) for _ in range(next(numbers))]) for _ in range(count)]


def assembly_trees(rows: list[list[int]]) -> list[Record]:
    operations, arcs, _ = rows[0]
    steps = flexible_steps([n for row in rows[1 + arcs :] for n in row], operations)
    before: dict[int, list[int]] = {op: [] for op in range(operations)}
    for source, target, *_ in rows[1 : 1 + arcs]:
        before[target].append(source)

    def part(last: int) -> Record:
        chain = [last]
        while len(before[chain[0]]) == 1:
            chain.insert(0, before[chain[0]][0])
        return {
            "name": f"O{chain[0]}",
            "quantity": 1,
            "route": [steps[op] for op in chain],
            "parts": [part(op) for op in before[chain[0]]],
        }

    sources = {row[0] for row in rows[1 : 1 + arcs]}
    return [part(op) for op in range(operations) if op not in sources]


def load(file: str) -> Any:
    """The format is told by the suffix (.ron, .fjs) or the name (YFJS*); all else is a job shop."""
    path = Path(file)
    text = path.read_text()
    if path.suffix == ".ron":
        return parse_ron(text)
    lines = [line.split() for line in text.splitlines() if line.strip() and line[0] != "#"]
    rows = [[int(float(n)) for n in line] for line in lines]
    if path.name.startswith("YFJS"):
        parts = assembly_trees(rows)
    else:
        if path.suffix == ".fjs":
            routes = [flexible_steps(row[1:], row[0]) for row in rows[1:]]
        else:
            routes = [[step([pair]) for pair in zip(row[::2], row[1::2]) if pair[0] >= 0] for row in rows[1:]]
        parts = [{"name": f"J{i + 1}", "quantity": 1, "route": r} for i, r in enumerate(routes)]
    return {"products": [{"name": f"J{i + 1}", "parts": [p]} for i, p in enumerate(parts)]}


def options(route_step: Record) -> list[Record]:
    return [route_step, *route_step.get("alternatives", [])]


def all_parts(owner: Record) -> Iterator[Record]:
    for part in owner.get("parts", []):
        yield part
        yield from all_parts(part)
