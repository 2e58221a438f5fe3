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
    pub(crate) code: fn() -> Shape,
    /// Constructors of those two shapes that belong to a larger language only.
    pub(crate) lacks: &'static [&'static str],
    pub(crate) notation: Notation,
    pub(crate) well_scoped: fn(&Case<Term>) -> bool,
    /// Whether all correct implementations must agree on this program.
    pub(crate) portable: fn(&Term) -> bool,
    /// The variables that a state can give to this program.
    pub(crate) variables: fn(&Term) -> Vec<Name>,
    pub(crate) source_rules: &'static [&'static [Rule]],
    pub(crate) machine_rules: &'static [&'static [Rule]],
    /// The compiler theorem comes first.
    pub(crate) state_properties: fn(&'static Language) -> Vec<Box<dyn Property>>,
    pub(crate) cache: Cache,
}

/// How a language's programs and code are written.
#[derive(Clone, Copy)]
pub(crate) struct Notation {
    pub host: Host,
    pub comments: Comments,
    pub read: fn(&mut Parser<'_>) -> Parsed,
    /// Writes a program or any part of one.
    pub write: fn(&mut String, &Term),
    /// A program as the course's own executable takes it.
    pub for_course: fn(&Grammar, &Term) -> String,
    pub read_code: fn(&mut Parser<'_>) -> Parsed,
    pub write_code: fn(&mut String, &Term),
    pub write_instruction: fn(&mut String, &Term),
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

    /// The constructors that it lacks.
    pub(crate) fn lacking(&self) -> ConstructorSet {
        let all = [(self.program)(), (self.code)()].into_iter().flat_map(Shape::constructors);
        all.filter(|constructor| self.lacks.contains(&constructor.name)).collect()
    }

    pub(crate) fn grammar(&self) -> &Grammar {
        self.cache.grammar.get_or_init(|| self.grammar_of((self.program)()))
    }

    pub(crate) fn instructions(&self) -> &Grammar {
        self.cache.instructions.get_or_init(|| self.grammar_of((self.code)()))
    }

    /// A name may occur twice, once for each part that can be asked; the earlier is preferred.
    pub(crate) fn properties(&'static self) -> impl Iterator<Item = &'static dyn Property> + Clone {
        self.cache.properties.get_or_init(|| (self.state_properties)(self)).iter().map(Box::as_ref)
    }

    /// The compiler theorem, whose two sides are the language's semantics and its compiler and machine.
    pub(crate) fn theorem(&'static self) -> &'static dyn Property {
        self.properties().next().expect("every language has a compiler theorem")
    }

    pub(crate) fn text(&self, program: &Term) -> String {
        written(|out| (self.notation.write)(out, program))
    }

    pub(crate) fn code_text(&self, code: &Term) -> String {
        written(|out| (self.notation.write_code)(out, code))
    }

    /// The constructors spelled `name`, in any case.
    pub(crate) fn constructors_named(&self, name: &str) -> ConstructorSet {
        let all = self.grammar().0.iter().chain(&self.instructions().0);
        all.filter(|constructor| constructor.name.eq_ignore_ascii_case(name)).copied().collect()
    }
}
