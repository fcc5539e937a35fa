//! Lua's syntax tree. Numbers and strings are kept as they are written.
//!
//! The parser's depth limit bounds how deep this nests, except for what grows
//! to the left: `a + b + …` and `a.b.c…` are loops to the parser. So those are
//! lists here, and dropping or printing a long one cannot overflow the stack.

#![allow(dead_code, reason = "the example only prints the tree")]

use std::fmt;

/// A token as it is written, which need not be UTF-8.
pub struct Text<'a>(pub &'a [u8]);

impl fmt::Debug for Text<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "\"{}\"", self.0.escape_ascii())
    }
}

pub type Block<'a> = Vec<Statement<'a>>;

#[derive(Debug)]
pub enum Statement<'a> {
    Empty,
    Assign(Vec<Path<'a>>, Vec<Expr<'a>>),
    Call(Path<'a>),
    Label(Text<'a>),
    Break,
    Goto(Text<'a>),
    Do(Block<'a>),
    While(Expr<'a>, Block<'a>),
    Repeat(Block<'a>, Expr<'a>),
    If {
        branches: Vec<(Expr<'a>, Block<'a>)>,
        otherwise: Option<Block<'a>>,
    },
    Count {
        name: Text<'a>,
        range: Box<(Expr<'a>, Expr<'a>, Option<Expr<'a>>)>,
        body: Block<'a>,
    },
    For {
        names: Vec<Text<'a>>,
        values: Vec<Expr<'a>>,
        body: Block<'a>,
    },
    Function {
        path: Vec<Text<'a>>,
        method: Option<Text<'a>>,
        function: Box<Function<'a>>,
    },
    LocalFunction(Text<'a>, Box<Function<'a>>),
    /// Each name with its attribute.
    Local(Vec<(Text<'a>, Option<Text<'a>>)>, Vec<Expr<'a>>),
    Return(Vec<Expr<'a>>),
}

#[derive(Debug)]
pub enum Expr<'a> {
    Nil,
    Bool(bool),
    Number(Text<'a>),
    String(Text<'a>),
    Varargs,
    Function(Box<Function<'a>>),
    Table(Vec<Field<'a>>),
    Path(Path<'a>),
    Unary(Unary, Box<Expr<'a>>),
    /// Each operator is applied to the result so far.
    Binary(Box<Expr<'a>>, Vec<(Binary, Expr<'a>)>),
}

/// A variable, a call, or an expression in parentheses.
#[derive(Debug)]
pub struct Path<'a> {
    pub root: Root<'a>,
    pub suffixes: Vec<Suffix<'a>>,
}

#[derive(Debug)]
pub enum Root<'a> {
    Name(Text<'a>),
    Parenthesized(Box<Expr<'a>>),
}

#[derive(Debug)]
pub enum Suffix<'a> {
    Field(Text<'a>),
    Index(Expr<'a>),
    Call { method: Option<Text<'a>>, arguments: Vec<Expr<'a>> },
}

#[derive(Debug)]
pub struct Function<'a> {
    pub parameters: Vec<Text<'a>>,
    pub is_variadic: bool,
    pub body: Block<'a>,
}

#[derive(Debug)]
pub enum Field<'a> {
    Keyed(Expr<'a>, Expr<'a>),
    Named(Text<'a>, Expr<'a>),
    Positional(Expr<'a>),
}

#[derive(Clone, Copy, Debug)]
pub enum Unary {
    Not,
    Length,
    Negate,
    BitNot,
}

#[rustfmt::skip]
#[derive(Clone, Copy, Debug)]
pub enum Binary {
    Or, And,
    Less, Greater, AtMost, AtLeast, NotEqual, Equal,
    BitOr, BitXor, BitAnd, ShiftLeft, ShiftRight,
    Concat, Add, Subtract, Multiply, Divide, FloorDivide, Modulo, Power,
}

impl<'a> Expr<'a> {
    pub fn apply(self, operator: Binary, right: Self) -> Self {
        match self {
            Self::Binary(first, mut rest) => {
                rest.push((operator, right));
                Self::Binary(first, rest)
            }
            left => Self::Binary(Box::new(left), vec![(operator, right)]),
        }
    }
}

impl<'a> Path<'a> {
    pub fn new(root: Root<'a>) -> Self {
        Self { root, suffixes: Vec::new() }
    }

    pub fn then(mut self, suffix: Suffix<'a>) -> Self {
        self.suffixes.push(suffix);
        self
    }
}
