//! No two modules of a crate import each other, directly or by way of others.
//!
//! A folder counts as one module to all outside it, so two folders may not depend on each other either,
//! even through different files.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

use crate::support::*;

/// From the crate's root.
type ModulePath = Vec<String>;

#[derive(Default)]
struct Module {
    /// The paths that its code names, as written.
    paths: Vec<Vec<String>>,
    /// What each name that it imports or re-exports stands for.
    bindings: BTreeMap<String, Vec<String>>,
}

/// Words, `::` and single signs, without comment lines and the unit tests at the end.
fn tokens(source: &str) -> Vec<String> {
    let code = source.split("#[cfg(test)]\nmod tests {").next().unwrap();
    let mut tokens: Vec<String> = Vec::new();
    let mut is_in_inner_module = false;
    for line in code.lines().filter(|line| !line.trim_start().starts_with("//")) {
        if !line.is_empty() && !line.starts_with(' ') {
            is_in_inner_module = line.contains("mod ") && line.ends_with('{');
        }
        // A module within a file counts as that file.
        let line = if is_in_inner_module { line.replacen("super::", "self::", 1) } else { line.to_owned() };
        let is_word = |letter: &char| letter.is_alphanumeric() || *letter == '_';
        let letters: Vec<char> = line.chars().collect();
        let runs = letters.chunk_by(|a, b| is_word(a) && is_word(b) || [*a, *b] == [':', ':']);
        tokens.extend(runs.map(String::from_iter).filter(|token| !token.trim().is_empty()));
    }
    tokens
}

/// Reads `a::{b, c::d}` as `a::b` and `a::c::d`. Returns the tokens after it.
fn read_tree<'a>(mut rest: &'a [String], mut path: Vec<String>, paths: &mut Vec<Vec<String>>) -> &'a [String] {
    if rest[0] == "{" {
        while rest[0] != "}" {
            rest = if rest[1] == "}" { &rest[1..] } else { read_tree(&rest[1..], path.clone(), paths) };
            rest = &rest[rest.iter().position(|token| token == "," || token == "}").unwrap()..];
        }
        return &rest[1..];
    }
    if rest[0] != "self" || path.is_empty() {
        path.push(rest[0].clone());
    }
    if rest.get(1).is_some_and(|next| next == "::") {
        return read_tree(&rest[2..], path, paths);
    }
    paths.push(path);
    &rest[1..]
}

fn parse_module(source: &str) -> Module {
    let tokens = tokens(source);
    let mut module = Module::default();
    let mut rest = &tokens[..];
    while rest.len() > 1 {
        if rest[1] != "::" {
            rest = &rest[1..];
            continue;
        }
        let before = &tokens[..tokens.len() - rest.len()];
        let mut paths = Vec::new();
        rest = read_tree(rest, Vec::new(), &mut paths);
        let mut is_reexport = false;
        if let [earlier @ .., last] = before
            && last == "use"
        {
            is_reexport = earlier.last().is_some_and(|token| token == "pub" || token == ")");
            module.bindings.extend(paths.iter().map(|path| (path.last().unwrap().clone(), path.clone())));
        }
        // Handing a name on is no use of it, and nor is `pub(in path)`.
        if !is_reexport && !before.ends_with(&["(".to_owned(), "in".to_owned()]) {
            module.paths.append(&mut paths);
        }
    }
    module
}

#[derive(Default)]
struct Crate(BTreeMap<ModulePath, Module>);

impl Crate {
    fn read(&mut self, folder: &Path, parent: &[String]) {
        for file in std::fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()) {
            let name = file.file_stem().unwrap().to_string_lossy().into_owned();
            let path = if name == "mod" || name == "lib" { parent.to_vec() } else { [parent, &[name]].concat() };
            if file.is_dir() {
                self.read(&file, &path);
            } else if file.extension().is_some_and(|suffix| suffix == "rs") {
                self.0.insert(path, parse_module(&std::fs::read_to_string(&file).unwrap()));
            }
        }
    }

    /// The module that defines what a path names, or `None` if that is not in this crate.
    fn resolve(&self, from: &[String], path: &[String]) -> Option<ModulePath> {
        let mut at = from.to_vec();
        for (index, name) in path.iter().enumerate() {
            let child = [&at[..], std::slice::from_ref(name)].concat();
            match name.as_str() {
                "crate" => at.clear(),
                "super" => drop(at.pop()),
                "self" => {}
                _ if self.0.contains_key(&child) => at = child,
                _ if index == 0 => return None,
                _ => match self.0[&at].bindings.get(name) {
                    Some(bound) => return self.resolve(&at, &[bound, &path[index + 1..]].concat()),
                    None => break,
                },
            }
        }
        Some(at)
    }

    /// Each import is lifted to the two siblings that hold its ends, or to a parent and its child.
    /// It comes with the files of one example.
    fn imports(&self) -> BTreeMap<(ModulePath, ModulePath), String> {
        let mut imports = BTreeMap::new();
        for (from, module) in &self.0 {
            for to in module.paths.iter().filter_map(|path| self.resolve(from, path)).filter(|to| to != from) {
                let depth = from.iter().zip(&to).take_while(|(a, b)| a == b).count() + 1;
                let lifted = |path: &ModulePath| path.iter().take(depth).cloned().collect();
                imports.insert((lifted(from), lifted(&to)), format!("{} → {}", from.join("::"), to.join("::")));
            }
        }
        imports
    }

    /// The imports that lie on a cycle.
    fn cycles(&self) -> Vec<String> {
        let imports = self.imports();
        let leads_back = |from: &ModulePath, to: &ModulePath| {
            // Only among the children of one parent, and that parent's own code.
            let level = from.len().max(to.len());
            let mut reached = BTreeSet::from([to]);
            let mut pending = vec![to];
            while let Some(module) = pending.pop() {
                let onward = imports.keys().filter(|(a, b)| a == module && a.len().max(b.len()) == level);
                pending.extend(onward.map(|(_, next)| next).filter(|&next| reached.insert(next)));
            }
            reached.contains(from)
        };
        imports.iter().filter(|((from, to), _)| leads_back(from, to)).map(|(_, example)| example.clone()).collect()
    }
}

#[test]
fn no_crate_has_an_import_cycle() {
    let mut cycles = Vec::new();
    for folder in ["src", "engine/src", "rules/src", "optimizers/src", "scenarios/src", "report/src", "python/src"] {
        let mut modules = Crate::default();
        modules.read(&in_project(folder), &[]);
        assert!(!modules.imports().is_empty(), "{folder}");
        cycles.extend(modules.cycles().iter().map(|import| format!("{folder}: {import}")));
    }
    assert!(cycles.is_empty(), "these imports lie on cycles:\n{}", cycles.join("\n"));
}

#[test]
fn a_cycle_is_found_through_reexports_groups_and_folders() {
    let cycles = |last: &str| {
        let files = [
            ("", "mod a; mod b; mod c; pub use b::Bee;"),
            ("a", "mod one; mod two; pub use two::Two;"),
            ("a one", "use crate::{Bee, c::{self}};"),
            ("a two", "/// See [`crate::b`].\npub struct Two;"),
            ("b", last),
            ("c", "use std::fmt;"),
        ];
        let module =
            |(path, source): (&str, &str)| (path.split_whitespace().map(String::from).collect(), parse_module(source));
        Crate(files.map(module).into()).cycles()
    };
    assert_eq!(cycles("use super::c;"), [""; 0]);
    assert_eq!(cycles("fn f() -> crate::a::Two {}"), ["a::one → b", "b → a::two"]);
}
