//! One fragment of a packed program: an expression or a few statements, and the starts to run it from.
//!
//! A start is a state and an input. The weights in this module were fitted so that many different faults are each hit
//! now and then; docs/generator.md says how to measure a change to them.

mod dry_run;
mod enumeration;
mod expressions;
mod loops;
mod probes;
mod reuse;
mod search;
mod statements;
mod tree;

pub(super) use self::dry_run::DryRun;
use self::reuse::Parts;
use self::search::Starts;
pub(super) use self::tree::{Tree, VARIABLES, Variable};
use crate::generate::Choices;
use crate::term::{Role, Roles};

/// What the fragments of one program may use.
#[derive(Clone, Copy)]
pub(super) struct Style {
    pub roles: Roles,
    /// Whether conditions are integers, so that every operator can be used anywhere.
    pub untyped: bool,
    /// The width that every value must fit.
    pub bits: u32,
    /// The power of two that some constants are at or beside, if any are.
    pub edge: Option<u32>,
    /// Whether the final state goes unseen, so that all results must be written.
    pub writes_all: bool,
}

#[derive(Clone, Copy)]
pub(super) enum Kind {
    /// The expression that has this number among those with so many operators.
    Expression(usize, u64),
    /// The same for a run of so many statements.
    Statements(usize, u64),
    Random,
}

pub(super) struct Fragment {
    pub block: Tree,
    /// How many variables it has, and those that the state must bind. The others only hold results.
    pub variables: usize,
    pub bound: Vec<Variable>,
    pub starts: Starts,
}

impl Fragment {
    /// `None` if no start is found on which it halts.
    pub fn new(choices: &mut Choices<'_>, style: Style, kind: Kind) -> Option<Self> {
        let mut builder = Builder { choices, style, parts: Parts::default() };
        let made = match kind {
            Kind::Expression(operators, number) => builder.enumerated_expression(operators, number),
            Kind::Statements(count, number) => builder.enumerated_statements(count, number),
            Kind::Random => builder.any(),
        };
        let starts = builder.search(&made)?;
        let has_idle_loop = (made.has(Role::While) || made.has(Role::Repeat)) && starts.halting[0].turns == 0;
        if has_idle_loop && builder.choices.percent(85) {
            return None;
        }
        let probed = builder.probed(made, &starts.halting[0].watched);
        let Parts { variables, shared: bound, .. } = builder.parts;
        let results = bound.iter().filter(|_| style.writes_all).map(|x| Tree::node(Role::Write, [Tree::Var(*x)]));
        let block = Tree::block([probed].into_iter().chain(results));
        (variables < VARIABLES).then_some(Self { block, variables, bound, starts })
    }
}

/// Makes one fragment.
struct Builder<'c, 'data> {
    choices: &'c mut Choices<'data>,
    style: Style,
    parts: Parts,
}

/// A weight, and a way to make something.
type Way<'a, B, T> = (u8, &'a dyn Fn(&mut B) -> T);

impl Builder<'_, '_> {
    fn one_way<T, const N: usize>(&mut self, ways: [Way<'_, Self, T>; N]) -> T {
        ways[self.choices.index(ways.map(|(weight, _)| weight))].1(self)
    }

    /// As `one_way`, but often the same way as the last time, so that there are runs of copies or of reads.
    fn by_habit<T, const N: usize>(&mut self, ways: [Way<'_, Self, T>; N]) -> T {
        let habit = self.parts.habit.filter(|_| self.choices.percent(30));
        let way = habit.unwrap_or_else(|| self.choices.index(ways.map(|(weight, _)| weight)));
        self.parts.habit = Some(way);
        ways[way].1(self)
    }

    /// `weight`, if the language has this construct.
    fn needing(&self, role: Role, weight: u8) -> u8 {
        weight * u8::from(self.style.roles.has(role))
    }

    /// The more operators a language has, the more of its faults are in expressions.
    fn any(&mut self) -> Tree {
        let expressions = if self.style.untyped { 40 } else { 17 };
        self.one_way([(expressions, &Self::lone_expression), (70, &Self::few_statements)])
    }
}
