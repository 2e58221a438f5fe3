//! The passes that rename.

use std::collections::HashMap;

use super::Context;
use super::order::plain_names;
use crate::term::{Case, Label, Term};
use crate::value::Name;

/// The names of a case, in order of first appearance.
pub(super) fn distinct(case: &Case<Term>) -> Vec<Name> {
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
    let procedures = case.program.procedures();
    let mut new_names: HashMap<Name, Name> = HashMap::new();
    let mut taken = rustc_hash::FxHashSet::default();
    for name in distinct(case) {
        let free = plain_names(procedures.contains(&name)).find(|new| !taken.contains(new));
        taken.extend(free);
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

/// Gives every variable the name of the first.
pub(super) fn one_variable(case: &Case<Term>) -> Case<Term> {
    let procedures = case.program.procedures();
    let first = case.program.names().find(|name| !procedures.contains(name));
    renamed(case, |name| first.filter(|_| !procedures.contains(&name)).unwrap_or(name))
}

/// Where a fault is in a name's length, makes the name as short and as plain as it can be.
pub(super) fn shorten(context: &Context<'_, '_>) -> Vec<Case<Term>> {
    let (case, names) = (context.case(), distinct(context.case()));
    let mut found = Vec::new();
    for old in names.iter().copied().filter(|name| !plain_names(false).any(|plain| plain == *name)).take(4) {
        let length = old.as_str().len().min(200);
        for length in
            [length / 2, length * 3 / 4, length.saturating_sub(1), length].into_iter().filter(|length| *length >= 2)
        {
            let spelled = |last| Name::new(&format!("{}{last}", "x".repeat(length - 1)));
            let new = [spelled('x'), spelled('y')].into_iter().find(|new| !names.contains(new) || *new == old);
            found.extend(new.map(|new| renamed(case, |name| if name == old { new } else { name })));
        }
    }
    found
}
