//! The program as it was written.

use super::types::{BinOp, Int};

#[derive(Clone)]
pub enum Base {
    Void,
    Int(Int),
    Fn,
    Struct(String),
}

pub struct TypeName {
    pub base: Base,
    pub stars: usize,
    /// Outermost first; `None` is `[]`.
    pub dimensions: Vec<Option<Expr>>,
}

pub enum Expr {
    Number(i64, Int),
    Name(String),
    Negate(Box<Expr>),
    Invert(Box<Expr>),
    Not(Box<Expr>),
    Deref(Box<Expr>),
    Address(Box<Expr>),
    Cast(TypeName, Box<Expr>),
    Binary(BinOp, Box<Expr>, Box<Expr>),
    And(Box<Expr>, Box<Expr>),
    Or(Box<Expr>, Box<Expr>),
    Choose(Box<Expr>, Box<Expr>, Box<Expr>),
    Comma(Box<Expr>, Box<Expr>),
    Assign(Box<Expr>, Box<Expr>),
    /// A compound assignment, or a prefix `++` or `--`.
    Update(BinOp, Box<Expr>, Box<Expr>),
    Postfix(BinOp, Box<Expr>),
    Call(Box<Expr>, Vec<Expr>),
    Index(Box<Expr>, Box<Expr>),
    Field(Box<Expr>, String),
}

pub enum Init<E> {
    Value(E),
    List(Vec<Init<E>>),
}

pub struct Declarator {
    pub name: String,
    pub ty: TypeName,
    pub init: Option<Init<Expr>>,
}

pub struct Function {
    pub name: String,
    pub result: TypeName,
    pub params: Vec<Declarator>,
    /// A prototype has none.
    pub body: Option<Vec<Stmt>>,
}

pub enum Stmt {
    Struct(String, Vec<Declarator>),
    Function(Box<Function>),
    Variables(Vec<Declarator>),
    Expr(Expr),
    Block(Vec<Stmt>),
    If(Expr, Box<Stmt>, Option<Box<Stmt>>),
    /// A `while` is a `for` with only a test.
    For {
        start: Option<Box<Stmt>>,
        test: Option<Expr>,
        step: Option<Expr>,
        body: Box<Stmt>,
    },
    Do(Box<Stmt>, Expr),
    Switch(Expr, Box<Stmt>),
    /// `None` is `default`.
    Case(Option<Expr>),
    Break,
    Continue,
    Return(Option<Expr>),
}
