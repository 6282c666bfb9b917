//! A RON value as a tree of its own words, to be changed and read again. It knows no type, so it serves any field.

use std::fmt;

use super::raw::Raw;
use super::tokens::{Kind, Tokens};

/// An index into an outline's nodes.
#[derive(Clone, Copy, Debug)]
pub(super) struct NodeId(usize);

#[derive(Clone, Debug, Default)]
pub(super) struct Node {
    /// The name of its field, or its key in a map, as it is spelt.
    pub key: Option<String>,
    /// A whole number, name or text, or the name before the brackets.
    pub head: String,
    pub bracket: Option<char>,
    pub entries: Vec<NodeId>,
}

impl Node {
    pub fn is_left_out(&self) -> bool {
        self.head == Outline::LEFT_OUT
    }

    pub fn is_list_or_map(&self) -> bool {
        matches!(self.bracket, Some('[' | '{'))
    }
}

/// A value whose fields can be changed. It displays as RON on one line, without its comments.
#[derive(Clone, Debug)]
pub struct Outline {
    nodes: Vec<Node>,
}

impl Outline {
    /// What leaves a field out.
    pub const LEFT_OUT: &str = "None";
    pub(super) const ROOT: NodeId = NodeId(0);

    /// Of a text whose syntax is sound.
    pub fn new(ron: &str) -> Outline {
        let mut outline = Outline { nodes: Vec::new() };
        outline.parse(&mut Tokens::new(ron));
        outline
    }

    /// Of a value in a file that is being read.
    pub fn of(raw: Raw) -> Outline {
        Outline::new(raw.source)
    }

    fn parse(&mut self, tokens: &mut Tokens) -> NodeId {
        let id = NodeId(self.nodes.len());
        let key = tokens.key().map(|key| key.source.to_owned());
        let mut open = tokens.accept(Kind::Open);
        let mut head = String::new();
        if open.is_none() {
            head.extend(tokens.next().map(|token| token.source));
            open = tokens.accept(Kind::Open);
        }
        let bracket = open.and_then(|open| open.source.chars().next());
        self.nodes.push(Node { key, head, bracket, entries: Vec::new() });
        while bracket.is_some() && tokens.accept(Kind::Close).is_none() {
            let entry = self.parse(tokens);
            self.nodes[id.0].entries.push(entry);
            if tokens.accept(Kind::Comma).is_none() {
                tokens.close();
                break;
            }
        }
        id
    }

    pub(super) fn node(&self, id: NodeId) -> &Node {
        &self.nodes[id.0]
    }

    pub(super) fn field(&self, record: NodeId, name: &str) -> Option<NodeId> {
        self.node(record).entries.iter().copied().find(|&entry| self.node(entry).key.as_deref() == Some(name))
    }

    /// The field, which is added as left out if the record has none.
    pub(super) fn field_or_new(&mut self, record: NodeId, name: &str) -> NodeId {
        self.field(record, name).unwrap_or_else(|| {
            let id = NodeId(self.nodes.len());
            self.nodes.push(Node { key: Some(name.to_owned()), head: Outline::LEFT_OUT.to_owned(), ..Node::default() });
            self.nodes[record.0].entries.push(id);
            id
        })
    }

    pub(super) fn replace(&mut self, id: NodeId, ron: &str) {
        let value = self.parse(&mut Tokens::new(ron));
        let key = self.nodes[id.0].key.take();
        self.nodes[id.0] = Node { key, ..std::mem::take(&mut self.nodes[value.0]) };
    }

    /// Takes a field out of the outermost record.
    pub fn remove(&mut self, name: &str) {
        let mut entries = std::mem::take(&mut self.nodes[0].entries);
        entries.retain(|&entry| self.node(entry).key.as_deref() != Some(name));
        self.nodes[0].entries = entries;
    }

    fn write(&self, id: NodeId, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let node = self.node(id);
        if let Some(key) = &node.key {
            write!(f, "{key}: ")?;
        }
        f.write_str(&node.head)?;
        let Some(bracket) = node.bracket else { return Ok(()) };
        write!(f, "{bracket}")?;
        for (position, &entry) in node.entries.iter().enumerate() {
            f.write_str(if position > 0 { ", " } else { "" })?;
            self.write(entry, f)?;
        }
        f.write_str(match bracket {
            '(' => ")",
            '[' => "]",
            _ => "}",
        })
    }
}

impl fmt::Display for Outline {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.write(Outline::ROOT, f)
    }
}
