//! Which names are declared, which may be hidden, and which variables surely have a value.

use super::{Checked, Checker, ensure};
use crate::languages::proc::{Form, Restriction, Shadowing, Type};
use crate::value::Name;

pub(super) struct Binding<'p> {
    name: Name,
    pub meaning: Meaning<'p>,
    /// How many blocks and functions it is inside.
    block: usize,
    function: usize,
    /// The time of its last use.
    used_at: usize,
    is_assigned: bool,
    is_captured: bool,
}

#[derive(Clone, Copy)]
pub(super) enum Meaning<'p> {
    Variable(&'p Type, Storage),
    Function(Signature<'p>),
    Record(&'p [(Name, Type)]),
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Storage {
    Global,
    Local,
    /// A local that has no value until it is assigned.
    Unset,
    /// Declared in the head of a `For`. Languages differ on whether each turn has its own.
    Head,
    /// That of a `Count`, which only the loop changes.
    Counter,
}

#[derive(Clone, Copy)]
pub(super) struct Signature<'p> {
    pub parameters: &'p [(Name, Type)],
    pub result: &'p Type,
    pub is_nested: bool,
}

/// A variable that surely has a value: one of the state, or the binding at this place in the scope.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Assigned {
    State(Name),
    Declared(usize),
}

impl<'p> Checker<'p, '_> {
    /// Checks something in a scope of its own.
    pub(super) fn in_block<T>(&mut self, check: impl FnOnce(&mut Self) -> Checked<T>) -> Checked<T> {
        let outer = self.scope.len();
        self.clock += 1;
        self.blocks.push(self.clock);
        let checked = check(self);
        self.blocks.pop();
        self.scope.truncate(outer);
        self.assigned.retain(|it| !matches!(it, Assigned::Declared(at) if *at >= outer));
        checked
    }

    /// Checks code that may not run, and gives what it would assign too.
    pub(super) fn perhaps<T>(&mut self, check: impl FnOnce(&mut Self) -> Checked<T>) -> Checked<(T, Vec<Assigned>)> {
        let before = self.assigned.len();
        let checked = check(self)?;
        Ok((checked, self.assigned.split_off(before)))
    }

    fn position(&self, name: Name) -> Option<usize> {
        self.scope.iter().rposition(|binding| binding.name == name)
    }

    pub(super) fn meaning(&self, name: Name) -> Option<Meaning<'p>> {
        self.position(name).map(|at| self.scope[at].meaning)
    }

    /// `since` is the time from which the new name counts, which is before its first value is computed.
    pub(super) fn declare(&mut self, name: Name, meaning: Meaning<'p>, since: usize) -> Checked {
        if let Some(hidden) = self.position(name).map(|at| &self.scope[at]) {
            ensure(hidden.block < self.blocks.len(), "a name is declared twice in one block")?;
            let (Meaning::Variable(_, storage), Meaning::Variable(_, new)) = (hidden.meaning, meaning) else {
                return Err("a function or a record has the name of something else");
            };
            let opened = self.blocks.last().copied().unwrap_or(0);
            let may_hide = match self.dialect.rules.shadowing {
                // Without blocks, a counter is a variable of its whole function.
                _ if new == Storage::Counter && !self.dialect.has(Form::Block) => false,
                Shadowing::None => false,
                Shadowing::Globals => storage == Storage::Global && hidden.used_at < opened,
                Shadowing::Blocks => hidden.used_at < opened,
                Shadowing::Anywhere => hidden.used_at <= since,
            };
            ensure(may_hide, "a declaration hides a variable that it may not hide")?;
        }
        if self.functions.is_empty() {
            ensure(!self.facts.state.contains(&name), "a name is both declared and a variable of the state")?;
            self.declared_in_main.insert(name);
        }
        let (block, function) = (self.blocks.len(), self.functions.len());
        self.scope.push(Binding { name, meaning, block, function, used_at: 0, is_assigned: false, is_captured: false });
        self.facts.most_names = self.facts.most_names.max(self.scope.len());
        Ok(())
    }

    /// The type of a variable that is read, assigned, or both.
    pub(super) fn variable(&mut self, name: Name, reads: bool, assigns: bool) -> Checked<&'p Type> {
        let Some(at) = self.position(name) else { return self.state_variable(name, reads) };
        self.clock += 1;
        let binding = &mut self.scope[at];
        let Meaning::Variable(of, storage) = binding.meaning else { return Err("a variable is needed") };
        let is_outer = binding.function < self.functions.len();
        binding.used_at = self.clock;
        binding.is_assigned |= assigns;
        binding.is_captured |= is_outer && storage != Storage::Global;

        ensure(!assigns || storage != Storage::Counter, "the counter of a loop is assigned")?;
        let is_of_a_loop = matches!(storage, Storage::Head | Storage::Counter);
        ensure(!binding.is_captured || !is_of_a_loop, "a function uses the counter of a loop outside it")?;
        let is_constant = !binding.is_assigned && storage != Storage::Unset;
        let needs_constant = binding.is_captured && self.dialect.demands(Restriction::ConstantCaptures);
        ensure(is_constant || !needs_constant, "a function uses an outer variable that changes")?;

        if let Some(function) = self.functions.last().filter(|_| is_outer && assigns) {
            let (outer, entry) = (self.facts.outer.entry(function.address).or_default(), (name, binding.function == 0));
            outer.extend((!outer.contains(&entry)).then_some(entry));
        }
        if storage == Storage::Unset && !is_outer && !self.assigned.contains(&Assigned::Declared(at)) {
            ensure(!reads, "a variable may be read before it has a value")?;
            self.assigned.push(Assigned::Declared(at));
        }
        Ok(of)
    }

    fn state_variable(&mut self, name: Name, reads: bool) -> Checked<&'p Type> {
        ensure(self.functions.is_empty(), "a function uses a variable that is not declared")?;
        if !self.facts.state.contains(&name) {
            ensure(!self.declared_in_main.contains(&name), "a variable is used outside its scope")?;
            self.facts.state.push(name);
        }
        if !self.assigned.contains(&Assigned::State(name)) && !self.facts.needed.contains(&name) {
            if reads { self.facts.needed.push(name) } else { self.assigned.push(Assigned::State(name)) }
        }
        Ok(&Type::Int)
    }

    /// Whether any of these names has been declared in the innermost block.
    pub(super) fn declares_any(&self, mut names: impl Iterator<Item = Name>) -> bool {
        names.any(|name| self.position(name).is_some_and(|at| self.scope[at].block == self.blocks.len()))
    }
}
