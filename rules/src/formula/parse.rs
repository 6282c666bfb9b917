//! Text to tree. It is a parser of our own because a mistake must be shown under its place, and
//! nesting must be refused before it can exhaust the stack.

use std::ops::Range;

use lotstream_engine::internal::suggest;

use super::error::FormulaError;
use super::variables::VARIABLES;

const MAX_LENGTH: usize = 2000;
const MAX_NESTING: usize = 50;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Operator {
    Or,
    And,
    Less,
    LessOrEqual,
    Greater,
    GreaterOrEqual,
    Equal,
    NotEqual,
    Add,
    Subtract,
    Multiply,
    Divide,
    Power,
    Min,
    Max,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Function {
    Negate,
    Abs,
    Exp,
    Ln,
    Sqrt,
}

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Expression {
    Number(f64),
    /// An index into the table of variables.
    Variable(usize),
    Unary(Function, Box<Expression>),
    Binary(Operator, Box<[Expression; 2]>),
    If(Box<[Expression; 3]>),
}

/// Longer spellings first, each with how tightly it binds.
const OPERATORS: &[(&str, Operator, u8)] = &[
    ("||", Operator::Or, 1),
    ("&&", Operator::And, 2),
    ("<=", Operator::LessOrEqual, 3),
    (">=", Operator::GreaterOrEqual, 3),
    ("==", Operator::Equal, 3),
    ("!=", Operator::NotEqual, 3),
    ("<", Operator::Less, 3),
    (">", Operator::Greater, 3),
    ("+", Operator::Add, 4),
    ("-", Operator::Subtract, 4),
    ("−", Operator::Subtract, 4),
    ("*", Operator::Multiply, 5),
    ("×", Operator::Multiply, 5),
    ("/", Operator::Divide, 5),
    ("^", Operator::Power, 7),
];
const COMPARISON: u8 = 3;
const SIGN: u8 = 6;
const FUNCTIONS: [&str; 7] = ["if", "min", "max", "abs", "exp", "ln", "sqrt"];

struct Parser<'a> {
    text: &'a str,
    at: usize,
    nesting: usize,
}

type Parsed = Result<Expression, FormulaError>;

pub(super) fn parse(text: &str) -> Parsed {
    if text.len() > MAX_LENGTH {
        let shown = &text[..text.floor_char_boundary(40)];
        let cause = format!("the formula is longer than the limit of {MAX_LENGTH} characters");
        return Err(FormulaError::new(shown, 0..shown.len(), cause, "shorten it"));
    }
    let mut parser = Parser { text, at: 0, nesting: 0 };
    let expression = parser.expression(0)?;
    match parser.rest().chars().next() {
        None => Ok(expression),
        Some(')') => parser.fail_here("this `)` closes nothing", "remove it"),
        Some('=') => parser.fail_here("`=` is no operator", "compare with `==`"),
        Some(_) => parser.fail_here("an operator is missing here", "use one of + - * / ^ < <= > >= == != && ||"),
    }
}

impl<'a> Parser<'a> {
    fn rest(&mut self) -> &'a str {
        let rest = self.text[self.at..].trim_start();
        self.at = self.text.len() - rest.len();
        rest
    }

    fn eat(&mut self, token: &str) -> bool {
        let found = self.rest().starts_with(token);
        self.at += if found { token.len() } else { 0 };
        found
    }

    fn fail<T>(
        &self,
        span: Range<usize>,
        cause: impl Into<String>,
        remedy: impl Into<String>,
    ) -> Result<T, FormulaError> {
        Err(FormulaError::new(self.text, span, cause, remedy))
    }

    fn fail_here<T>(&mut self, cause: &str, remedy: &str) -> Result<T, FormulaError> {
        let length = self.rest().chars().next().map_or(0, char::len_utf8);
        self.fail(self.at..self.at + length, cause, remedy)
    }

    /// An expression of operators that bind tighter than `floor`.
    fn expression(&mut self, floor: u8) -> Parsed {
        self.nesting += 1;
        if self.nesting > MAX_NESTING {
            return self
                .fail_here(&format!("the formula is nested deeper than the limit of {MAX_NESTING}"), "simplify it");
        }
        let (mut left, mut compared) = (self.operand()?, false);
        loop {
            let rest = self.rest();
            let Some(&(token, operator, binding)) =
                OPERATORS.iter().find(|entry| rest.starts_with(entry.0)).filter(|entry| entry.2 > floor)
            else {
                self.nesting -= 1;
                return Ok(left);
            };
            if std::mem::replace(&mut compared, binding == COMPARISON) && compared {
                return self.fail_here("comparisons do not chain", "write `a < b && b < c`");
            }
            self.at += token.len();
            let right = self.expression(binding - u8::from(operator == Operator::Power))?;
            left = Expression::Binary(operator, Box::new([left, right]));
        }
    }

    fn operand(&mut self) -> Parsed {
        if self.eat("-") || self.eat("−") {
            return Ok(Expression::Unary(Function::Negate, Box::new(self.expression(SIGN)?)));
        }
        if self.eat("(") {
            let opening = self.at - 1;
            let inner = self.expression(0)?;
            return self.close(opening).map(|()| inner);
        }
        match self.rest().chars().next() {
            Some('0'..='9' | '.') => self.number(),
            Some(first) if first.is_alphabetic() || first == '_' => self.name(),
            Some(_) => self.fail_here("a value is missing here", "put a number, a variable or a `(` before it"),
            None => self.fail_here("the formula ends where a value should follow", "add a number or a variable"),
        }
    }

    fn close(&mut self, opening: usize) -> Result<(), FormulaError> {
        match self.rest() {
            _ if self.eat(")") => Ok(()),
            "" => self.fail(opening..opening + 1, "this `(` is never closed", "add a `)`"),
            _ => self.fail_here("an operator, a `,` or a `)` is missing here", "add it"),
        }
    }

    fn number(&mut self) -> Parsed {
        let (rest, start) = (self.rest(), self.at);
        let ends = |&(index, c): &(usize, char)| {
            !(c.is_ascii_digit() || ".eE".contains(c) || "+-".contains(c) && rest[..index].ends_with(['e', 'E']))
        };
        self.at += rest.char_indices().find(ends).map_or(rest.len(), |(index, _)| index);
        match self.text[start..self.at].parse::<f64>() {
            Ok(number) if number.is_finite() => Ok(Expression::Number(number)),
            _ => {
                self.fail(start..self.at, "this is not a number", "write it as 2, 0.5 or 1e-3, with `*` before a name")
            }
        }
    }

    fn name(&mut self) -> Parsed {
        let (rest, start) = (self.rest(), self.at);
        let name = &rest[..rest.find(|c: char| !c.is_alphanumeric() && c != '_').unwrap_or(rest.len())];
        self.at += name.len();
        let span = start..self.at;
        if self.eat("(") {
            return self.call(name, span);
        }
        match VARIABLES.iter().position(|variable| variable.name == name) {
            Some(index) => Ok(Expression::Variable(index)),
            None if FUNCTIONS.contains(&name) => self.fail(
                span,
                format!("`{name}` is a function"),
                format!("write `{name}(…)`, with commas between its arguments"),
            ),
            None => self.fail(
                span,
                format!("there is no variable named `{name}`"),
                suggest(name, VARIABLES.iter().map(|variable| variable.name)),
            ),
        }
    }

    fn call(&mut self, name: &str, span: Range<usize>) -> Parsed {
        if !FUNCTIONS.contains(&name) {
            return self.fail(span, format!("there is no function named `{name}`"), suggest(name, FUNCTIONS));
        }
        let opening = self.at - 1;
        let mut arguments = vec![self.expression(0)?];
        while self.eat(",") {
            arguments.push(self.expression(0)?);
        }
        self.close(opening)?;
        let cause =
            format!("`{name}` cannot take {} argument{}", arguments.len(), if arguments.len() == 1 { "" } else { "s" });
        let unary = |function, arguments: Vec<Expression>| match <[Expression; 1]>::try_from(arguments) {
            Ok([only]) => Ok(Expression::Unary(function, Box::new(only))),
            Err(_) => Err("give it one"),
        };
        let fold = |operator, arguments: Vec<Expression>| {
            let enough = arguments.len() > 1;
            let folded =
                arguments.into_iter().reduce(|left, right| Expression::Binary(operator, Box::new([left, right])));
            folded.filter(|_| enough).ok_or("give it two or more")
        };
        let call = match name {
            "if" => arguments.try_into().map(Expression::If).map_err(|_| "write `if(condition, then, otherwise)`"),
            "min" => fold(Operator::Min, arguments),
            "max" => fold(Operator::Max, arguments),
            "abs" => unary(Function::Abs, arguments),
            "exp" => unary(Function::Exp, arguments),
            "ln" => unary(Function::Ln, arguments),
            _ => unary(Function::Sqrt, arguments),
        };
        call.or_else(|remedy| self.fail(span, cause, remedy))
    }
}
