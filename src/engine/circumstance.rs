//! What a fault may need beyond its pattern. Without assignments and writes few other faults can be seen, so their uses
//! that do not have it go on being tested.

use serde::{Deserialize, Serialize};

use crate::term::{Case, Grammar, Role, Term};
use crate::value::Name;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) enum Circumstance {
    /// The variable that it assigns already has a value.
    Bound,
    Unbound,
    /// Its value is not thrown away.
    ValueUsed,
    /// It is one of several reads that are run, or of several writes.
    Repeated,
}

impl Circumstance {
    /// The circumstance of the node at `path`, if that assigns, reads or writes, and the same case without it.
    pub fn of(grammar: &Grammar, case: &Case<Term>, path: &[u16], node: &Term) -> Option<(Self, Case<Term>)> {
        if grammar.find(Role::Let).is_some() && matches!(node.role(), Role::Assign | Role::Write) {
            let discarded = grammar.make(Role::Seq, &[node.clone(), grammar.num(0)?])?;
            return Some((Self::ValueUsed, case.with(case.program.with_part(path, discarded))));
        } else if matches!(node.role(), Role::Read | Role::Write) && case.program.count(node.role()) > 1 {
            return Some((Self::Repeated, case.with(node.clone())));
        }
        let name = target(node)?;
        Some(match case.state.get(name) {
            Some(_) => (Self::Bound, Case { state: case.state.without(name), ..case.clone() }),
            None => (Self::Unbound, with_targets_bound(case.clone())),
        })
    }

    /// Whether it may hold of some part of `case` that `matches`.
    pub fn may_hold(self, case: &Case<Term>, matches: &dyn Fn(&Term) -> bool) -> bool {
        let (program, is_bound) = (&case.program, |name| case.state.get(name).is_some());
        let mut targets = program.walk().filter(|part| matches(part)).filter_map(target);
        let loops = || program.contains(Role::While) || program.contains(Role::Repeat);
        match self {
            Self::Unbound => !targets.all(is_bound),
            Self::Bound => {
                let stores = |name| program.walk().filter(|part| target(part) == Some(name)).count();
                targets.any(|name| loops() || is_bound(name) || stores(name) > 1)
            }
            Self::ValueUsed => has_use(program, true, matches),
            Self::Repeated => program.walk().any(|part| matches(part) && (loops() || program.count(part.role()) > 1)),
        }
    }
}

/// `case` with a value for each variable that it assigns.
pub(super) fn with_targets_bound(mut case: Case<Term>) -> Case<Term> {
    for name in case.program.walk().filter_map(target) {
        if case.state.get(name).is_none() {
            case.state.set(name, 7.into());
        }
    }
    case
}

fn target(node: &Term) -> Option<Name> {
    match node.view() {
        (Role::Assign | Role::Read, [Term::Name(name), ..]) => Some(*name),
        _ => None,
    }
}

/// Whether the value of some part that `matches` is used, given whether that of `term` is.
fn has_use(term: &Term, is_used: bool, matches: &dyn Fn(&Term) -> bool) -> bool {
    let uses = |index| match (term.role(), index) {
        (Role::Seq, 0) | (Role::While, 1) => false,
        (Role::Seq | Role::If, 1..) | (Role::Let, 2) => is_used,
        _ => true,
    };
    is_used && matches(term) || (0..).zip(term.children()).any(|(index, part)| has_use(part, uses(index), matches))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::languages::{b, imp, sm};
    use crate::property::Language;

    fn of_an_assignment(circumstance: Circumstance, lang: &Language, text: &str) -> bool {
        let case = Case { state: [("x", 0)].into_iter().collect(), ..lang.read_program(text).unwrap() };
        circumstance.may_hold(&case, &|part| part.role() == Role::Assign)
    }

    #[test]
    fn a_variable_may_be_bound_by_the_state_another_store_or_an_earlier_turn() {
        let texts = ["x := 1", "y := 1", "y := 1; y := 2", "while true do y := 1"];
        let each = |circumstance| texts.map(|text| of_an_assignment(circumstance, &imp::LANGUAGE, text));
        assert_eq!(each(Circumstance::Bound), [true, false, true, true]);
        assert_eq!(each(Circumstance::Unbound), [false, true, true, true]);
    }

    #[test]
    fn a_write_may_follow_another_or_itself() {
        let follows = |text| {
            let case = sm::FLOW.read_program(text).unwrap();
            Circumstance::Repeated.may_hold(&case, &|part| part.role() == Role::Write)
        };
        let texts = ["read (x); write (x)", "write (0); write (0)", "repeat write (0) until 1", "read (x); read (y)"];
        assert_eq!(texts.map(follows), [false, true, true, false]);
    }

    #[test]
    fn a_value_is_thrown_away_before_a_semicolon_and_in_a_loop_s_body() {
        let texts =
            ["x := 1", "x := 1; x", "(if true then x := 1 else unit); x", "while false do x := 1", "write (x := 1); x"];
        let used = texts.map(|text| of_an_assignment(Circumstance::ValueUsed, &b::LANGUAGE, text));
        assert_eq!(used, [true, false, false, false, true]);
    }
}
