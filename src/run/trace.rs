//! A record of a run, step by step.

use crate::value::{Int, Name, State, Value};

/// A trace stops growing past either of these, and says so.
const MOST_EVENTS: usize = 100_000;
const MOST_WEIGHT: usize = 20_000_000;

/// Something written, on which a source program and its code can be compared.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Effect {
    Store(Name, Int),
    Output(Int),
}

/// One rule applied, or one instruction executed.
#[derive(Clone, Debug, Default)]
pub(crate) struct Event {
    /// The depth in the derivation tree.
    pub depth: usize,
    pub rule: &'static str,
    /// The statement or the instruction.
    pub text: String,
    /// The instruction's number.
    pub at: Option<usize>,
    /// The code that remains, for a machine whose configurations hold it.
    pub rest: Option<String>,
    pub state: State,
    pub stack: Vec<Value>,
    pub effect: Option<Effect>,
    /// Whether it is a judgement that takes no step of its own, as that of a sequence.
    pub only_joins: bool,
    /// Whether the judgement is about a value, and not about a state.
    pub evaluates: bool,
    /// The right-hand side of a big-step judgement, once it is known.
    pub result: Option<String>,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Trace {
    pub events: Vec<Event>,
    pub truncated: bool,
    weight: usize,
    /// The judgements not yet concluded, each with the premises that it still awaits.
    open: Vec<(usize, u8)>,
}

impl Trace {
    /// Adds an event, unless the trace is full.
    pub(super) fn push(&mut self, event: impl FnOnce() -> Event) -> Option<usize> {
        self.truncated |= self.events.len() >= MOST_EVENTS || self.weight > MOST_WEIGHT;
        if self.truncated {
            return None;
        }
        let event = Event { depth: self.open.len(), ..event() };
        let values = event.state.unsorted().map(|(_, n)| n).chain(event.stack.iter().filter_map(Value::as_int));
        self.weight += values.map(|n| 16 + n.width() as usize / 3).sum::<usize>();
        self.weight += event.text.len() + event.rest.as_ref().map_or(0, String::len);
        self.events.push(event);
        Some(self.events.len() - 1)
    }

    /// Adds a judgement that the next `premises` judgements justify.
    pub(super) fn derive(&mut self, premises: u8, state: &State, event: impl FnOnce() -> Event) {
        self.conclude(state);
        if let Some(index) = self.push(event) {
            if let Some((_, awaited)) = self.open.last_mut() {
                *awaited -= 1;
            }
            self.open.push((index, premises));
        }
    }

    /// Ends, in `state`, every judgement that has all its premises.
    pub(super) fn conclude(&mut self, state: &State) {
        while let Some(&(index, 0)) = self.open.last().filter(|_| !self.truncated) {
            self.open.pop();
            let result = state.to_string();
            self.weight += result.len();
            self.truncated = self.weight > MOST_WEIGHT;
            self.events[index].result = Some(result);
        }
    }

    /// Opens a judgement whose rule is known only once its premises are derived.
    pub fn enter(&mut self, text: impl FnOnce() -> String) {
        if let Some(index) = self.push(|| Event { text: text(), evaluates: true, ..Event::default() }) {
            self.open.push((index, u8::MAX));
        }
    }

    pub fn leave(&mut self, rule: &'static str, value: &Value) {
        if let Some((index, _)) = self.open.pop().filter(|_| !self.truncated) {
            self.events[index].rule = rule;
            self.events[index].result = Some(value.to_string());
        }
    }

    pub(super) fn attach(&mut self, effect: Effect) {
        if self.truncated {
            return;
        }
        match self.events.last_mut() {
            Some(last) if last.result.is_none() && last.effect.is_none() => last.effect = Some(effect),
            // The judgement that writes began before its premises, so the write is an event of its own.
            _ => drop(self.push(|| Event { effect: Some(effect), ..Event::default() })),
        }
    }
}
