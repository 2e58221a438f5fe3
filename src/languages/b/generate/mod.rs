//! A type-directed generator for B. Each expression is made to have a chosen type, so that nearly all programs have
//! a meaning, and what they compute is written out so that a fault shows.

mod dense;
mod expressions;
mod forms;
mod procedures;
mod side_effects;

use self::forms::Form;
use super::Exp;
use crate::generate::{Choices, Config, Goal, Numbers};
use crate::term::{Case, ConstructorSet};
use crate::value::{Name, pool};

#[derive(Clone, Copy, PartialEq)]
enum Type {
    Int,
    Bool,
    Unit,
    /// An index into the case's layouts.
    Record(u8),
}

/// The forms that a case may go without, so that the rest are met more densely.
const OPTIONAL: u64 = 1 << Form::Mul as u8
    | 1 << Form::Div as u8
    | 1 << Form::While as u8
    | 1 << Form::Record as u8
    | 1 << Form::LetF as u8
    | 1 << Form::CallR as u8
    | 1 << Form::Sub as u8
    | 1 << Form::Not as u8;

/// A program is kept to about this many evaluations of any one part.
const MOST_TURNS: u32 = 48;

#[derive(Clone, Copy)]
struct Binding {
    name: Name,
    meaning: Meaning,
}

#[derive(Clone, Copy)]
enum Meaning {
    /// A `locked` variable counts a loop or a recursion down, so nothing else may assign it.
    Variable {
        of: Type,
        locked: bool,
    },
    Procedure(procedures::Signature),
}

struct Generator<'data> {
    choices: Choices<'data>,
    numbers: Numbers,
    without: ConstructorSet,
    portable: bool,
    scope: Vec<Binding>,
    /// How many bindings in the scope are procedures.
    procedures: usize,
    /// The fields of each type of record.
    layouts: Vec<Vec<(Name, Type)>>,
    /// How many names variables are drawn from. Few names mean much shadowing.
    names: usize,
    /// At most how often the code now being made will run.
    turns: u32,
    /// The most `turns` met since this was last reset, which is what a call of the procedure being made costs.
    peak: u32,
    /// Where in the scope the variable read last is.
    last_read: usize,
    /// Whether the program is dense, and how many constants it has had if so.
    dense: bool,
    constants: i64,
    /// How many more procedures are to be defined as the body of another.
    nests: u8,
    /// How many expressions to go until the one that is given no meaning.
    undefined_in: Option<usize>,
}

pub(super) fn program(choices: &mut Choices<'_>, config: &Config) -> Case<Exp> {
    let size = choices.nodes() * 3 / 4;
    let (dropped, numbers) = (choices.word(), Numbers::new(choices, config));
    let dropped = if dropped >> 63 == 1 { dropped & (dropped >> 24) & OPTIONAL } else { 0 };
    let mut generator = Generator {
        numbers,
        without: config.without | dropped.into(),
        portable: config.portable || !choices.one_in(8),
        scope: Vec::with_capacity(16),
        procedures: 0,
        layouts: Vec::new(),
        names: choices.pick(&[2, 3, 3, 5]),
        turns: 1,
        peak: 1,
        last_read: usize::MAX,
        dense: false,
        constants: 0,
        nests: choices.pick(&[0, 0, 0, 0, 1, 2, 3, 4]) * u8::from(size >= 12),
        undefined_in: (config.goal == Goal::GetStuck).then(|| choices.below(size / 3 + 1)),
        choices: choices.clone(),
    };
    let may_be_dense = config.goal != Goal::GetStuck && (6..60).contains(&size) && generator.has(&dense::NEEDS);
    generator.dense = may_be_dense && generator.choices.byte() >= 128;
    generator.invent_layouts();
    let of = generator.some_type();
    let special = generator.choices.below(256);
    let program = match special {
        _ if generator.dense => generator.dense_let(Type::Int, size.max(10) + 6),
        248.. if config.goal == Goal::HaltOrLoop => generator.endless(size),
        243..248 => generator.deep_recursion().unwrap_or_else(|| generator.expression(of, size)),
        240..243 => generator.long_loop().unwrap_or_else(|| generator.expression(of, size)),
        _ => generator.prologue(of, size),
    };
    *choices = generator.choices;
    Case::new(program)
}

impl Generator<'_> {
    #[inline]
    fn has(&self, forms: &[Form]) -> bool {
        forms.iter().all(|form| !self.without.contains_bit(*form as u8))
    }

    fn invent_layouts(&mut self) {
        if self.dense {
            let wanted = self.has(&[Form::Record]) && self.choices.one_in(2);
            let fields = (3..4 + self.choices.below(2)).map(|index| (pool::name(index), Type::Int));
            self.layouts.extend(wanted.then(|| fields.collect()));
            return;
        }
        for _ in 0..if self.has(&[Form::Record]) { self.choices.pick(&[1, 0, 1, 2]) } else { 0 } {
            // Fields are named like variables as often as not.
            let first = self.choices.pick(&[3, 0]);
            let mut fields: Vec<_> =
                (0..1 + self.choices.below(3)).map(|index| (pool::name(first + index), self.some_type())).collect();
            if self.choices.one_in(2) {
                fields.reverse();
            }
            self.layouts.push(fields);
        }
    }

    fn some_type(&mut self) -> Type {
        let number = if self.has(&[Form::Num]) { Type::Int } else { Type::Bool };
        let record = Type::Record(self.choices.below(self.layouts.len()) as u8);
        let record = if self.layouts.is_empty() { number } else { record };
        let types =
            if self.dense { [number, record, record, record] } else { [number, Type::Bool, Type::Unit, record] };
        types[self.choices.pick(&[0, 0, 0, 0, 0, 0, 1, 1, 2, 3, 3, 3])]
    }

    fn variable_name(&mut self) -> Name {
        match self.choices.byte() {
            0..248 => pool::name(self.choices.below(self.names)),
            _ => pool::name(pool::PLAIN_COUNT + self.choices.below(pool::CONFUSABLE_COUNT)),
        }
    }

    /// A name for a counter, which nothing else is called.
    fn counter_name(&self) -> Name {
        let counters = self
            .scope
            .iter()
            .filter(|binding| matches!(binding.meaning, Meaning::Variable { locked: true, .. }))
            .count();
        pool::name(if counters < 5 { 11 + counters } else { pool::PLAIN_COUNT + pool::CONFUSABLE_COUNT + counters })
    }

    /// A binding that `wanted` accepts and that no later one hides.
    fn find(&mut self, wanted: impl Fn(Meaning) -> bool) -> Option<usize> {
        // Looking only at the newest keeps generation linear.
        let count = self.scope.len().min(24);
        let (first, turn) = (self.scope.len() - count, self.choices.below(count));
        // Gathering a mask, and not stopping at a match, leaves fewer branches to mispredict.
        let (mut found, mut hidden) = (0u64, [0u64; pool::COUNT / 64]);
        for binding in self.scope[first..].iter().rev() {
            let (seen, bit) = (&mut hidden[binding.name.index() / 64], 1 << (binding.name.index() % 64));
            found = found << 1 | u64::from(wanted(binding.meaning) & (*seen & bit == 0));
            *seen |= bit;
        }
        let ahead = found >> turn << turn;
        (found != 0).then(|| first + if ahead == 0 { found } else { ahead }.trailing_zeros() as usize)
    }

    fn readable(&mut self, wanted: Type) -> Option<Name> {
        self.last_read = self.find(|meaning| matches!(meaning, Meaning::Variable { of, .. } if of == wanted))?;
        Some(self.scope[self.last_read].name)
    }

    fn assignable(&mut self, wanted: Type) -> Option<Name> {
        self.last_read =
            self.find(|meaning| matches!(meaning, Meaning::Variable { of, locked: false } if of == wanted))?;
        Some(self.scope[self.last_read].name)
    }

    fn within<T>(&mut self, name: Name, meaning: Meaning, make: impl FnOnce(&mut Self) -> T) -> T {
        let procedures = self.procedures;
        self.procedures += usize::from(matches!(meaning, Meaning::Procedure(_)));
        self.scope.push(Binding { name, meaning });
        let made = make(self);
        self.procedures = procedures;
        self.scope.pop();
        made
    }

    fn repeated<T>(&mut self, times: u32, make: impl FnOnce(&mut Self) -> T) -> T {
        let outer = self.turns;
        self.turns = outer.saturating_mul(times.max(1));
        self.peak = self.peak.max(self.turns);
        let made = make(self);
        self.turns = outer;
        made
    }
}
