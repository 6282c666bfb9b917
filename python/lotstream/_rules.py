"""Dispatch rules as a user gives them, and what results call them."""

from collections.abc import Callable, Iterable, Mapping
from typing import SupportsFloat, TypeAlias

from . import _arguments as check
from . import _native

Rule: TypeAlias = str | Callable[[_native.Candidate], SupportsFloat | tuple[SupportsFloat, ...]]
"""A rule's name, a formula, or a function from a `Candidate` to a priority.

The lowest priority goes first, and ties go to file order. A tuple of up to 8 numbers breaks ties in turn.
"""

Rules: TypeAlias = Rule | Iterable[Rule] | Mapping[str, Rule]


def variables() -> dict[str, str]:
    """The meaning of each variable that a formula may use. A `Candidate` has them as attributes."""
    return dict(_native.variables())


def label(rule: Rule) -> str:
    if isinstance(rule, str):
        return check.text("rule", rule)
    if not callable(rule):
        raise check.wrong("rule", rule, "give a rule's name, a formula, or a function of a Candidate")
    return str(getattr(rule, "__name__", type(rule).__name__)).strip("<>")


def labelled(rules: Rules) -> list[tuple[str, Rule]]:
    """A function whose name is taken gets a number, as a ranking must tell them apart."""
    if isinstance(rules, Mapping):
        for rule in rules.values():
            label(rule)
        entries = [(check.text("rules", name), rule) for name, rule in rules.items()]
    else:
        listed = [rules] if isinstance(rules, str) or not isinstance(rules, Iterable) else list(rules)
        taken = {rule for rule in listed if isinstance(rule, str)}
        entries = []
        for rule in listed:
            name = label(rule) if isinstance(rule, str) else _unused(label(rule), taken)
            taken.add(name)
            entries.append((name, rule))
    if not entries:
        raise check.wrong("rules", rules, "give at least one rule, or leave the argument out")
    return entries


def _unused(stem: str, taken: set[str]) -> str:
    name = stem
    number = 1
    while name in taken:
        number += 1
        name = f"{stem} {number}"
    return name
