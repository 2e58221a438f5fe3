//! A few fragments in a row, with the names that they have in the program, and perhaps a loop round them all.
//!
//! That loop costs a few nodes, and makes every statement of the group a loop's body, and every loop an inner one.

use super::fragment::{DryRun, Fragment, Tree, Variable};
use crate::term::{Case, Grammar, Role, Term};
use crate::value::{Int, Name, pool};

/// A fragment in a program, after others that have taken so many names.
pub(super) struct Placed {
    pub fragment: Fragment,
    pub names_taken: usize,
}

pub(super) type Group = Vec<Placed>;

/// The confusable names are passed over, since some are long and every one is sent to the subject.
pub(super) fn name(number: usize) -> Name {
    pool::name(if number < pool::PLAIN_COUNT { number } else { number + pool::CONFUSABLE_COUNT })
}

/// Statements that run `body` twice, in a loop of this `kind`. `None` if the language lacks some construct.
pub(super) fn twice(grammar: &Grammar, kind: Role, counter: Name, body: &[Term]) -> Option<Vec<Term>> {
    let (x, assign) = (grammar.var(counter)?, |value| grammar.make(Role::Assign, &[Term::Name(counter), value]));
    let with = |operator, n| grammar.make(operator, &[x.clone(), grammar.num(n)?]);
    let body = grammar.sequence([body, &[assign(with(Role::Add, 1)?)?]].concat())?;
    let parts = match kind {
        Role::Repeat => [body, with(Role::Ge, 2)?],
        _ => [with(Role::Lt, 2).or_else(|| with(Role::Le, 1))?, body],
    };
    Some(vec![assign(grammar.num(0)?)?, grammar.make(kind, &parts)?])
}

/// Adds to `case` the state and input of a group, from the start that is `chosen` for each of its fragments.
pub(super) fn add_start<'g>(case: &mut Case<()>, group: &'g Group, chosen: impl Fn(&'g Placed) -> &'g DryRun) {
    let mut second_turn = Vec::new();
    for placed in group {
        let DryRun { start, reads, first_reads, .. } = chosen(placed);
        placed.fragment.bound.iter().for_each(|x| case.state.set(placed.name(*x), start.values[*x].into()));
        case.input.extend(start.input[..*first_reads].iter().copied().map(Int::from));
        second_turn.extend(start.input[*first_reads..*reads].iter().copied().map(Int::from));
    }
    case.input.extend(second_turn);
}

impl Placed {
    fn name(&self, x: Variable) -> Name {
        name(self.names_taken + x)
    }

    /// `None` if the language lacks some construct.
    pub fn translated(&self, grammar: &Grammar, tree: &Tree) -> Option<Term> {
        let (role, parts) = match tree {
            Tree::Num(n) => return grammar.num(*n),
            Tree::Var(x) | Tree::Probe(x) => return grammar.var(self.name(*x)),
            Tree::Node(role, parts) => (*role, parts),
        };
        let field = |(at, part): (usize, &Tree)| match (role, at, part) {
            (Role::Assign | Role::Read, 0, Tree::Var(x)) => Some(Term::Name(self.name(*x))),
            _ => self.translated(grammar, part),
        };
        let fields: Vec<Term> = parts.iter().enumerate().map(field).collect::<Option<_>>()?;
        if role == Role::Seq { grammar.sequence(fields) } else { grammar.make(role, &fields) }
    }
}
