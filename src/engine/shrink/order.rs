//! The total order on cases. Because every pass goes by it, every start tends to the same minimum.

use crate::term::{Case, Role, Term};
use crate::value::{Int, Name, Value, pool};

/// Compared field by field.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Rank {
    pub size: usize,
    /// The entries of the state, the input, the stack and lists of names.
    extras: usize,
    /// Sequences nested to the left.
    brackets: usize,
    constructors: Vec<u8>,
    /// So that of two blocks, the later is the longer; and then, false on the stack before true.
    lengths: Vec<usize>,
    /// By magnitude, and the positive first.
    numbers: Vec<(Int, bool)>,
    names: Vec<(usize, usize, &'static str)>,
    labels: Vec<(bool, usize, String)>,
}

/// The names to prefer, best first: `x`, `y`, `z` for variables and `f`, `g`, `h` for procedures, and at last `v0`, `v1`.
pub(super) fn plain_names(for_procedure: bool) -> impl Iterator<Item = Name> {
    let first = if for_procedure { 8 } else { 0 };
    (first..pool::PLAIN_COUNT)
        .chain(0..first)
        .chain(pool::PLAIN_COUNT + pool::CONFUSABLE_COUNT..pool::COUNT)
        .map(pool::name)
}

impl Rank {
    pub fn of(case: &Case<Term>) -> Self {
        // The state goes by order of appearance, so that renaming never makes a case larger.
        let state = super::names::distinct(case).into_iter().filter_map(|name| case.state.get(name));
        let stack = case.stack.iter().rev().filter_map(Value::as_int);
        let numbers = case.program.ints().chain(state).chain(&case.input).chain(stack);
        let mut rank = Self {
            size: case.program.size(),
            extras: case.state.len() + case.input.len() + case.stack.len(),
            brackets: 0,
            constructors: Vec::new(),
            lengths: Vec::new(),
            numbers: numbers.map(|n| (n.abs(), n.is_negative())).collect(),
            names: Vec::new(),
            labels: Vec::new(),
        };
        let procedures = case.program.procedures();
        for part in case.program.walk() {
            match part {
                Term::Node(node) => rank.constructors.push(node.constructor.bit),
                Term::Bool(truth) => rank.constructors.push((*truth).into()),
                Term::Name(name) => rank.add_name(*name, procedures.contains(name)),
                Term::Label(label) => {
                    let text = label.to_string();
                    rank.labels.push((!text.starts_with('L'), text.len(), text));
                }
                Term::List(items) => {
                    rank.extras += items.iter().filter(|item| item.size() == 0).count();
                    rank.lengths.push(items.len());
                }
                Term::Int(_) | Term::Tuple(_) => {}
            }
            rank.brackets += usize::from(matches!(part.view(), (Role::Seq, [first, _]) if first.role() == Role::Seq));
        }
        case.state.iter().for_each(|(name, _)| rank.add_name(name, false));
        rank.lengths.extend(case.stack.iter().map(|value| usize::from(*value == Value::from(true))));
        if let Some(jump) = case.jump {
            rank.constructors.push(jump.when.into());
            rank.numbers.push((Int::from(jump.offset).abs(), jump.offset < 0));
        }
        rank
    }

    fn add_name(&mut self, name: Name, is_procedure: bool) {
        let place = plain_names(is_procedure).position(|plain| plain == name).unwrap_or(usize::MAX);
        self.names.push((place, name.as_str().len(), name.as_str()));
    }
}
