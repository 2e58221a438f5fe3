//! What Rust users call.

mod check;
mod closure;
mod judge;
mod outcome;
mod sample;

use std::fmt;

pub use check::{Check, Summary};
pub use judge::{Verdict, judge};
pub use outcome::{Outcome, Ran, Value};
pub use sample::{Cases, Sample, cases};

use crate::languages::{b, imp, proc, sm, while_lang};
use crate::limits::with_deep_stack;
use crate::notation::json::Document;
use crate::property::Language;
use crate::report::terminal::{self, Paint};
use crate::report::{Counterexample, PropertyReport};
use crate::term::{Case, Content, Digest, Shape, Syntax, Term};

/// A language with its machine: [`While`](crate::While), [`Imp`](crate::Imp), [`Sm`](crate::Sm),
/// [`SmFlow`](crate::SmFlow) or [`B`](crate::B); or [`Proc`](crate::Proc), which has none. It cannot be implemented outside this crate.
pub trait Lang: Copy + Default + fmt::Debug + Send + Sync + 'static {
    /// Its programs.
    type Program: Syntax + fmt::Debug + fmt::Display;
    /// The instructions of its machine.
    type Instruction: Syntax;

    #[doc(hidden)]
    fn language() -> &'static Language;
}

macro_rules! lang {
    ($($name:ty: $program:ty => $instruction:ty, $language:path;)*) => {$(
        impl Lang for $name {
            type Program = $program;
            type Instruction = $instruction;

            fn language() -> &'static Language {
                &$language
            }
        }
    )*};
}
lang! {
    while_lang::While: while_lang::Stmt => while_lang::Inst, while_lang::LANGUAGE;
    imp::Imp: imp::Com => imp::Instr, imp::LANGUAGE;
    sm::Sm: sm::Stmt => sm::Insn, sm::STRAIGHT;
    sm::SmFlow: sm::Stmt => sm::Insn, sm::FLOW;
    b::B: b::Exp => b::Op, b::LANGUAGE;
    proc::Proc: proc::Stmt => NoInstruction, proc::LANGUAGE;
}

/// The instructions of a language that has no machine: there are none.
#[derive(Clone, Debug)]
pub enum NoInstruction {}

impl Syntax for NoInstruction {
    fn shape() -> Shape {
        Shape::Tuple(&[])
    }

    fn to_term(&self) -> Term {
        match *self {}
    }

    fn from_term(_: &Term) -> Self {
        unreachable!("there is no code without a machine")
    }

    fn digest(self, _: &mut Digest) {}
}

/// Why a check did not pass: a counterexample, too few cases judged, or a check that could not be run.
///
/// `Debug` shows the same report as `Display`, so that `unwrap` and `?` in a test print it.
pub struct Error {
    report: String,
    programs: Vec<String>,
    /// The property of each counterexample, and its case as JSON.
    cases: Vec<(String, String)>,
    seed: Option<u64>,
}

impl Error {
    /// The program of each counterexample, smallest first. It is empty if the check did not pass for another reason.
    pub fn programs(&self) -> &[String] {
        &self.programs
    }

    /// The case of each counterexample that is a program of this language, in the order of [`Error::programs`].
    pub fn cases<L: Lang>(&self, _: L) -> Vec<Case<L::Program>> {
        self.typed(L::language(), Content::Program)
    }

    /// The same for the counterexamples of [`Check::machine`], whose cases hold code.
    pub fn code_cases<L: Lang>(&self, _: L) -> Vec<Case<Vec<L::Instruction>>> {
        self.typed(L::language(), Content::Code)
    }

    /// The seed with which [`Check::seed`] finds the same again. A case that was given or replayed has none.
    pub fn seed(&self) -> Option<u64> {
        self.seed
    }

    fn typed<P: Syntax>(&self, lang: &'static Language, content: Content) -> Vec<Case<P>> {
        let read = |(property, case): &(String, String)| {
            lang.properties().find(|known| known.spec().name == *property && known.spec().content == content)?;
            Some(Document::file(case).case(case, content, P::shape()).ok()?.typed())
        };
        with_deep_stack(|| self.cases.iter().filter_map(read).collect())
    }

    fn new<'c>(report: String, found: impl Iterator<Item = &'c Counterexample>, seed: Option<u64>) -> Self {
        let parts =
            |found: &Counterexample| (found.program.clone(), (found.property.clone(), found.case.get().to_owned()));
        let (programs, cases) = found.map(parts).unzip();
        Self { report, programs, cases, seed }
    }

    fn of_message(report: impl ToString) -> Self {
        Self::new(report.to_string(), std::iter::empty(), None)
    }

    fn of_counterexample(found: &Counterexample) -> Self {
        Self::new(terminal::counterexample(found, Paint::NONE), std::iter::once(found), None)
    }

    fn of_properties(properties: &[PropertyReport], seed: Option<u64>) -> Self {
        let accounts = properties.iter().map(terminal::plain_account).chain(seed.map(|seed| format!("seed {seed}\n")));
        Self::new(accounts.collect(), properties.iter().flat_map(|property| &property.counterexamples), seed)
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.report)
    }
}

impl fmt::Debug for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "\n{self}")
    }
}

impl std::error::Error for Error {}
