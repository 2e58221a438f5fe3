//! The variables and functions that the code being made can use, and the names of new ones.

use super::Generator;
use super::functions::Signature;
use crate::languages::proc::{Feature, Restriction, Shadowing, Type};
use crate::value::{Name, pool};

/// Variables take the first few plain names again and again, so that they clash.
const FEW_NAMES: usize = 8;
/// The first of the pool's numbered names.
const NUMBERED: usize = pool::PLAIN_COUNT + pool::CONFUSABLE_COUNT;

#[derive(Clone)]
pub(super) struct Entry {
    pub name: Name,
    pub meaning: Meaning,
    /// How many blocks and functions it is inside.
    block: usize,
    function: usize,
    used_at: usize,
    is_hidden: bool,
}

#[derive(Clone)]
pub(super) enum Meaning {
    Variable(Variable),
    Function(Signature),
}

#[derive(Clone)]
pub(super) struct Variable {
    pub of: Type,
    pub freedom: Freedom,
    pub is_global: bool,
    /// The least and the greatest value of a counter, within its loop.
    pub range: Option<(i64, i64)>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Freedom {
    Assignable,
    /// It keeps its first value, so any nested function can use it.
    Constant,
    /// Only its loop or its recursion changes it, and no nested function uses it.
    Counter,
    /// A variable of the state, which no function can see.
    State,
}

/// The innermost block.
#[derive(Clone, Copy)]
pub(super) struct Block {
    pub depth: usize,
    pub opened_at: usize,
    pub is_outermost: bool,
    /// Whether it may have declarations at all, and whether a statement has come yet.
    pub is_scope: bool,
    pub has_acted: bool,
    pub may_break: bool,
    pub may_continue: bool,
    /// At most how often it runs in one call of its function.
    pub turns: usize,
    /// Whether the function's fuel is known to be above zero here.
    pub has_fuel: bool,
    /// The counter of its loop, if no step of that counter comes later in it.
    pub hideable: Option<Name>,
}

impl Block {
    pub fn outermost(depth: usize) -> Self {
        let (may_break, may_continue, has_acted, has_fuel) = (false, false, false, false);
        Self {
            depth,
            opened_at: 0,
            is_outermost: true,
            is_scope: true,
            has_acted,
            may_break,
            may_continue,
            turns: 1,
            has_fuel,
            hideable: None,
        }
    }
}

impl Variable {
    pub fn local(of: Type, freedom: Freedom) -> Self {
        Self { of, freedom, is_global: false, range: None }
    }
}

impl Generator<'_, '_> {
    /// Makes something inside `block`, whose declarations end with it.
    pub(super) fn within<T>(&mut self, block: Block, make: impl FnOnce(&mut Self) -> T) -> T {
        self.clock += 1;
        let (names, seen) = (self.scope.len(), std::mem::take(&mut self.seen));
        let outer = std::mem::replace(&mut self.block, Block { opened_at: self.clock, ..block });
        let made = make(self);
        self.forget(names);
        (self.block, self.seen) = (outer, seen);
        made
    }

    /// Keeps only the first so many names.
    pub(super) fn forget(&mut self, names: usize) {
        for ended in self.scope.split_off(names) {
            self.entry(ended.name).into_iter().for_each(|it| it.is_hidden = false);
            self.seen.clear();
        }
    }

    /// A block inside the current one.
    pub(super) fn inner(&self) -> Block {
        let is_scope = self.is_on(Feature::Scopes) && self.allows(super::table::BLOCK.get());
        Block {
            depth: self.block.depth + 1,
            is_outermost: false,
            is_scope,
            has_acted: false,
            hideable: None,
            ..self.block
        }
    }

    pub(super) fn bind(&mut self, name: Name, meaning: Meaning) {
        self.scope.iter_mut().filter(|it| it.name == name).for_each(|it| it.is_hidden = true);
        let (block, function) = (self.block.depth, self.function.depth);
        self.scope.push(Entry { name, meaning, block, function, used_at: 0, is_hidden: false });
        self.seen.clear();
    }

    /// The variables that can be named here, the latest last.
    pub(super) fn variables(&self) -> impl Iterator<Item = (Name, &Variable)> {
        self.scope.iter().filter(|entry| !entry.is_hidden).filter_map(|entry| {
            let Meaning::Variable(variable) = &entry.meaning else { return None };
            let may_capture = match variable.freedom {
                Freedom::Assignable => !self.demands(Restriction::ConstantCaptures),
                Freedom::Constant => true,
                Freedom::Counter | Freedom::State => false,
            };
            (entry.function == self.function.depth || variable.is_global || may_capture)
                .then_some((entry.name, variable))
        })
    }

    /// The variables that the current block has declared.
    pub(super) fn own_variables(&self) -> Vec<(Name, Type)> {
        let own =
            |name: &Name| self.scope.iter().rfind(|it| it.name == *name).is_some_and(|it| it.block == self.block.depth);
        self.variables().filter(|(name, _)| own(name)).map(|(name, variable)| (name, variable.of.clone())).collect()
    }

    pub(super) fn signatures(&self) -> impl Iterator<Item = (Name, &Signature)> {
        self.scope
            .iter()
            .filter_map(|it| if let Meaning::Function(f) = &it.meaning { Some((it.name, f)) } else { None })
    }

    pub(super) fn entry(&mut self, name: Name) -> Option<&mut Entry> {
        self.scope.iter_mut().rfind(|entry| entry.name == name)
    }

    pub(super) fn note_use(&mut self, name: Name) {
        self.clock += 1;
        let now = self.clock;
        self.entry(name).into_iter().for_each(|entry| entry.used_at = now);
    }

    /// A name for a variable whose first value was made `since` then. Where it may, it often hides another.
    pub(super) fn variable_name(&mut self, since: usize) -> Name {
        let may_hide = |entry: &&Entry| {
            let Meaning::Variable(variable) = &entry.meaning else { return false };
            let is_unused = entry.used_at < self.block.opened_at;
            let is_allowed = match self.dialect.rules.shadowing {
                Shadowing::None => false,
                Shadowing::Globals => variable.is_global && is_unused,
                Shadowing::Blocks => is_unused,
                Shadowing::Anywhere => entry.used_at <= since,
            };
            let is_spare =
                self.block.hideable == Some(entry.name) && self.dialect.rules.shadowing == Shadowing::Anywhere;
            let is_needed = matches!(variable.freedom, Freedom::Counter | Freedom::State) && !is_spare
                || self.function.fuel.is_some_and(|fuel| fuel.name == entry.name);
            is_allowed && !is_needed && !entry.is_hidden && entry.block < self.block.depth
        };
        let hideable: Vec<Name> = self.scope.iter().filter(may_hide).map(|entry| entry.name).collect();
        if self.is_on(Feature::Scopes)
            && self.choices.percent(55)
            && let Some(name) = self.any_of(&hideable)
        {
            return name;
        }
        let few = if self.has_confusable_names { pool::PLAIN_COUNT..NUMBERED } else { 0..FEW_NAMES };
        let is_free = |name: &Name| self.scope.iter().all(|entry| entry.name != *name);
        few.map(pool::name).find(is_free).unwrap_or_else(|| self.unique_name())
    }

    /// A name that nothing else in the program has.
    pub(super) fn unique_name(&mut self) -> Name {
        self.unique_names += 1;
        let number = FEW_NAMES + self.unique_names - 1;
        pool::name(if number < pool::PLAIN_COUNT { number } else { number + pool::CONFUSABLE_COUNT })
    }
}
