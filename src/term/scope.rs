//! Which variables a statement or expression needs from its state.

use rustc_hash::FxHashSet;

use super::{Role, Term};
use crate::value::Name;

/// The variables that some path reads before binding them. A case is well-scoped if its state binds them all.
pub(crate) fn needed(program: &Term) -> Vec<Name> {
    let mut scope = Scope::default();
    scope.visit(program);
    scope.needed
}

#[derive(Default)]
struct Scope {
    bound: FxHashSet<Name>,
    /// The members of `bound`, oldest first.
    order: Vec<Name>,
    needed: Vec<Name>,
}

impl Scope {
    fn visit(&mut self, term: &Term) {
        match term.view() {
            (Role::Var, [Term::Name(x)]) if !self.bound.contains(x) => {
                self.needed.push(*x);
                self.bound.insert(*x);
            }
            (Role::Assign | Role::Read, [Term::Name(x), value @ ..]) => {
                value.iter().for_each(|value| self.visit(value));
                self.bind(*x);
            }
            (Role::If, [guard, yes, no]) => {
                self.visit(guard);
                let (by_yes, by_no) = (self.branch(yes), self.branch(no));
                by_yes.intersection(&by_no).for_each(|x| self.bind(*x));
            }
            (Role::While, [guard, body]) => {
                self.visit(guard);
                self.branch(body);
            }
            (Role::Let, [Term::Name(x), value, body]) => {
                self.visit(value);
                let outer = self.order.len();
                self.bind(*x);
                self.visit(body);
                self.leave(outer);
            }
            _ => term.children().iter().for_each(|child| self.visit(child)),
        }
    }

    fn bind(&mut self, x: Name) {
        if self.bound.insert(x) {
            self.order.push(x);
        }
    }

    /// Visits code that may not run, and returns what it would bind.
    fn branch(&mut self, term: &Term) -> FxHashSet<Name> {
        let outer = self.order.len();
        self.visit(term);
        self.leave(outer)
    }

    fn leave(&mut self, outer: usize) -> FxHashSet<Name> {
        self.order.drain(outer..).filter(|x| self.bound.remove(x)).collect()
    }
}
