//! What operands read, write and print, for languages that leave their order open.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::memory::Place;
use crate::languages::proc::{Logic, Order, Rules};
use crate::value::Name;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Target {
    State(Name),
    Slot(usize),
    /// The input and the output.
    Console,
}

#[derive(Clone, Copy)]
struct Effect {
    target: Target,
    writes: bool,
    /// How many calls were under way.
    calls: usize,
}

/// The effects of the operands that are being watched, in order.
pub(super) struct Effects {
    /// Whether the dialect leaves any order open. If not, nothing is kept.
    is_needed: bool,
    log: Vec<Effect>,
    watchers: usize,
    pub calls: usize,
}

impl Effects {
    pub fn new(rules: &Rules) -> Self {
        let is_needed = [rules.order, rules.store_order].contains(&Order::Open) || rules.logic == Logic::Open;
        Self { is_needed, log: Vec::new(), watchers: 0, calls: 0 }
    }

    pub fn note(&mut self, place: &Place<'_>, writes: bool) {
        self.add(target(place), writes);
    }

    pub fn note_console(&mut self) {
        self.add(Target::Console, true);
    }

    fn add(&mut self, target: Target, writes: bool) {
        if self.is_needed && self.watchers > 0 {
            self.log.push(Effect { target, writes, calls: self.calls });
        }
    }

    /// Starts to keep effects, until `release`. Gives the first position.
    pub fn watch(&mut self) -> usize {
        self.watchers += 1;
        self.now()
    }

    pub fn release(&mut self) {
        self.watchers -= 1;
        if self.watchers == 0 {
            self.log.clear();
        }
    }

    pub fn now(&self) -> usize {
        self.log.len()
    }

    /// Drops the writes `since` then, which filled new places. No other operand can reach those unless an older place is
    /// written too. Keeping them would take most of the time and memory of a program with large arrays.
    pub fn forget_writes(&mut self, since: usize) {
        self.log.extract_if(since.., |it| it.writes).for_each(drop);
    }

    /// Whether one of the two writes something that the other reads or writes.
    pub fn conflict(&self, first: Range<usize>, second: Range<usize>) -> bool {
        // One side is often a call with thousands of effects, and the other a variable.
        let (few, many) = if first.len() <= second.len() { (first, second) } else { (second, first) };
        let mut is_written = FxHashMap::<Target, bool>::default();
        self.log[few].iter().for_each(|it| *is_written.entry(it.target).or_default() |= it.writes);
        let clashes = |it: &Effect| is_written.get(&it.target).is_some_and(|written| *written || it.writes);
        !is_written.is_empty() && self.log[many].iter().any(clashes)
    }

    /// Whether `place` has been written `since` then outside any further call, as in `x = x++`.
    pub fn has_stepped(&self, place: &Place<'_>, since: usize) -> bool {
        self.log[since..].iter().any(|it| it.writes && it.calls == self.calls && it.target == target(place))
    }

    /// Whether anything has been written `since` then, but for the slots from `first_new` on.
    pub fn has_written(&self, since: usize, first_new: usize) -> bool {
        self.log[since..].iter().any(|it| it.writes && !matches!(it.target, Target::Slot(id) if id >= first_new))
    }
}

fn target(place: &Place<'_>) -> Target {
    match place {
        Place::State(x) => Target::State(*x),
        Place::Declared(slot) => Target::Slot(slot.id),
    }
}
