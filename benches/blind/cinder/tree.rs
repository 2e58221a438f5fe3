//! The typed program: names are resolved and every conversion is written out.

use super::types::{BinOp, Int, Layouts, Type};

/// What a node does with its `args`. The first five name places in memory.
#[derive(Clone, Copy, PartialEq)]
pub enum Op {
    Local(usize),
    /// Holds the address.
    Global(i64),
    Deref,
    /// Holds the offset in the struct.
    Field(i64),
    /// The place where the array starts, and the index; holds the size of an element.
    Index(i64),
    Const(i64),
    Address,
    Cast,
    Negate,
    Invert,
    Not,
    /// Holds the type that it computes in.
    Binary(BinOp, Int),
    And,
    Or,
    Choose,
    Comma,
    Assign,
    Update {
        op: BinOp,
        within: Int,
        postfix: bool,
    },
    /// Fills a place with zeros.
    Clear,
    Call(usize),
    /// The closure comes before the arguments.
    CallClosure,
    Input,
    Output,
}

#[derive(Clone, PartialEq)]
pub struct Expr {
    /// The number of nodes.
    pub size: usize,
    pub effects: bool,
    pub calls: bool,
    pub op: Op,
    pub ty: Type,
    pub args: Vec<Expr>,
}

impl Expr {
    pub fn new(op: Op, ty: Type, args: Vec<Expr>) -> Expr {
        let calls = matches!(op, Op::Call(_) | Op::CallClosure) || args.iter().any(|arg| arg.calls);
        let acts = matches!(op, Op::Assign | Op::Update { .. } | Op::Clear | Op::Input | Op::Output);
        let effects = calls || acts || args.iter().any(|arg| arg.effects);
        Expr { size: 1 + args.iter().map(|arg| arg.size).sum::<usize>(), effects, calls, op, ty, args }
    }

    pub fn number(value: i64, ty: Type) -> Expr {
        Expr::new(Op::Const(value), ty, Vec::new())
    }

    pub fn constant(&self) -> Option<i64> {
        if let Op::Const(value) = self.op { Some(value) } else { None }
    }

    pub fn is_place(&self) -> bool {
        matches!(self.op, Op::Local(_) | Op::Global(_) | Op::Deref | Op::Field(_) | Op::Index(_))
    }

    pub fn is_call(&self) -> bool {
        matches!(self.op, Op::Call(_) | Op::CallClosure)
    }

    /// The variable, or other thing, that a field or an element is part of.
    pub fn root(&self) -> &Expr {
        if matches!(self.op, Op::Field(_) | Op::Index(_)) { self.args[0].root() } else { self }
    }
}

#[derive(Default)]
pub struct Cases {
    /// Values and their labels, in source order; `None` is `default`.
    pub labels: Vec<(Option<i64>, usize)>,
    /// Variables whose declarations a jump to a label may pass over.
    pub skipped: Vec<usize>,
}

pub enum Stmt {
    /// Brings a variable, or a nested function, to life.
    Declare(usize),
    Expr(Expr),
    Block(Vec<Stmt>),
    If(Expr, Vec<Stmt>, Vec<Stmt>),
    Loop {
        test: Option<Expr>,
        step: Option<Expr>,
        body: Vec<Stmt>,
        tests_first: bool,
    },
    Switch(Expr, Cases, Vec<Stmt>),
    Label(usize),
    Break,
    Continue,
    Return(Option<Expr>),
}

pub struct Variable {
    pub ty: Type,
    /// The function that declares it.
    pub owner: usize,
    /// A captured variable lives in a cell on the heap.
    pub captured: bool,
    /// The nested function whose closure it holds.
    pub function: Option<usize>,
}

#[derive(Clone, PartialEq)]
pub struct Signature {
    pub result: Type,
    pub params: Vec<Type>,
}

pub struct Function {
    pub name: String,
    pub signature: Signature,
    pub params: Vec<usize>,
    pub body: Option<Vec<Stmt>>,
    /// The outer variables that it, or a function inside it, uses.
    pub captures: Vec<usize>,
    /// Whether it takes the address of any local.
    pub takes_addresses: bool,
    pub used: bool,
    /// The address of a closure in the data, for a top-level function to be used as a value.
    pub descriptor: i64,
}

#[derive(Default)]
pub struct Program {
    pub layouts: Layouts,
    pub variables: Vec<Variable>,
    pub functions: Vec<Function>,
    /// The start of memory, with the globals in it.
    pub data: Vec<u8>,
    pub case_labels: usize,
    pub main: usize,
}
