//! Cinder: a small compiler for a subset of C with nested functions, with faults that can be switched on by name.
//!
//! Source goes through `lexer`, `parser`, `check`, `optimise` and `codegen`, and then runs on `machine`.

mod assembler;
mod ast;
mod check;
mod check_expr;
mod check_init;
mod codegen;
mod faults;
mod fold;
mod gen_call;
mod gen_expr;
mod lexer;
mod machine;
mod optimise;
mod parse_expr;
mod parser;
mod scopes;
mod tree;
mod types;

pub use faults::FAULTS;

/// A planted fault.
pub struct Fault {
    pub name: &'static str,
    /// The part of the language that it belongs to.
    pub feature: &'static str,
    pub what: &'static str,
    /// A program that reads no input and shows the fault.
    pub witness: &'static str,
}

/// The fault that is switched on, if any.
#[derive(Clone, Copy)]
struct Planted(Option<&'static str>);

impl Planted {
    fn on(self, name: &str) -> bool {
        self.0 == Some(name)
    }
}

/// The passes recurse over the program, so they get a stack that holds the deepest nesting that the parser allows.
const COMPILER_STACK: usize = 256 << 20;

/// Compiles and runs; the input has an integer on each line. An error is a rejection (its text starts with
/// "syntax error" or "error"), a trap of the machine, or running past 20 million instructions.
pub fn run(source: &str, input: &str, fault: Option<&str>) -> Result<String, String> {
    let find = |name| FAULTS.iter().find(|f| f.name == name).ok_or_else(|| format!("error: no fault is named {name}"));
    let planted = Planted(fault.map(find).transpose()?.map(|f| f.name));
    let image = std::thread::scope(|scope| {
        let builder = std::thread::Builder::new().stack_size(COMPILER_STACK);
        let thread = builder.spawn_scoped(scope, || compile(source, planted)).map_err(|e| format!("error: {e}"))?;
        thread.join().unwrap_or_else(|_| Err("error: the compiler crashed".into()))
    })?;
    machine::execute(&image, input).map_err(|trap| format!("trap: {trap}"))
}

fn compile(source: &str, fault: Planted) -> Result<machine::Image, String> {
    let items = parser::parse(lexer::tokens(source)?, fault)?;
    let mut program = check::check(&items, fault).map_err(|message| format!("error: {message}"))?;
    optimise::optimise(&mut program, fault);
    Ok(codegen::generate(&program, fault))
}
