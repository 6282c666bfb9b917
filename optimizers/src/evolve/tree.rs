//! A formula as a tree, with its values on many operations at once, and its text.

use std::ops::{Add, Div, Mul, Sub};

use super::terminals::Terminal;

/// So many operations are evaluated together, which fits the first-level cache.
pub(super) const BLOCK: usize = 256;
pub(super) type Block = [f32; BLOCK];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Operator {
    Add,
    Subtract,
    Multiply,
    Divide,
    Min,
    Max,
}

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Tree {
    Number(f32),
    /// An index into the terminals.
    Terminal(usize),
    Root(Box<Tree>),
    Binary(Operator, Box<[Tree; 2]>),
}

macro_rules! arithmetic {
    ($($trait:ident $method:ident $operator:ident,)*) => {$(
        impl $trait for Tree {
            type Output = Tree;

            fn $method(self, other: Tree) -> Tree {
                self.with(Operator::$operator, other)
            }
        }
    )*};
}

arithmetic! {
    Add add Add,
    Sub sub Subtract,
    Mul mul Multiply,
    Div div Divide,
}

/// How tightly a piece of text holds together.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Binding {
    Sum,
    Product,
    Atom,
}

impl Tree {
    pub fn with(self, operator: Operator, other: Tree) -> Tree {
        Tree::Binary(operator, Box::new([self, other]))
    }

    pub fn children(&self) -> &[Tree] {
        match self {
            Tree::Number(_) | Tree::Terminal(_) => &[],
            Tree::Root(inner) => std::slice::from_ref(inner),
            Tree::Binary(_, operands) => &operands[..],
        }
    }

    fn children_mut(&mut self) -> &mut [Tree] {
        match self {
            Tree::Number(_) | Tree::Terminal(_) => &mut [],
            Tree::Root(inner) => std::slice::from_mut(inner),
            Tree::Binary(_, operands) => &mut operands[..],
        }
    }

    /// Itself and all below it, each before its children.
    pub fn nodes(&self) -> Vec<&Tree> {
        let mut nodes = Vec::new();
        let mut waiting = vec![self];
        while let Some(node) = waiting.pop() {
            nodes.push(node);
            waiting.extend(node.children().iter().rev());
        }
        nodes
    }

    /// By its position among the [`nodes`](Self::nodes).
    pub fn node_mut(&mut self, position: usize) -> &mut Tree {
        let Some(mut below) = position.checked_sub(1) else { return self };
        for child in self.children_mut() {
            match below.checked_sub(child.nodes().len()) {
                Some(further) => below = further,
                None => return child.node_mut(below),
            }
        }
        unreachable!("the position is that of a node")
    }

    /// The variables, numbers, operators and functions in its text.
    pub fn size(&self, terminals: &[Terminal]) -> usize {
        match self {
            &Tree::Terminal(index) => terminals[index].size(),
            _ => 1 + self.children().iter().map(|child| child.size(terminals)).sum::<usize>(),
        }
    }

    /// `columns` has a block for each terminal.
    pub fn evaluate(&self, columns: &[Block], values: &mut Block) {
        match self {
            &Tree::Number(number) => values.fill(number),
            &Tree::Terminal(index) => *values = columns[index],
            Tree::Root(inner) => {
                inner.evaluate(columns, values);
                values.iter_mut().for_each(|value| *value = value.sqrt());
            }
            Tree::Binary(operator, operands) => {
                operands[0].evaluate(columns, values);
                if let Tree::Terminal(index) = operands[1] {
                    return operator.apply_to_all(values, &columns[index]);
                }
                let mut right = [0.0; BLOCK];
                operands[1].evaluate(columns, &mut right);
                operator.apply_to_all(values, &right);
            }
        }
    }

    pub fn text(&self, terminals: &[Terminal]) -> String {
        self.text_within(Binding::Sum, terminals)
    }

    /// In brackets, if it binds less than is `needed`.
    fn text_within(&self, needed: Binding, terminals: &[Terminal]) -> String {
        let (text, binding) = match self {
            Tree::Number(number) => ((number + 0.0).to_string(), Binding::Atom),
            &Tree::Terminal(index) => {
                (terminals[index].text(), if terminals[index].is_difference() { Binding::Sum } else { Binding::Atom })
            }
            Tree::Root(inner) => (format!("sqrt({})", inner.text(terminals)), Binding::Atom),
            Tree::Binary(operator, operands) => {
                let [left, right] = &**operands;
                let infix = |sign: &str, own: Binding, on_the_right: Binding| {
                    (
                        format!(
                            "{}{sign}{}",
                            left.text_within(own, terminals),
                            right.text_within(on_the_right, terminals)
                        ),
                        own,
                    )
                };
                let call = |name: &str| {
                    (format!("{name}({}, {})", left.text(terminals), right.text(terminals)), Binding::Atom)
                };
                match operator {
                    Operator::Add => infix(" + ", Binding::Sum, Binding::Product),
                    Operator::Subtract => infix(" - ", Binding::Sum, Binding::Product),
                    Operator::Multiply => infix("*", Binding::Product, Binding::Product),
                    Operator::Divide => infix("/", Binding::Product, Binding::Atom),
                    Operator::Min => call("min"),
                    Operator::Max => call("max"),
                }
            }
        };
        if binding < needed { format!("({text})") } else { text }
    }
}

impl Operator {
    #[inline(always)]
    pub fn apply(self, left: f32, right: f32) -> f32 {
        match self {
            Operator::Add => left + right,
            Operator::Subtract => left - right,
            Operator::Multiply => left * right,
            // As in the formula language.
            Operator::Divide if left == 0.0 => 0.0,
            Operator::Divide => left / right,
            Operator::Min => left.min(right),
            Operator::Max => left.max(right),
        }
    }

    /// Each operator gets a loop of its own, which the compiler turns into vector instructions.
    fn apply_to_all(self, left: &mut Block, right: &Block) {
        #[inline(always)]
        fn each(operator: Operator, left: &mut Block, right: &Block) {
            left.iter_mut().zip(right).for_each(|(left, &right)| *left = operator.apply(*left, right));
        }
        match self {
            Operator::Add => each(Operator::Add, left, right),
            Operator::Subtract => each(Operator::Subtract, left, right),
            Operator::Multiply => each(Operator::Multiply, left, right),
            Operator::Divide => each(Operator::Divide, left, right),
            Operator::Min => each(Operator::Min, left, right),
            Operator::Max => each(Operator::Max, left, right),
        }
    }
}
