//! What is known of a subject's own source, so that a report can speak in its author's terms.

use std::ops::Range;

use serde::{Deserialize, Serialize};

use crate::property::Spec;
use crate::term::{Case, Constructor, ConstructorSet, Term};

/// A line of the user's source.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Place {
    /// From the project's folder.
    pub file: String,
    /// Counted from 1.
    pub line: usize,
    /// What the line says.
    pub text: String,
}

/// Code that runs only on some condition: an arm, one way of an `if`, or the body of a function.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Branch {
    pub place: Place,
    /// Tells the branches of one line apart.
    pub number: usize,
}

/// What the source does with one term. A wrong place is worse than none.
#[derive(Clone, Debug, Default)]
pub(crate) struct Handler {
    /// Its clause.
    pub place: Option<Place>,
    /// The function, if that has no clause for the term.
    pub function: Option<Place>,
    /// The lines that the clause takes.
    pub lines: Range<usize>,
    /// Code that other constructors may have in common with it: a clause for several, or the helper that gives its result.
    pub shared: Option<Place>,
    /// The constructors that it hands its work to, as a loop does that unfolds into a conditional.
    /// A fault of theirs shows in this one too.
    pub unfolds_into: ConstructorSet,
}

impl Handler {
    pub fn holds(&self, place: &Place) -> bool {
        self.place.as_ref().is_some_and(|own| own.file == place.file) && self.lines.contains(&place.line)
    }
}

/// A function that the clauses of some constructors call.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Helper {
    pub name: String,
    pub place: Place,
    /// Those constructors.
    pub callers: ConstructorSet,
    /// The first line of each other clause for those constructors, which does not call it.
    pub bypassed_at: Vec<usize>,
    /// Whether it leads back to the clauses, and so deals with their parts for them.
    #[serde(default)]
    pub runs_operands: bool,
    /// In tokens.
    pub size: usize,
    /// Whether it has enough code to be a likelier place for one bug than its callers are for a bug each.
    pub outweighs_callers: bool,
    /// Whether it has one caller, and so much of the code that the caller does not stand out.
    #[serde(default)]
    pub rivals_caller: bool,
}

pub(crate) trait Source: Send + Sync {
    /// The name of the function that answers for this property.
    fn function(&self, _spec: &Spec) -> Option<String> {
        None
    }

    /// What handles `culprit`, a part of the failing `case`, if that is known.
    fn handler(&self, _spec: &Spec, _case: &Case<Term>, _culprit: &Term) -> Option<Handler> {
        None
    }

    /// The constructors that the function for this property does not mention, though it is begun.
    fn missing_clauses(&self, _spec: &Spec) -> ConstructorSet {
        ConstructorSet::EMPTY
    }

    /// The helpers that the clauses of that function call. Those with most callers come first, and then the largest.
    fn helpers(&self, _spec: &Spec) -> Vec<Helper> {
        Vec::new()
    }

    /// A constructor as the subject's author knows it, or `None` if it is not to be named to them.
    fn name_of(&self, constructor: &Constructor) -> Option<String> {
        Some(constructor.name.to_owned())
    }

    /// The faulty part of a case in the subject's own syntax. Where anything would do, that part has the name `_`, the
    /// variable `_`, a `skip` or an empty list.
    fn spell(&self, _part: &Term) -> Option<String> {
        None
    }

    /// The extension and the text of each file to save beside a counterexample.
    fn files(&self, _case: &Case<Term>) -> Vec<(String, String)> {
        Vec::new()
    }

    /// How to see the failure without `verify`, as labelled texts. They are shown whole, in place of the usual call.
    fn reproduction(&self, _spec: &Spec, _case: &Case<Term>) -> Vec<(String, String)> {
        Vec::new()
    }
}

/// A subject of which only the answers are known.
impl Source for () {}
