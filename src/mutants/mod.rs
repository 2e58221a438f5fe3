//! Named faulty implementations. They show that the harness can fail, and measure how soon it does.
//!
//! A mutant wraps the reference or replaces a part of it. The reference knows nothing of mutants, nor do generators.

mod b;
mod flow;
mod imp;
mod loops;
mod optimiser;
mod propagation;
mod sm;
mod while_lang;

use std::sync::Arc;

use crate::languages;
use crate::property::{Kind, Language, Operation, Part};
use crate::subject::{Answer, Function, Request, Subject, Subjects};
use crate::term::{Grammar, Syntax, Term};
use crate::text::suggestion;

static BY_LANGUAGE: [(&Language, &[Mutant]); 5] = [
    (&languages::while_lang::LANGUAGE, while_lang::MUTANTS),
    (&languages::imp::LANGUAGE, imp::MUTANTS),
    (&languages::sm::STRAIGHT, sm::STRAIGHT),
    (&languages::sm::FLOW, sm::FLOW),
    (&languages::b::LANGUAGE, b::MUTANTS),
];

pub(crate) struct Mutant {
    pub name: &'static str,
    pub fault: &'static str,
    pub part: Part,
    /// Whether it is a fault of an optimiser, or a limit of a real machine.
    pub hard: bool,
    ops: &'static [Operation],
    mutation: Mutation,
}

#[derive(Clone, Copy)]
pub(crate) enum Mutation {
    /// Rewrites each part of the program, children first, and hands the result to the reference.
    Everywhere(fn(&Grammar, &Term) -> Option<Term>),
    /// Rewrites the program as a whole, and hands the result to the reference.
    Whole(fn(&Grammar, &Term) -> Option<Term>),
    Custom(fn(&Request<'_>) -> Answer),
}

impl Mutant {
    pub const fn compiler(name: &'static str, fault: &'static str, mutation: Mutation) -> Self {
        Self { name, fault, part: Part::Compiler, hard: false, ops: &[Operation::Compile], mutation }
    }

    pub const fn interpreter(name: &'static str, fault: &'static str, mutation: Mutation) -> Self {
        Self { name, fault, part: Part::Interpreter, hard: false, ops: &[Operation::Eval], mutation }
    }

    pub const fn machine(name: &'static str, fault: &'static str, mutation: Mutation) -> Self {
        Self { name, fault, part: Part::Machine, hard: false, ops: &[Operation::Exec], mutation }
    }

    pub const fn hard(self) -> Self {
        Self { hard: true, ..self }
    }

    pub const fn answering(self, ops: &'static [Operation]) -> Self {
        Self { ops, ..self }
    }

    pub fn all() -> impl Iterator<Item = (&'static Language, &'static Self)> + Clone {
        BY_LANGUAGE.iter().flat_map(|(lang, mutants)| mutants.iter().map(move |mutant| (*lang, mutant)))
    }

    pub fn named(name: &str) -> Result<(&'static Language, &'static Self), String> {
        let unknown =
            || format!("there is no mutant `{name}`: {}", suggestion(name, Self::all().map(|(_, mutant)| mutant.name)));
        Self::all().find(|(_, mutant)| mutant.name == name).ok_or_else(unknown)
    }

    pub fn subjects(&'static self, lang: &'static Language) -> Subjects<'static> {
        let subject = Arc::new(Function(|request: &Request<'_>| self.answer(request)));
        let subject = Subject { flags: vec!["--mutant".to_owned(), self.name.to_owned()], ..Subject::new(subject) };
        Subjects { parts: vec![(self.part, subject)], lang: Some(lang), ops: Some(self.ops), ..Subjects::default() }
    }

    fn answer(&self, request: &Request<'_>) -> Answer {
        let (lang, program) = (request.property.spec().lang, &request.case.program);
        let grammar = if self.part == Part::Machine { lang.instructions() } else { lang.grammar() };
        match self.mutation {
            Mutation::Everywhere(rule) => faithfully(request, program.rewrite(&mut |term| rule(grammar, term))),
            Mutation::Whole(pass) => faithfully(request, pass(grammar, program).unwrap_or_else(|| program.clone())),
            Mutation::Custom(answer) => answer(request),
        }
    }
}

/// What the reference answers when asked about `program` in place of the request's own.
pub(crate) fn faithfully(request: &Request<'_>, program: Term) -> Answer {
    let (property, case) = (request.property, request.case.with(program));
    match property.spec().part {
        Part::Compiler => property.compile(&case).map_or(Answer::Unsupported, Answer::Code),
        _ => Answer::Ran(Box::new(property.expected(&case, request.budget))),
    }
}

/// The reference's answer, with the code passed through `change`: after compiling it, or before running it.
pub(crate) fn recoded<I: Syntax>(request: &Request<'_>, change: impl FnOnce(Vec<I>) -> Vec<I>) -> Answer {
    let changed = |code: &Term| change(Vec::from_term(code)).to_term();
    match request.property.compile(request.case) {
        Some(code) => Answer::Code(changed(&code)),
        None => faithfully(request, changed(&request.case.program)),
    }
}

/// The reference's answer, unless the program has a part that `trips` it up.
pub(crate) fn refusing(request: &Request<'_>, why: &str, trips: impl Fn(&Term) -> bool) -> Answer {
    match request.case.program.walk().any(trips) {
        true => Answer::Refused(Kind::Error, why.to_owned()),
        false => faithfully(request, request.case.program.clone()),
    }
}

/// Replaces each adjacent pair of instructions that `rule` has a replacement for.
pub(crate) fn peephole<I>(code: Vec<I>, rule: impl Fn(&I, &I) -> Option<Vec<I>>) -> Vec<I> {
    let mut done: Vec<I> = Vec::new();
    for next in code {
        match done.last().and_then(|last| rule(last, &next)) {
            Some(replacement) => drop(done.splice(done.len() - 1.., replacement)),
            None => done.push(next),
        }
    }
    done
}

/// How deep the parts that `counts` accepts are nested in each other.
pub(crate) fn nesting(term: &Term, counts: &impl Fn(&Term) -> bool) -> usize {
    usize::from(counts(term)) + term.children().iter().map(|child| nesting(child, counts)).max().unwrap_or(0)
}
