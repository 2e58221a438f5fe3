//! The passes that rename.

use std::collections::HashMap;

use super::Context;
use super::order::{FIRST_PROCEDURE, procedure};
use crate::term::{Case, Label, Term};
use crate::value::{Name, pool};

/// The names of a case, in order of first appearance.
fn distinct(case: &Case<Term>) -> Vec<Name> {
    let mut seen = rustc_hash::FxHashSet::default();
    case.program.names().chain(case.state.iter().map(|(name, _)| name)).filter(|name| seen.insert(*name)).collect()
}

fn renamed(case: &Case<Term>, rename: impl Fn(Name) -> Name) -> Case<Term> {
    let program = case
        .program
        .rewrite(&mut |term| if let Term::Name(name) = term { Some(Term::Name(rename(*name))) } else { None });
    Case { state: case.state.iter().map(|(name, n)| (rename(name), n.clone())).collect(), ..case.with(program) }
}

/// Calls variables `x`, `y`, `z`, procedures `f`, `g`, `h` and labels `L1`, `L2` in order of appearance.
pub(super) fn canonical(context: &Context<'_, '_>) -> Vec<Case<Term>> {
    let case = context.case();
    let procedures: Vec<Name> = case.program.walk().filter_map(procedure).collect();
    let mut new_names: HashMap<Name, Name> = HashMap::new();
    for name in distinct(case) {
        let first = if procedures.contains(&name) { FIRST_PROCEDURE } else { 0 };
        let free = (first..pool::COUNT).map(pool::name).find(|new| !new_names.values().any(|taken| taken == new));
        new_names.insert(name, free.unwrap_or(name));
    }
    let mut labels = HashMap::new();
    let relabelled = case.program.rewrite(&mut |term| {
        let next = Label::numbered(labels.len() as u32 + 1);
        if let Term::Label(label) = term {
            Some(Term::Label(labels.entry(label.clone()).or_insert(next).clone()))
        } else {
            None
        }
    });
    // If the fault is in some names, the others can still be plain.
    let one_by_one = distinct(case).into_iter().take(8).map(|old| {
        let new = new_names[&old];
        renamed(case, |name| {
            if name == old {
                new
            } else if name == new {
                old
            } else {
                name
            }
        })
    });
    [renamed(case, |name| new_names[&name]), case.with(relabelled)].into_iter().chain(one_by_one).collect()
}

/// Makes one name of two, everywhere or in one place.
pub(super) fn merge(context: &Context<'_, '_>) -> Vec<Case<Term>> {
    let (case, names) = (context.case(), distinct(context.case()));
    let pairs =
        names.iter().enumerate().take(30).flat_map(|(at, old)| names[..at].iter().take(3).map(move |new| (*old, *new)));
    let mut found: Vec<_> =
        pairs.map(|(old, new)| renamed(case, |name| if name == old { new } else { name })).collect();
    for place in (0..case.program.names().count()).take_while(|_| context.is_small()) {
        for new in names.iter().take(2) {
            let mut places = 0..;
            let mut rename = |term: &Term| {
                (matches!(term, Term::Name(_)) && places.next() == Some(place)).then_some(Term::Name(*new))
            };
            found.push(context.with_program(case.program.rewrite(&mut rename)));
        }
    }
    found
}
