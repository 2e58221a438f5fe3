//! What a fault is, and how it is put to the library.

use std::str::FromStr;

use whilecheck::{Case, Check, Imp, Lang, Sm, SmFlow, SyntaxError, Verdict, While, imp, judge, sm, while_lang};

use crate::convert::Syntax;
use crate::rule::Rule;

/// A wrong pass in front of the reference compiler, stated over exact integers.
pub struct Fault {
    pub name: &'static str,
    pub about: &'static str,
    /// The address of the report, or of the fix that describes it.
    pub report: &'static str,
    pub language: Language,
    pub pass: Rule,
    pub witness: Witness,
}

#[derive(Clone, Copy)]
pub enum Language {
    While,
    Imp,
    Sm,
    SmFlow,
}

/// The least case known to show a fault.
pub struct Witness {
    pub program: &'static str,
    pub state: &'static [(&'static str, i64)],
    pub input: &'static [i64],
}

impl Fault {
    /// The fault as a compiler of its language.
    pub fn compiler(&self) -> Box<dyn Faulty + '_> {
        match self.language {
            Language::While => Box::new(Compiler { fault: self, lang: While, reference: while_lang::compile }),
            Language::Imp => Box::new(Compiler { fault: self, lang: Imp, reference: imp::ccomp }),
            Language::Sm => Box::new(Compiler { fault: self, lang: Sm, reference: sm::compile }),
            Language::SmFlow => Box::new(Compiler { fault: self, lang: SmFlow, reference: sm::compile }),
        }
    }
}

/// A faulty compiler of any language.
pub trait Faulty {
    /// Asserts that the witness passes with the reference compiler and fails with this one, and counts its nodes.
    fn confirm_witness(&self) -> usize;

    /// The nodes of the smallest counterexample that `check` finds.
    fn search(&self, check: &Check) -> Option<usize>;
}

struct Compiler<'f, L: Lang> {
    fault: &'f Fault,
    lang: L,
    reference: fn(&L::Program) -> Vec<L::Instruction>,
}

impl<L: Lang<Program: Syntax + FromStr<Err = SyntaxError>>> Compiler<'_, L> {
    fn compile(&self, program: &L::Program) -> Vec<L::Instruction> {
        (self.reference)(&Syntax::lower(&self.fault.pass.apply(&program.lift())))
    }

    /// Also compiles the program, because the library would take a panic in the pass for the fault.
    fn read(&self, text: &str) -> L::Program {
        let program = text.parse().unwrap_or_else(|error| panic!("{}: {error}", self.fault.name));
        self.compile(&program);
        program
    }
}

impl<L: Lang<Program: Syntax + FromStr<Err = SyntaxError>>> Faulty for Compiler<'_, L> {
    fn confirm_witness(&self) -> usize {
        let Fault { name, witness, .. } = self.fault;
        let mut case = Case::new(self.read(witness.program));
        case.state = witness.state.iter().copied().collect();
        case.input = witness.input.iter().map(|&n| n.into()).collect();
        let sound = judge(self.lang, &case, self.reference);
        assert!(matches!(sound, Ok(Verdict::Agreed)), "{name}: the reference compiler gives {sound:?} on the witness");
        assert!(judge(self.lang, &case, |program| self.compile(program)).is_err(), "{name}: the witness passes");
        case.program.lift().nodes()
    }

    fn search(&self, check: &Check) -> Option<usize> {
        let error = check.compiler(self.lang, |program| self.compile(program)).err()?;
        Some(self.read(error.programs().first()?).lift().nodes())
    }
}
