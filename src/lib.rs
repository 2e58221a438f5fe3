//! Finds and shrinks the faults in compilers for the languages that compilers are taught on.
//!
//! A check generates well-scoped programs with states and inputs, runs each by the reference semantics, runs your code
//! for it on the reference machine, and compares the two. What fails is shrunk to a program that fits on a line.
//!
//! # Check a compiler
//!
//! A compiler is a function from a language's programs to its machine's instructions. This one forgets that M takes
//! the left operand of a subtraction from the top of the stack:
//!
//! ```
//! use whilecheck::while_lang::{Aexp, Inst, Stmt, compile};
//! use whilecheck::{Check, While};
//!
//! let mine = |program: &Stmt| match program {
//!     Stmt::Print(Aexp::Sub(left, right)) => match (&**left, &**right) {
//!         (Aexp::Num(a), Aexp::Num(b)) => vec![Inst::Push(a.clone()), Inst::Push(b.clone()), Inst::Sub, Inst::Print],
//!         _ => compile(program),
//!     },
//!     _ => compile(program),
//! };
//! let error = Check::new().seed(1).cases(2_000).compiler(While, mine).unwrap_err();
//! assert_eq!(error.programs()[0], "print(0 - 1)");
//! ```
//!
//! Printing the error shows the code, both outcomes, and where they part. A panic in the compiler is a counterexample
//! too. [`Check::regressions`] saves counterexamples, and replays them on the next run. [`Check::undefined`] tries a
//! compiler on programs that are stuck.
//!
//! # Check a back end of your own
//!
//! [`Check::interpreter`] takes any function from a program, a state and an input to an [`Outcome`], so it also serves
//! "compile it my way, and run that": `examples/register_machine.rs` does so. [`Check::machine`] checks a machine. The
//! error gives each failing case as a typed value, and the seed.
//!
//! ```
//! use whilecheck::imp::Com;
//! use whilecheck::{Check, Imp, Outcome};
//!
//! let does_nothing = Check::new().fail_fast().interpreter(Imp, |case| Ok(Outcome::new(case.state.clone(), Vec::new())));
//! let error = does_nothing.unwrap_err();
//! assert!(matches!(error.cases(Imp)[0].program, Com::Assign(..)) && error.seed().is_some());
//! ```
//!
//! Your function runs on a thread with 256 MiB of stack. If it overflows that, Rust's message names a file that holds
//! the case. If it hangs, the case is printed after [`Check::timeout`], and the process ends.
//!
//! # Use the generator from another library
//!
//! [`cases`] is a proptest strategy, and [`Sample`] implements `quickcheck::Arbitrary` and `arbitrary::Arbitrary`.
//! [`judge`] gives the verdict on one case.
//!
//! ```
//! use proptest::prelude::*;
//! use whilecheck::{Imp, cases, imp, judge};
//!
//! proptest!(|(case in cases(Imp))| {
//!     let _verdict = judge(Imp, &case, imp::ccomp)?;
//! });
//! ```
//!
//! # Read and print programs
//!
//! ```
//! use whilecheck::imp::{Com, Instr, ccomp};
//!
//! let program: Com = "while true do skip".parse()?;
//! assert_eq!(ccomp(&program), [Instr::Jmp(-1)]);
//! assert_eq!(program.to_string(), "while true do skip");
//! # Ok::<(), whilecheck::SyntaxError>(())
//! ```
//!
//! Programs are trees, and cloning, comparing or dropping one recurses. Those that [`cases`] and [`Sample`] give are at
//! most 128 levels deep, which any test thread can take.
//!
//! # Features
//!
//! `cli`, on by default, builds the `verify` command. All that these pages show is there without it.

// What only the command calls is still compiled without it, as it needs no other crate.
#![cfg_attr(not(feature = "cli"), allow(dead_code, unused_imports))]

mod api;
#[cfg(feature = "cli")]
mod cli;
#[cfg(feature = "cli")]
mod courses;
mod engine;
mod generate;
#[doc(hidden)]
pub mod internal;
mod interrupt;
mod languages;
mod limits;
#[cfg(feature = "cli")]
mod marking;
#[cfg(feature = "cli")]
mod mutants;
mod notation;
mod property;
mod report;
mod run;
mod subject;
mod term;
mod text;
#[cfg(feature = "toolchain")]
mod toolchains;
mod value;

pub use api::{Cases, Check, Error, Lang, Outcome, Ran, Sample, Summary, Value, Verdict, cases, judge};
pub use languages::b::{self, B};
pub use languages::imp::{self, Imp};
pub use languages::proc::{self, Proc};
pub use languages::sm::{self, Sm, SmFlow};
pub use languages::while_lang::{self, While};
pub use notation::SyntaxError;
pub use property::Observe;
pub use term::{Case, Label};
pub use value::{Int, Name, ParseIntError, State};

/// Runs the README's Rust as a doctest.
#[cfg(doctest)]
#[doc = include_str!("../README.md")]
struct Readme;
