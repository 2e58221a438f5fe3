//! The abstract syntax of B and of its machine's code.

use crate::term::syntax;
use crate::value::{Int, Name};

syntax! {
    /// An expression, and so a program.
    pub enum Exp ("an expression") {
        /// `unit`
        Unit = "UNIT" as Skip,
        /// An integer.
        Num(n: Int) = "NUM" as Num,
        /// `true`
        True = "TRUE" as True,
        /// `false`
        False = "FALSE" as False,
        /// A variable.
        Var(x: Name) = "VAR" as Var,
        /// `write e`
        Write(e: Box<Exp>) = "WRITE" as Write,
        /// `not e`
        Not(e: Box<Exp>) = "NOT" as Not,
        /// `x := e`
        Assign(x: Name, e: Box<Exp>) = "ASSIGN" as Assign,
        /// `e1; e2`
        Seq(e1: Box<Exp>, e2: Box<Exp>) = "SEQ" as Seq,
        /// `e1 + e2`
        Add(e1: Box<Exp>, e2: Box<Exp>) = "ADD" as Add,
        /// `e1 - e2`
        Sub(e1: Box<Exp>, e2: Box<Exp>) = "SUB" as Sub,
        /// `e1 * e2`
        Mul(e1: Box<Exp>, e2: Box<Exp>) = "MUL" as Mul,
        /// `e1 / e2`
        Div(e1: Box<Exp>, e2: Box<Exp>) = "DIV" as Div,
        /// `e1 = e2`
        Equal(e1: Box<Exp>, e2: Box<Exp>) = "EQUAL" as Eq,
        /// `e1 < e2`
        Less(e1: Box<Exp>, e2: Box<Exp>) = "LESS" as Lt,
        /// `if e then e1 else e2`
        If(e: Box<Exp>, e1: Box<Exp>, e2: Box<Exp>) = "IF" as If,
        /// `while e1 do e2`
        While(e1: Box<Exp>, e2: Box<Exp>) = "WHILE" as While,
        /// `let x := e1 in e2`
        LetV(x: Name, e1: Box<Exp>, e2: Box<Exp>) = "LETV" as Let [binds(x in e2)],
        /// `{x1 := e1, …}`
        Record(fields: Vec<(Name, Exp)>) = "RECORD" as Other [effects],
        /// `e.x`
        Field(e: Box<Exp>, x: Name) = "FIELD" as Other,
        /// `e1.x := e2`
        AssignF(e1: Box<Exp>, x: Name, e2: Box<Exp>) = "ASSIGNF" as Other [effects],
        /// `let proc f(x1, …) = e1 in e2`
        LetF(f: Name, parameters: Vec<Name>, e1: Box<Exp>, e2: Box<Exp>) = "LETF" as Other
            [defines(f, parameters), binds(f in e1), binds(f in e2), binds(parameters in e1)],
        /// `f(e1, …)`
        CallV(f: Name, arguments: Vec<Exp>) = "CALLV" as Other [calls(f, arguments)],
        /// `f<x1, …>`
        CallR(f: Name, arguments: Vec<Name>) = "CALLR" as Other [calls(f, arguments)],
    }

    /// An instruction. A variable is addressed by the static links to follow and its slot in the frame reached.
    /// A jump or call by `i` goes to `pc + 1 + i`, and a binary operation takes its right operand from the top.
    pub enum Op ("an instruction") {
        /// Pushes unit.
        Unit = "Unit" as Skip,
        /// Pushes an integer.
        Num(n: Int) = "Num" as Num,
        /// Pushes a truth value.
        Bool(truth: bool) = "Bool" as Truth,
        /// Drops the top.
        Pop = "Pop" as Other,
        /// Outputs the integer on top, and leaves it there.
        Write = "Write" as Write,
        /// Negates.
        Not = "Not" as Not,
        /// Adds.
        Add = "Add" as Add,
        /// Subtracts.
        Sub = "Sub" as Sub,
        /// Multiplies.
        Mul = "Mul" as Mul,
        /// Divides.
        Div = "Div" as Div,
        /// Tests any two values for equality.
        Equal = "Equal" as Eq,
        /// Compares two integers.
        Less = "Less" as Lt,
        /// Jumps.
        Jump(i: i64) = "Jump" as Jump [jumps],
        /// Pops a truth value, and jumps if it is false.
        JumpUnless(i: i64) = "JumpUnless" as If [jumps],
        /// Pops into a new cell, which becomes the frame's next slot.
        Bind = "Bind" as Other,
        /// Drops the frame's last slot, and its cell.
        Unbind = "Unbind" as Other,
        /// Pushes a variable.
        Load(links: u32, slot: u32) = "Load" as Other,
        /// Copies the top into a variable.
        Store(links: u32, slot: u32) = "Store" as Other [effects],
        /// Pops a value for each field, the last field's first, and pushes a new record.
        Record(fields: Vec<Name>) = "Record" as Other,
        /// Replaces a record with one of its fields.
        Field(x: Name) = "Field" as Other,
        /// Pops a value and a record, sets the field, and pushes the value.
        SetField(x: Name) = "SetField" as Other [effects],
        /// Enters a frame whose slots are new cells, holding the top `count` values.
        Call(links: u32, count: u32, i: i64) = "Call" as Other [jumps],
        /// Enters a frame whose slots are the cells of the given variables.
        CallRef(links: u32, variables: Vec<(u32, u32)>, i: i64) = "CallRef" as Other [jumps],
        /// Leaves the frame.
        Return = "Return" as Other [jumps],
        /// Is stuck: it stands for a use of this name that cannot have a meaning.
        Fail(x: Name) = "Fail" as Other,
    }
}
