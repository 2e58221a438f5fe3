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
    /// The variables of the state that have been given a value.
    bound: FxHashSet<Name>,
    /// The members of `bound`, oldest first.
    order: Vec<Name>,
    /// The names that the program itself binds here, which hide those of the state.
    declared: Vec<Name>,
    needed: Vec<Name>,
}

impl Scope {
    fn visit(&mut self, term: &Term) {
        match term.view() {
            (Role::Var, [Term::Name(x)]) if !self.bound.contains(x) && !self.declared.contains(x) => {
                self.needed.push(*x);
                self.bound.insert(*x);
            }
            (Role::Assign | Role::Read, [Term::Name(x), value @ ..]) => {
                value.iter().for_each(|value| self.visit(value));
                if !self.declared.contains(x) {
                    self.bind(*x);
                }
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
            // A sequence or a list is one block.
            (role, parts) if role == Role::Seq || term.constructor().is_none() => {
                parts.iter().for_each(|part| self.visit(part));
            }
            _ => {
                for (field, part) in term.children().iter().enumerate() {
                    self.block(term.bound_in(Some(field)), part);
                }
                self.declared.extend(term.bound_in(None));
            }
        }
    }

    /// Visits `term` with these `names` bound. What it declares ends with it.
    fn block(&mut self, names: impl IntoIterator<Item = Name>, term: &Term) {
        let outer = self.declared.len();
        self.declared.extend(names);
        self.visit(term);
        self.declared.truncate(outer);
    }

    fn bind(&mut self, x: Name) {
        if self.bound.insert(x) {
            self.order.push(x);
        }
    }

    /// Visits code that may not run, and returns what it would bind.
    fn branch(&mut self, term: &Term) -> FxHashSet<Name> {
        let outer = self.order.len();
        self.block([], term);
        self.order.drain(outer..).filter(|x| self.bound.remove(x)).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::term::{Syntax, syntax};

    syntax! {
        enum Code ("a statement") {
            Use(x: Name) = "Use" as Var,
            Declare(x: Name, value: Box<Code>) = "Declare" as Other [binds(x after)],
            Block(body: Vec<Code>) = "Block" as Other,
            Function(f: Name, parameters: Vec<(Name, bool)>, body: Box<Code>) = "Function" as Other
                [defines(f, parameters), binds(parameters in body), binds(f after)],
        }
    }

    fn needs(body: &[Code]) -> Vec<&'static str> {
        needed(&Code::Block(body.into()).to_term()).into_iter().map(|name| name.as_str()).collect()
    }

    #[test]
    fn a_declaration_lasts_from_its_end_to_that_of_its_block() {
        let [x, y] = ["x", "y"].map(|name| Code::Use(name.into()));
        let declare = Code::Declare("x".into(), y.into());
        assert_eq!(needs(&[declare.clone(), Code::Block(vec![x.clone()])]), ["y"]);
        assert_eq!(needs(&[Code::Block(vec![declare]), x.clone()]), ["y", "x"]);
        assert_eq!(needs(&[Code::Declare("x".into(), x.into())]), ["x"]);
    }

    #[test]
    fn parameters_are_bound_in_the_body_only() {
        let [f, x] = ["f", "x"].map(|name| Code::Use(name.into()));
        let function = Code::Function("f".into(), vec![("x".into(), true)], x.clone().into());
        assert!(needs(&[function.clone(), f]).is_empty());
        assert_eq!(function.to_term().procedure(), Some(("f".into(), 1)));
        assert_eq!(needs(&[function, x]), ["x"]);
    }
}
