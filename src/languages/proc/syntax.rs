//! The abstract syntax of proc. What it shares with sm-flow has the same JSON.

use crate::term::syntax;
use crate::value::{Int, Name};

syntax! {
    /// A binary operator. Non-zero is true, and a test gives 0 or 1.
    #[derive(Copy)]
    #[non_exhaustive]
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
        /// `&&`. Its right operand is evaluated only if the left is true.
        And = "&&" as And,
        /// `!!`, which is "or". Its right operand is evaluated only if the left is false.
        Or = "!!" as Or,
        /// `&`, on two's complement
        BitAnd = "&" as BitAnd,
        /// `|`
        BitOr = "|" as BitOr,
        /// `^`
        BitXor = "^" as BitXor,
        /// `<<`
        Shl = "<<" as Shl,
        /// `>>`, which rounds down
        Shr = ">>" as Shr,
    }

    /// A change by one, and which value it gives.
    #[derive(Copy)]
    pub enum Step ("a step", tokens: true) {
        /// `x++` gives the old value.
        Increment = "increment" as Other,
        /// `x--`
        Decrement = "decrement" as Other,
        /// `++x` gives the new value.
        PreIncrement = "pre_increment" as Other,
        /// `--x`
        PreDecrement = "pre_decrement" as Other,
    }

    /// Where a counted loop ends.
    #[derive(Copy)]
    pub enum Bound ("to, below or downto", tokens: true) {
        /// It counts up, and includes its bound.
        To = "to" as Other,
        /// It counts up, and stops before its bound.
        Below = "below" as Other,
        /// It counts down, and includes its bound.
        Downto = "downto" as Other,
    }

    /// The sign and the bits of an integer type.
    #[derive(Copy)]
    #[allow(missing_docs, reason = "the names say all")]
    pub enum Width ("a width, such as u8", tokens: true) {
        I64 = "i64" as Other,
        U32 = "u32" as Other,
        U8 = "u8" as Other,
        I8 = "i8" as Other,
        I16 = "i16" as Other,
        U16 = "u16" as Other,
        I32 = "i32" as Other,
        U64 = "u64" as Other,
    }

    /// A type.
    #[non_exhaustive]
    pub enum Type ("a type") {
        /// The usual integer.
        Int = "Int" as Other,
        /// The result of a function that has none.
        Void = "Void" as Other,
        /// An integer of a fixed width.
        Sized(width: Width) = "Sized" as Other,
        /// So many elements, counted from 0.
        Array(element: Box<Type>, length: u32) = "Array" as Other,
        /// A record that has been defined.
        Named(record: Name) = "Named" as Other,
        /// A pointer to an integer or to a record.
        Pointer(target: Box<Type>) = "Pointer" as Other,
        /// A parameter that is another name for its argument.
        Reference(target: Box<Type>) = "Reference" as Other,
        /// A function from `Int` to `Int`, as a value.
        Callable = "Callable" as Other,
    }

    /// An expression. A variable, an element, a field and the target of a pointer are *places*.
    #[non_exhaustive]
    pub enum Expr ("an expression") {
        /// An integer.
        Const(n: Int) = "Const" as Num,
        /// A variable, or a function as a value.
        Var(x: Name) = "Var" as Var,
        /// `left op right`
        Binop(op: Op, left: Box<Expr>, right: Box<Expr>) = "Binop" as Operation,
        /// `-e`
        Minus(e: Box<Expr>) = "Minus" as Other,
        /// `!e`
        Not(e: Box<Expr>) = "Not" as Other,
        /// `~e`
        Complement(e: Box<Expr>) = "Complement" as Other,
        /// `test ? yes : no`
        Conditional(test: Box<Expr>, yes: Box<Expr>, no: Box<Expr>) = "Conditional" as Other,
        /// `place++` and its kin
        Step(step: Step, place: Box<Expr>) = "Step" as Other [effects],
        /// `f(arguments)`
        Call(f: Name, arguments: Vec<Expr>) = "Call" as Other [calls(f, arguments)],
        /// `array[index]`
        Index(array: Box<Expr>, index: Box<Expr>) = "Index" as Other,
        /// An integer of a fixed width.
        Literal(width: Width, n: Int) = "Literal" as Other,
        /// `e`, converted to an integer type.
        Cast(to: Type, e: Box<Expr>) = "Cast" as Other,
        /// `record.field`
        Field(record: Box<Expr>, field: Name) = "Field" as Other,
        /// `&place`
        Address(place: Box<Expr>) = "Address" as Other,
        /// `*pointer`
        Deref(pointer: Box<Expr>) = "Deref" as Other,
        /// The first value of an array or a record whose integers are all 0.
        Zeros = "Zeros" as Other,
        /// The first value of an array or a record, part by part. Elements that it leaves out are 0.
        Items(items: Vec<Expr>) = "Items" as Other,
        /// What is left out: a first value, a result, or the test of a `for`.
        Nothing = "Nothing" as Other,
    }

    /// A statement, and so a program. A program may begin with records, then globals, then functions.
    ///
    /// A variable that nothing declares belongs to the state, as in sm-flow. No function can see it.
    #[non_exhaustive]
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
        /// `do s while e`
        DoWhile(s: Box<Stmt>, e: Expr) = "DoWhile" as Other,
        /// An assignment to a place that is not a variable.
        Store(place: Expr, e: Expr) = "Store" as Other [effects],
        /// `place += e` and its kin
        Update(op: Op, place: Expr, e: Expr) = "Update" as Other [effects],
        /// A call or a step, for its effects.
        Do(e: Expr) = "Do" as Other,
        /// C's `for`
        For(start: Box<Stmt>, test: Expr, step: Box<Stmt>, body: Box<Stmt>) = "For" as Other,
        /// A loop that declares `x` and counts it from one value to another. Both are evaluated once.
        Count(x: Name, from: Expr, bound: Bound, last: Expr, body: Box<Stmt>) = "Count" as Other [binds(x in body)],
        /// Leaves the innermost loop or `Switch`.
        Break = "Break" as Other [jumps],
        /// Ends this turn of the innermost loop.
        Continue = "Continue" as Other [jumps],
        /// C's `switch`: each case falls through to the next. A label is a `Const`, or `Nothing` for the default.
        Switch(e: Expr, cases: Vec<(Expr, Stmt)>) = "Switch" as Other,
        /// As `If`, where `s2` is another `if` that is written as part of a chain.
        ElseIf(e: Expr, s1: Box<Stmt>, s2: Box<Stmt>) = "ElseIf" as Other,
        /// As `If`, written without braces.
        BareIf(e: Expr, s1: Box<Stmt>, s2: Box<Stmt>) = "BareIf" as Other,
        /// As `While`, written without braces.
        BareWhile(e: Expr, s: Box<Stmt>) = "BareWhile" as Other,
        /// Declares a variable for the rest of the block.
        Local(x: Name, of: Type, first: Expr) = "Local" as Other [binds(x after)],
        /// A scope. So is the body of any other statement.
        Block(s: Box<Stmt>) = "Block" as Other,
        /// Leaves a function.
        Return(e: Expr) = "Return" as Other [jumps],
        /// Declares a variable that every function can see.
        Global(x: Name, of: Type, first: Expr) = "Global" as Other [binds(x after)],
        /// Defines a function at the top of the program.
        Function(f: Name, parameters: Vec<(Name, Type)>, result: Type, body: Box<Stmt>) = "Function" as Other
            [defines(f, parameters), binds(f after), binds(f in body), binds(parameters in body)],
        /// Defines a function for the rest of the block. It shares the variables that it can see.
        Nested(f: Name, parameters: Vec<(Name, Type)>, result: Type, body: Box<Stmt>) = "Nested" as Other
            [defines(f, parameters), binds(f after), binds(f in body), binds(parameters in body)],
        /// Defines a record.
        Record(name: Name, fields: Vec<(Name, Type)>) = "Record" as Other [binds(name after)],
    }
}
