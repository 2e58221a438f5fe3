//! Expressions of a chosen type, with effects in every position.

use super::{Exp, Form, Generator, MOST_TURNS, Meaning, Type, forms};
use crate::value::{Int, Name, pool};

pub(super) fn seq(first: Exp, second: Exp) -> Exp {
    Exp::Seq(first.into(), second.into())
}

pub(super) fn num(n: i64) -> Exp {
    Exp::Num(n.into())
}

impl Generator<'_> {
    /// An expression under a few `let`s, since most of what can go wrong needs a variable or a procedure.
    pub(super) fn prologue(&mut self, of: Type, size: usize) -> Exp {
        let variables_first = self.scope.len() < 2 && !self.choices.one_in(4);
        if size >= 6 && variables_first && self.has(&[Form::LetV]) {
            return self.let_variable(1, size, |this, size| this.prologue(of, size));
        }
        if size >= 10 && self.has(&[Form::LetF]) && self.choices.one_in(2) {
            return self.let_procedure(of, size);
        }
        self.expression(of, size)
    }

    pub(super) fn expression(&mut self, of: Type, size: usize) -> Exp {
        if self.dense {
            return self.dense_expression(of, size);
        }
        if let Some(countdown) = self.undefined_in {
            self.undefined_in = countdown.checked_sub(1);
            if countdown == 0 {
                return self.undefined(of);
            }
        }
        if (size <= 3) & self.choices.one_in(7)
            && let Some(change) = self.change_last_read(of)
        {
            return change;
        }
        if size <= 1 {
            return self.leaf(of);
        }
        let form = self.choices.pick(forms::menu(of, size, !self.layouts.is_empty(), self.procedures > 0));
        let made = if self.has(&[form]) { self.compound(form, of, size) } else { None };
        made.unwrap_or_else(|| self.expression(of, size - 1))
    }

    fn compound(&mut self, form: Form, of: Type, size: usize) -> Option<Exp> {
        let left = 1 + self.choices.below(size - 1);
        let right = size - 1 - left;
        let operands = |this: &mut Self, of| (this.expression(of, left).into(), this.expression(of, right).into());
        let binary = |make: fn(Box<Exp>, Box<Exp>) -> Exp, (e1, e2)| make(e1, e2);
        Some(match form {
            Form::Add => binary(Exp::Add, operands(self, Type::Int)),
            Form::Sub => binary(Exp::Sub, operands(self, Type::Int)),
            Form::Less => binary(Exp::Less, operands(self, Type::Int)),
            // A product of unknowns, repeated, outgrows any budget.
            Form::Mul if self.turns == 1 && self.scope.len() < 3 => binary(Exp::Mul, operands(self, Type::Int)),
            Form::Mul => {
                Exp::Mul(self.expression(Type::Int, left).into(), self.ending_in(&[2, 0, 3, -1], right).into())
            }
            Form::Div => {
                Exp::Div(self.expression(Type::Int, left).into(), self.ending_in(&[2, 1, -2, 3, -1, 7], right).into())
            }
            Form::Equal => {
                let first = self.some_type();
                if self.choices.one_in(4) {
                    // A record is the one value that is not equal to itself.
                    let held = self.find(|it| matches!(it, Meaning::Variable { of: Type::Record(_), .. }));
                    let itself = held.map(|at| Exp::Var(self.scope[at].name)).unwrap_or_else(|| self.leaf(first));
                    return Some(Exp::Equal(itself.clone().into(), itself.into()));
                }
                let second = if self.choices.one_in(2) { self.some_type() } else { first };
                Exp::Equal(self.expression(first, left).into(), self.expression(second, right).into())
            }
            Form::Not => Exp::Not(self.expression(of, size - 1).into()),
            Form::Write => Exp::Write(self.expression(of, size - 1).into()),
            Form::Assign => Exp::Assign(self.assignable(of)?, self.expression(of, size - 1).into()),
            Form::Record => self.record(of, size),
            Form::Field => {
                let (record, field) = self.field_of(of)?;
                Exp::Field(self.expression(record, left.min(right + 1)).into(), field)
            }
            Form::AssignF => {
                let (record, field) = self.field_of(of)?;
                Exp::AssignF(
                    self.expression(record, left.min(right) / 2).into(),
                    field,
                    self.expression(of, right).into(),
                )
            }
            Form::Seq => seq(self.effect(left.min(size * 2 / 3)), self.expression(of, right.max(size / 3))),
            Form::If => {
                let guard = self.expression(Type::Bool, left.min(6));
                let yes = self.choices.below(size - left.min(6));
                Exp::If(
                    guard.into(),
                    self.expression(of, yes).into(),
                    self.expression(of, size - left.min(6) - yes).into(),
                )
            }
            Form::While => self.counted_loop(size)?,
            Form::LetV => self.let_variable(left.min(5), size, |this, size| this.expression(of, size)),
            Form::LetF => self.let_procedure(of, size),
            _ => self.call(Some(of), form == Form::CallR, size)?,
        })
    }

    /// An expression whose value will be dropped, so that it had better do something.
    pub(super) fn effect(&mut self, size: usize) -> Exp {
        if self.dense && size >= 6 && self.choices.one_in(2) {
            return self.dense_let(Type::Int, size);
        }
        let of = self.some_type();
        let form = self.choices.pick(&[
            Form::Assign,
            Form::Assign,
            Form::CallV,
            Form::CallR,
            Form::AssignF,
            Form::While,
            Form::Write,
            Form::If,
        ]);
        let made = match form {
            _ if !self.has(&[form]) => None,
            Form::CallV | Form::CallR => self.call(None, form == Form::CallR, size),
            Form::While if size >= 6 => self.counted_loop(size),
            Form::Write => Some(Exp::Write(self.expression(Type::Int, size.saturating_sub(1)).into())),
            Form::Assign | Form::AssignF => self.compound(form, of, size.max(2)),
            _ => None,
        };
        made.unwrap_or_else(|| self.expression(of, size))
    }

    pub(super) fn leaf(&mut self, of: Type) -> Exp {
        let constant_odds = if matches!(of, Type::Record(_)) { 6 } else { 3 };
        if self.has(&[Form::Var])
            && !self.choices.one_in(constant_odds)
            && let Some(x) = self.readable(of)
        {
            return Exp::Var(x);
        }
        self.literal(of)
    }

    pub(super) fn literal(&mut self, of: Type) -> Exp {
        match of {
            Type::Int => Exp::Num(self.numbers.any(&mut self.choices)),
            Type::Bool if self.has(&[Form::True]) && (!self.has(&[Form::False]) || self.choices.one_in(2)) => Exp::True,
            Type::Bool => Exp::False,
            Type::Unit if self.has(&[Form::Record]) && (!self.has(&[Form::Unit]) || self.choices.one_in(3)) => {
                Exp::Record(Vec::new())
            }
            Type::Unit => Exp::Unit,
            Type::Record(_) => self.record(of, 0),
        }
    }

    /// One of the given constants, perhaps by way of an effect.
    fn ending_in(&mut self, constants: &[i64], size: usize) -> Exp {
        let constant = num(self.choices.pick(constants));
        match self.choices.below(3) {
            1 if size >= 1 && self.has(&[Form::Write]) => Exp::Write(constant.into()),
            2 if size >= 3 && self.has(&[Form::Seq]) => seq(self.effect(size - 2), constant),
            _ => constant,
        }
    }

    pub(super) fn record(&mut self, of: Type, size: usize) -> Exp {
        let Type::Record(layout) = of else { return Exp::Record(Vec::new()) };
        let (layout, count) = (usize::from(layout), self.layouts[usize::from(layout)].len());
        let mut fields = Vec::with_capacity(count + 1);
        // Records of one type need not list their fields in one order.
        let first = self.choices.below(count);
        for index in (first..count).chain(0..first) {
            let (x, of) = self.layouts[layout][index];
            fields.push((x, if size == 0 { self.leaf(of) } else { self.expression(of, size / count) }));
        }
        if !self.portable && self.choices.one_in(3) {
            fields.insert(0, (fields[0].0, self.leaf(Type::Int)));
        }
        Exp::Record(fields)
    }

    pub(super) fn field_of(&mut self, of: Type) -> Option<(Type, Name)> {
        let layout = self.choices.below(self.layouts.len());
        let (name, _) = self.choices.pick_if(self.layouts.get(layout)?, |(_, other)| other == of)?;
        Some((Type::Record(layout as u8), name))
    }

    /// `let x := … in body`, where the body is often followed by a write of what became of `x`.
    pub(super) fn let_variable(
        &mut self,
        value_size: usize,
        size: usize,
        body: impl FnOnce(&mut Self, usize) -> Exp,
    ) -> Exp {
        let (x, of) = (self.variable_name(), self.some_type());
        let value = self.expression(of, value_size);
        let rest = size.saturating_sub(value_size + 1);
        let body = self.within(x, Meaning::Variable { of, locked: false }, |this| {
            let observes = rest >= 8 && this.has(&[Form::Seq]) && this.choices.one_in(2);
            match observes.then(|| this.observed(Exp::Var(x), of)).flatten() {
                Some(observation) => seq(this.effect(rest / 2), seq(observation, body(this, rest - rest / 2 - 3))),
                None => body(this, rest),
            }
        });
        if matches!(value, Exp::Num(_)) && self.has(&[Form::Seq, Form::Assign]) && self.choices.one_in(12) {
            // A variable may change the kind of its value.
            return Exp::LetV(x, self.leaf(Type::Bool).into(), seq(Exp::Assign(x, value.into()), body).into());
        }
        Exp::LetV(x, value.into(), body.into())
    }

    /// An expression that writes something that depends on the value of `e`.
    pub(super) fn observed(&mut self, e: Exp, of: Type) -> Option<Exp> {
        match of {
            Type::Int if self.has(&[Form::Write]) => Some(Exp::Write(e.into())),
            Type::Bool if self.has(&[Form::If]) => {
                self.observed(Exp::If(e.into(), num(1).into(), num(0).into()), Type::Int)
            }
            Type::Record(layout) if self.has(&[Form::Field]) => {
                let (field, of) = self.choices.pick(&self.layouts[usize::from(layout)]);
                self.observed(Exp::Field(e.into(), field), of)
            }
            _ => None,
        }
    }

    /// An expression that writes something about a variable in scope, most likely the one used last.
    pub(super) fn observe_any(&mut self) -> Option<Exp> {
        if let Some(observation) = (!self.choices.one_in(3)).then(|| self.observe(self.last_read)).flatten() {
            return Some(observation);
        }
        let at = self.find(|meaning| matches!(meaning, Meaning::Variable { of, .. } if of != Type::Unit))?;
        let Meaning::Variable { of, .. } = self.scope[at].meaning else { return None };
        self.observed(Exp::Var(self.scope[at].name), of)
    }

    /// Loops and recursion have two ways to step and two to test, so that one broken operator does not hide their faults.
    pub(super) fn can_count(&self) -> bool {
        self.has(&[Form::Num, Form::Var])
            && (self.has(&[Form::Add]) || self.has(&[Form::Sub]))
            && (self.has(&[Form::Less]) || self.has(&[Form::Equal, Form::Not]))
    }

    pub(super) fn stepped(&self, counter: Name, step: i64) -> Exp {
        match self.has(&[Form::Sub]) && (step < 0 || !self.has(&[Form::Add])) {
            true => Exp::Sub(Exp::Var(counter).into(), num(-step).into()),
            false => Exp::Add(Exp::Var(counter).into(), num(step).into()),
        }
    }

    /// A loop whose counter advances in the body or, as B allows, in the guard.
    pub(super) fn counted_loop(&mut self, size: usize) -> Option<Exp> {
        let turns = self.choices.pick(&[2, 0, 1, 2, 3, 3, 4, 6]);
        if !self.has(&[Form::LetV, Form::Assign, Form::Seq]) || !self.can_count() {
            return self.has(&[Form::False]).then(|| Exp::While(Exp::False.into(), self.effect(size / 2).into()));
        } else if self.turns * turns > MOST_TURNS {
            return None;
        }
        let i = self.counter_name();
        let advance = Exp::Assign(i, self.stepped(i, 1).into());
        let counter = Meaning::Variable { of: Type::Int, locked: true };
        let work = self.within(i, counter, |this| this.repeated(turns, |this| this.effect(size.saturating_sub(6))));
        let (tested, limit, body) = match (self.choices.below(3), work) {
            (2, work) => (advance, turns + 1, work),
            // A `let` that is the whole body is the one that optimisers move.
            (1, Exp::LetV(x, value, rest)) if x != i => {
                (Exp::Var(i), turns, Exp::LetV(x, value, seq(*rest, advance).into()))
            }
            (_, work) => (Exp::Var(i), turns, seq(work, advance)),
        };
        let mut guard = match self.has(&[Form::Less]) {
            true => Exp::Less(tested.into(), num(limit.into()).into()),
            false => Exp::Not(Exp::Equal(tested.into(), num(limit.into()).into()).into()),
        };
        // Nothing sees the counter afterwards, so it takes another effect to show that those of the last test stay.
        if self.choices.one_in(3) {
            guard = seq(self.within(i, counter, |this| this.repeated(turns + 1, |this| this.effect(2))), guard);
        }
        Some(Exp::LetV(i, num(0).into(), Exp::While(guard.into(), body.into()).into()))
    }

    /// A count of hundreds or thousands of turns.
    pub(super) fn long_loop(&mut self) -> Option<Exp> {
        let (i, turns) = (pool::name(0), self.choices.pick(&[130, 130, 260, 260, 1030, 1030, 1030, 10_010]));
        let advance = Exp::Assign(i, Exp::Add(Exp::Var(i).into(), num(1).into()).into());
        let count = Exp::While(Exp::Less(Exp::Var(i).into(), num(turns).into()).into(), advance.into());
        self.has(&[Form::While]).then(|| Exp::LetV(i, num(0).into(), seq(count, Exp::Var(i)).into()))
    }

    /// Something, then a loop that provably never ends.
    pub(super) fn endless(&mut self, size: usize) -> Exp {
        self.let_variable(1, size, |this, size| {
            let body = this.observe_any().filter(|_| this.choices.one_in(2)).unwrap_or(Exp::Unit);
            let guard = if this.choices.one_in(2) { Exp::True } else { Exp::Less(num(0).into(), num(1).into()) };
            seq(this.effect(size / 2), Exp::While(guard.into(), body.into()))
        })
    }

    /// An expression that is stuck, or is of the wrong type for its place.
    #[cold]
    fn undefined(&mut self, of: Type) -> Exp {
        let wrong = |this: &mut Self, right| {
            let other = this.some_type();
            this.leaf(if other != right {
                other
            } else if right == Type::Int {
                Type::Bool
            } else {
                Type::Int
            })
        };
        let (unbound, procedure) = (pool::name(self.choices.below(5)), pool::name(8 + self.choices.below(3)));
        match self.choices.below(12) {
            0 => Exp::Div(self.leaf(Type::Int).into(), Exp::Num(Int::ZERO).into()),
            1 => Exp::Var(unbound),
            2 => Exp::Assign(unbound, self.leaf(of).into()),
            3 => Exp::Not(wrong(self, Type::Bool).into()),
            4 => Exp::If(wrong(self, Type::Bool).into(), self.leaf(of).into(), self.leaf(of).into()),
            5 => Exp::While(wrong(self, Type::Bool).into(), Exp::Unit.into()),
            6 => {
                let other = self.some_type();
                let (record, absent) = (self.leaf(other).into(), pool::name(7));
                if self.choices.one_in(2) {
                    Exp::Field(record, absent)
                } else {
                    Exp::AssignF(record, absent, self.leaf(of).into())
                }
            }
            7 => Exp::CallV(procedure, (0..self.choices.below(4)).map(|_| self.leaf(Type::Int)).collect()),
            8 => Exp::CallR(procedure, (0..self.choices.below(4)).map(|_| self.variable_name()).collect()),
            9 => {
                let operator = self.choices.pick(&[Exp::Add as fn(_, _) -> _, Exp::Sub, Exp::Mul, Exp::Div, Exp::Less]);
                let (bad, other) = (wrong(self, Type::Int), self.leaf(Type::Int));
                match self.choices.below(3) {
                    0 => operator(bad.into(), other.into()),
                    1 => operator(other.into(), bad.into()),
                    _ => operator(bad.clone().into(), bad.into()),
                }
            }
            10 if self.has(&[Form::LetF, Form::LetV]) => {
                // Only dynamic scope would give this a meaning.
                let (x, call) = (pool::name(6), Exp::CallV(procedure, Vec::new()));
                Exp::LetF(
                    procedure,
                    Vec::new(),
                    Exp::Var(x).into(),
                    Exp::LetV(x, self.leaf(of).into(), call.into()).into(),
                )
            }
            _ => wrong(self, of),
        }
    }
}
