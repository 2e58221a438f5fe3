//! Faulty rewrites of statements, written by roles so that any imperative language can have them.

use std::collections::HashMap;

use super::optimiser::constant;
use crate::term::{Kit, Role, Term};
use crate::value::Name;

fn assignment(term: &Term) -> Option<(Name, &Term)> {
    if let (Role::Assign, [Term::Name(x), value]) = term.view() { Some((*x, value)) } else { None }
}

/// The variables that `term` assigns or reads into.
pub(crate) fn written(term: &Term) -> Vec<Name> {
    term.walk()
        .filter(|part| matches!(part.role(), Role::Assign | Role::Read))
        .filter_map(|part| part.names().next())
        .collect()
}

/// Replaces the first two statements of a sequence, if `rule` has something to put in their place.
fn adjacent(kit: &Kit, term: &Term, rule: impl Fn(&Term, &Term) -> Option<Vec<Term>>) -> Option<Term> {
    let (Role::Seq, [first, rest]) = term.view() else { return None };
    let (second, after) =
        if let (Role::Seq, [second, after]) = rest.view() { (second, Some(after)) } else { (rest, None) };
    kit.sequence(rule(first, second)?.into_iter().chain(after.cloned()).collect())
}

/// `x := e1; x := e2` to `x := e2`: always if `CARELESS`, and otherwise when `e2` does not read `x`.
pub(crate) fn dead_store<const CARELESS: bool>(kit: &Kit, term: &Term) -> Option<Term> {
    adjacent(kit, term, |first, second| {
        let ((x, _), (y, value)) = (assignment(first)?, assignment(second)?);
        (x == y && (CARELESS || value.names().all(|name| name != x))).then(|| vec![second.clone()])
    })
}

/// `x := e; y := e` to `x := e; y := x`, though `e` may read `x`.
pub(crate) fn stale_subexpression(kit: &Kit, term: &Term) -> Option<Term> {
    adjacent(kit, term, |first, second| {
        let ((x, earlier), (_, later)) = (assignment(first)?, assignment(second)?);
        (earlier == later && later.size() > 1).then(|| Some(vec![first.clone(), second.with_child(1, kit.var(x)?)]))?
    })
}

/// Moves a constant assignment above its neighbour, minding what that writes but not what it reads.
pub(crate) fn early_constant(kit: &Kit, term: &Term) -> Option<Term> {
    adjacent(kit, term, |first, second| {
        let ((x, _), (y, value)) = (assignment(first)?, assignment(second)?);
        (x != y && constant(value).is_some()).then(|| vec![second.clone(), first.clone()])
    })
}

/// Joins two conditionals with one guard, though the first may change it.
pub(crate) fn joined_conditionals(kit: &Kit, term: &Term) -> Option<Term> {
    adjacent(kit, term, |first, second| {
        let ((Role::If, [guard, yes, no]), (Role::If, [again, more_yes, more_no])) = (first.view(), second.view())
        else {
            return None;
        };
        let both = |a: &Term, b: &Term| kit.sequence(vec![a.clone(), b.clone()]);
        (guard == again)
            .then(|| Some(vec![first.with_children([guard.clone(), both(yes, more_yes)?, both(no, more_no)?])]))?
    })
}

/// Moves a first statement that both branches have above the guard, which it may change.
pub(crate) fn hoisted_prefix(kit: &Kit, term: &Term) -> Option<Term> {
    let (Role::If, [guard, yes, no]) = term.view() else { return None };
    let ((Role::Seq, [first, yes]), (Role::Seq, [again, no])) = (yes.view(), no.view()) else { return None };
    (first == again)
        .then(|| kit.sequence(vec![first.clone(), term.with_children([guard.clone(), yes.clone(), no.clone()])]))?
}

/// `if e then S else S` to `S`, though `e` may be stuck.
pub(crate) fn equal_branches(_: &Kit, term: &Term) -> Option<Term> {
    if let (Role::If, [_, yes, no]) = term.view() { (yes == no).then(|| yes.clone()) } else { None }
}

/// Removes a loop that changes nothing, though it may never end.
pub(crate) fn idle_loop(kit: &Kit, term: &Term) -> Option<Term> {
    let (Role::While, [_, body]) = term.view() else { return None };
    (written(body).is_empty() && !body.contains(Role::Write)).then(|| kit.sequence(Vec::new()))?
}

/// Moves a constant assignment out of the start of a loop, though the loop may not run.
pub(crate) fn hoisted_invariant(kit: &Kit, term: &Term) -> Option<Term> {
    let (Role::While, [guard, body]) = term.view() else { return None };
    let (Role::Seq, [first, rest]) = body.view() else { return None };
    let (x, value) = assignment(first)?;
    let invariant = constant(value).is_some() && !written(rest).contains(&x) && guard.names().all(|name| name != x);
    invariant.then(|| kit.sequence(vec![first.clone(), term.with_child(1, rest.clone())]))?
}

/// Runs a small body twice a turn, without a test between.
pub(crate) fn unrolled_twice(kit: &Kit, term: &Term) -> Option<Term> {
    let (Role::While, [_, body]) = term.view() else { return None };
    (body.size() <= 12).then(|| Some(term.with_child(1, kit.sequence(vec![body.clone(), body.clone()])?)))?
}

/// Tests at the bottom of a loop only.
pub(crate) fn untested_entry(kit: &Kit, term: &Term) -> Option<Term> {
    let (Role::While, [_, body]) = term.view() else { return None };
    (body.size() <= 40).then(|| kit.sequence(vec![body.clone(), term.clone()]))?
}

/// The way in which propagation forgets to forget.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Lapse {
    /// What held before a loop is trusted in its body.
    LoopBody,
    /// What the first branch leaves is trusted after the conditional.
    Join,
    /// A copy is trusted after its source has changed.
    Copy,
    /// A constant is trusted after a `read`.
    Read,
}

/// Propagates constants and copies, rightly but for one `lapse`.
pub(crate) fn propagated(program: &Term, lapse: Lapse) -> Option<Term> {
    Some(Facts { known: HashMap::new(), lapse }.propagate(program))
}

#[derive(Clone)]
struct Facts {
    known: HashMap<Name, Term>,
    lapse: Lapse,
}

impl Facts {
    fn forget(&mut self, changed: &[Name]) {
        let lapse = self.lapse;
        self.known.retain(|x, value| {
            !changed.contains(x) && (lapse == Lapse::Copy || value.names().all(|y| !changed.contains(&y)))
        });
    }

    fn apply(&self, e: &Term) -> Term {
        e.rewrite(&mut |part| {
            if let (Role::Var, [Term::Name(x)]) = part.view() { self.known.get(x).cloned() } else { None }
        })
    }

    fn propagate(&mut self, stmt: &Term) -> Term {
        match stmt.view() {
            (Role::Seq, [first, second]) => stmt.with_children([self.propagate(first), self.propagate(second)]),
            (Role::Assign, [Term::Name(x), value]) => {
                let value = self.apply(value);
                self.forget(&[*x]);
                if value.size() == 1 && value.names().all(|y| y != *x) {
                    self.known.insert(*x, value.clone());
                }
                stmt.with_child(1, value)
            }
            (Role::Write, [value]) => stmt.with_child(0, self.apply(value)),
            (Role::Read, _) if self.lapse == Lapse::Read => stmt.clone(),
            (Role::If, [guard, yes, no]) => {
                let (guard, no) = (self.apply(guard), self.clone().propagate(no));
                let yes = self.propagate(yes);
                if self.lapse != Lapse::Join {
                    self.forget(&written(stmt));
                }
                stmt.with_children([guard, yes, no])
            }
            (Role::While, [_, body]) => {
                let mut inside = self.clone();
                self.forget(&written(body));
                if self.lapse != Lapse::LoopBody {
                    inside = self.clone();
                }
                stmt.with_child(1, inside.propagate(body))
            }
            _ => {
                self.forget(&written(stmt));
                stmt.clone()
            }
        }
    }
}
