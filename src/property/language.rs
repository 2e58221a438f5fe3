//! What a language must supply.

use std::sync::OnceLock;

use super::{Property, Spec};
use crate::notation::constructors::Host;
use crate::notation::{Comments, Parsed, Parser};
use crate::run::Rule;
use crate::term::{Case, ConstructorSet, Grammar, Shape, Term};
use crate::text::written;
use crate::value::Name;

pub struct Language {
    pub(crate) name: &'static str,
    pub(crate) summary: &'static str,
    /// Of languages that share an extension, the last in the registry is meant.
    pub(crate) extension: &'static str,
    pub(crate) program: fn() -> Shape,
    /// `None` for a language that is only interpreted here. It has no compiler either.
    pub(crate) machine: Option<Machine>,
    /// Constructors of its programs and code that belong to a larger language only.
    pub(crate) lacks: &'static [&'static str],
    pub(crate) notation: Notation,
    pub(crate) well_scoped: fn(&Case<Term>) -> bool,
    /// Whether all correct implementations must agree on this program.
    pub(crate) portable: fn(&Term) -> bool,
    /// The variables that a state can give to this program.
    pub(crate) variables: fn(&Term) -> Vec<Name>,
    pub(crate) source_rules: &'static [&'static [Rule]],
    /// The first gives the reference semantics. With a machine, it is the compiler theorem.
    pub(crate) state_properties: fn(&'static Language) -> Vec<Box<dyn Property>>,
    pub(crate) cache: Cache,
}

/// What a language is compiled to.
pub(crate) struct Machine {
    pub code: fn() -> Shape,
    pub rules: &'static [&'static [Rule]],
    pub notation: CodeNotation,
}

/// How a machine's code is written, and what a compiler for it is given.
pub(crate) struct CodeNotation {
    /// A program as the course's own executable takes it.
    pub for_course: fn(&Grammar, &Term) -> String,
    pub read_code: fn(&mut Parser<'_>) -> Parsed,
    pub write_code: fn(&mut String, &Term),
    pub write_instruction: fn(&mut String, &Term),
}

/// How a language's programs are written.
#[derive(Clone, Copy)]
pub(crate) struct Notation {
    pub host: Host,
    pub comments: Comments,
    pub read: fn(&mut Parser<'_>) -> Parsed,
    /// Writes a program or any part of one.
    pub write: fn(&mut String, &Term),
    /// A case as a call to paste into the toplevel of the host language.
    pub call: fn(&Spec, &Case<Term>) -> String,
    /// A remark for a report that blames this term.
    pub remark: fn(&Term) -> Option<&'static str>,
}

/// What is derived from the rest on first use.
pub(crate) struct Cache {
    grammar: OnceLock<Grammar>,
    instructions: OnceLock<Grammar>,
    properties: OnceLock<Vec<Box<dyn Property>>>,
}

impl Cache {
    pub const fn later() -> Self {
        Self { grammar: OnceLock::new(), instructions: OnceLock::new(), properties: OnceLock::new() }
    }
}

impl Language {
    fn grammar_of(&self, shape: Shape) -> Grammar {
        Grammar(
            shape.constructors().into_iter().filter(|constructor| !self.lacks.contains(&constructor.name)).collect(),
        )
    }

    /// Those of its programs and of its code.
    pub(crate) fn shapes(&self) -> impl Iterator<Item = Shape> {
        std::iter::once((self.program)()).chain(self.machine.iter().map(|machine| (machine.code)()))
    }

    /// For callers that have its code in hand, or a property about code.
    pub(crate) fn its_machine(&self) -> &Machine {
        self.machine.as_ref().expect("only a language with a machine has code")
    }

    pub(crate) fn machine_rules(&self) -> Vec<Rule> {
        self.machine.as_ref().map_or(Vec::new(), |machine| machine.rules.concat())
    }

    /// The constructors that it lacks.
    pub(crate) fn lacking(&self) -> ConstructorSet {
        let all = self.shapes().flat_map(Shape::constructors);
        all.filter(|constructor| self.lacks.contains(&constructor.name)).collect()
    }

    pub(crate) fn grammar(&self) -> &Grammar {
        self.cache.grammar.get_or_init(|| self.grammar_of((self.program)()))
    }

    pub(crate) fn instructions(&self) -> &Grammar {
        let of_code = |machine: &Machine| self.grammar_of((machine.code)());
        self.cache.instructions.get_or_init(|| self.machine.as_ref().map_or(Grammar(Vec::new()), of_code))
    }

    /// A name may occur twice, once for each part that can be asked; the earlier is preferred.
    pub(crate) fn properties(&'static self) -> impl Iterator<Item = &'static dyn Property> + Clone {
        self.cache.properties.get_or_init(|| (self.state_properties)(self)).iter().map(Box::as_ref)
    }

    /// The property whose reference side is the language's semantics. Its other side is the compiler and machine, if any.
    pub(crate) fn theorem(&'static self) -> &'static dyn Property {
        self.properties().next().expect("every language has a property")
    }

    pub(crate) fn text(&self, program: &Term) -> String {
        written(|out| (self.notation.write)(out, program))
    }

    pub(crate) fn code_text(&self, code: &Term) -> String {
        written(|out| (self.its_machine().notation.write_code)(out, code))
    }

    pub(crate) fn instruction_text(&self, instruction: &Term) -> String {
        written(|out| (self.its_machine().notation.write_instruction)(out, instruction))
    }

    /// The constructors spelled `name`, in any case.
    pub(crate) fn constructors_named(&self, name: &str) -> ConstructorSet {
        let all = self.grammar().0.iter().chain(&self.instructions().0);
        all.filter(|constructor| constructor.name.eq_ignore_ascii_case(name)).copied().collect()
    }
}
