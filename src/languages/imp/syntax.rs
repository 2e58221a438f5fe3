//! The abstract syntax of IMP and of its machine's code.

use crate::term::syntax;
use crate::value::{Int, Name};

syntax! {
    /// An arithmetic expression.
    pub enum AExp ("an arithmetic expression") {
        /// An integer.
        N(n: Int) = "N" as Num,
        /// A variable.
        V(x: Name) = "V" as Var,
        /// `a1 + a2`
        Plus(a1: Box<AExp>, a2: Box<AExp>) = "Plus" as Add,
    }

    /// A boolean expression.
    pub enum BExp ("a boolean expression") {
        /// A truth value.
        Bc(truth: bool) = "Bc" as Truth,
        /// `!b`
        Not(b: Box<BExp>) = "Not" as Not,
        /// `a1 < a2`
        Less(a1: AExp, a2: AExp) = "Less" as Lt,
        /// `b1 && b2`
        And(b1: Box<BExp>, b2: Box<BExp>) = "And" as And,
    }

    /// A command, and so a program.
    pub enum Com ("a command") {
        /// `skip`
        Skip = "SKIP" as Skip,
        /// `x := a`
        Assign(x: Name, a: AExp) = "Assign" as Assign,
        /// `c1; c2`
        Seq(c1: Box<Com>, c2: Box<Com>) = "Seq" as Seq,
        /// `if b then c1 else c2`
        If(b: BExp, c1: Box<Com>, c2: Box<Com>) = "If" as If,
        /// `while b do c`
        While(b: BExp, c: Box<Com>) = "While" as While,
    }

    /// An instruction. A jump by `i` goes to `pc + 1 + i`.
    pub enum Instr ("an instruction") {
        /// Pushes an integer.
        LoadI(n: Int) = "LOADI" as Num,
        /// Pushes the value of a variable.
        Load(x: Name) = "LOAD" as Var,
        /// Replaces the top two entries with their sum.
        Add = "ADD" as Add,
        /// Pops into a variable.
        Store(x: Name) = "STORE" as Assign,
        /// Jumps.
        Jmp(i: i64) = "JMP" as Jump [jumps],
        /// Pops two entries, and jumps if the lower is less than the top.
        JmpLess(i: i64) = "JMPLESS" as Lt [jumps],
        /// Pops two entries, and jumps if the lower is at least the top.
        JmpGe(i: i64) = "JMPGE" as Ge [jumps],
    }
}
