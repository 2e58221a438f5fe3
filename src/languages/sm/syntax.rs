//! The abstract syntax of sm and sm-flow, and of their machine's code.

use crate::term::{Label, syntax};
use crate::value::{Int, Name};

/// The constructors that sm lacks.
pub(super) const FLOW_ONLY: &[&str] = &["Skip", "If", "While", "Repeat", "LABEL", "JMP", "CJMP", "z", "nz"];

syntax! {
    /// A binary operator. All are strict. Non-zero is true, and a test gives 0 or 1.
    #[derive(Copy)]
    pub enum Op ("an operator", tokens: true) {
        /// `+`
        Add = "+" as Add,
        /// `-`
        Sub = "-" as Sub,
        /// `*`
        Mul = "*" as Mul,
        /// `/`, truncating toward zero
        Div = "/" as Div,
        /// `%`, with the sign of the dividend
        Rem = "%" as Rem,
        /// `<`
        Lt = "<" as Lt,
        /// `<=`
        Le = "<=" as Le,
        /// `>`
        Gt = ">" as Gt,
        /// `>=`
        Ge = ">=" as Ge,
        /// `==`
        Eq = "==" as Eq,
        /// `!=`
        Ne = "!=" as Ne,
        /// `&&`
        And = "&&" as And,
        /// `!!`, which is "or"
        Or = "!!" as Or,
    }

    /// An expression.
    pub enum Expr ("an expression") {
        /// An integer.
        Const(n: Int) = "Const" as Num,
        /// A variable.
        Var(x: Name) = "Var" as Var,
        /// `left op right`
        Binop(op: Op, left: Box<Expr>, right: Box<Expr>) = "Binop" as Operation,
    }

    /// A statement, and so a program.
    pub enum Stmt ("a statement") {
        /// `skip`
        Skip = "Skip" as Skip,
        /// `x := e`
        Assign(x: Name, e: Expr) = "Assign" as Assign,
        /// `write (e)`
        Write(e: Expr) = "Write" as Write,
        /// `read (x)`
        Read(x: Name) = "Read" as Read,
        /// `s1; s2`
        Seq(s1: Box<Stmt>, s2: Box<Stmt>) = "Seq" as Seq,
        /// `if e then s1 else s2 fi`
        If(e: Expr, s1: Box<Stmt>, s2: Box<Stmt>) = "If" as If,
        /// `while e do s od`
        While(e: Expr, s: Box<Stmt>) = "While" as While,
        /// `repeat s until e`
        Repeat(s: Box<Stmt>, e: Expr) = "Repeat" as Repeat,
    }

    /// An instruction.
    pub enum Insn ("an instruction") {
        /// Pushes an integer.
        Const(n: Int) = "CONST" as Num,
        /// Pushes the value of a variable.
        Ld(x: Name) = "LD" as Var,
        /// Pops into a variable.
        St(x: Name) = "ST" as Assign,
        /// Applies an operator, whose right operand is the top of the stack.
        Binop(op: Op) = "BINOP" as Operation,
        /// Pops and outputs.
        Write = "WRITE" as Write,
        /// Pushes the next input.
        Read = "READ" as Read,
        /// Marks a place.
        Label(label: Label) = "LABEL" as Label,
        /// Jumps.
        Jmp(label: Label) = "JMP" as Jump [jumps],
        /// Pops, and jumps if the condition holds of that value.
        Cjmp(condition: Condition, label: Label) = "CJMP" as If [jumps],
    }

    /// When a conditional jump is taken.
    #[derive(Copy)]
    pub enum Condition ("\"z\" or \"nz\"", tokens: true) {
        /// On zero.
        Zero = "z" as False,
        /// On anything but zero.
        NonZero = "nz" as True,
    }
}
