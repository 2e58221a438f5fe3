//! Calls, and what is done with their results.

use super::functions::Signature;
use super::places::{Filter, Use};
use super::scope::{Freedom, Variable};
use super::{Generator, MOST_WORK};
use crate::languages::proc::{Expr, Feature, Form, Op, Restriction, Stmt, Type};
use crate::value::Name;

/// The most recursive calls in one body, and the usual fuel. Together they bound the calls.
const MOST_RECURSIVE_CALLS: usize = 2;
pub(super) const USUAL_FUEL: i64 = 3;
/// What a call of an unknown function is taken to cost.
const UNKNOWN_WORK: usize = 20;

impl Generator<'_, '_> {
    /// Whether a call of this function, from here, surely ends soon.
    fn may_call(&self, signature: &Signature) -> bool {
        match signature.work {
            Some(work) => self.function.work + work * self.block.turns <= MOST_WORK,
            None => {
                let shares_fuel =
                    signature.fuel.zip(self.function.fuel).is_some_and(|(a, b)| a.is_global == b.is_global);
                let has_room = self.block.turns == 1 && self.function.recursive_calls < MOST_RECURSIVE_CALLS;
                shares_fuel && self.block.has_fuel && has_room
            }
        }
    }

    /// A call whose result is `wanted`, and the type of that. Recursion comes first, and then what has not been called.
    pub(super) fn call(&mut self, wanted: Filter<'_>, size: usize) -> Option<(Expr, Type)> {
        let holders: Vec<Name> = self.variables().filter(|(_, it)| it.of == Type::Callable).map(|(x, _)| x).collect();
        if let Some(holder) = self.choices.earlier(&holders, 50).filter(|_| wanted(&Type::Int)) {
            return self.call_value(holder, size).map(|call| (call, Type::Int));
        }
        let possible = self.signatures().filter(|(_, it)| wanted(&it.result) && self.may_call(it));
        let tickets = |signature: &Signature| match (signature.work, signature.is_called) {
            (None, _) => 12,
            (_, false) => 4,
            (_, true) => 1,
        };
        let f = self.any_of(&possible.flat_map(|(f, it)| vec![f; tickets(it)]).collect::<Vec<_>>())?;
        self.call_of(f, size)
    }

    fn call_of(&mut self, f: Name, size: usize) -> Option<(Expr, Type)> {
        let signature = self.signature_of(f)?.clone();
        self.function.work += signature.work.unwrap_or(1) * self.block.turns;
        self.function.recursive_calls += usize::from(signature.work.is_none());
        let mut arguments = Vec::new();
        if signature.fuel.is_some_and(|fuel| !fuel.is_global) {
            arguments.push(self.fuel_for(&signature)?);
        }
        for (_, of) in &signature.parameters[arguments.len()..] {
            // The same array or variable twice is what an optimiser does not expect.
            let again =
                signature.parameters.iter().zip(&arguments).find(|((_, other), _)| other == of && !of.is_integer());
            let again = again
                .map(|(_, argument)| argument.clone())
                .filter(|it| it.is_place() || matches!(it, Expr::Address(_)));
            let share = self.choices.pick(&[0, 1, 1, 2, 3, 3, size / 2]).min(size.saturating_sub(1));
            let argument = again.filter(|_| self.choices.one_in(2)).or_else(|| self.value(of, share))?;
            arguments.push(argument);
        }
        self.signature_of(f)?.is_called = true;
        Some((Expr::Call(f, arguments), signature.result))
    }

    fn fuel_for(&mut self, signature: &Signature) -> Option<Expr> {
        if signature.work.is_none() {
            let fuel = self.function.fuel?.name;
            self.note_use(fuel);
            return Some(Expr::binop(Op::Sub, Expr::Var(fuel), Expr::number(1)));
        }
        let is_deep = signature.recursive_calls == 1 && self.block.turns == 1 && self.choices.one_in(6);
        Some(Expr::number(self.choices.between(1, if is_deep { 10 * USUAL_FUEL } else { USUAL_FUEL })))
    }

    /// A call of the function that the variable `x` holds.
    pub(super) fn call_value(&mut self, x: Name, size: usize) -> Option<Expr> {
        self.function.work += UNKNOWN_WORK * self.block.turns;
        (self.function.work <= MOST_WORK).then(|| self.note_use(x))?;
        Some(Expr::Call(x, vec![self.value(&Type::Int, size.saturating_sub(1))?]))
    }

    /// The name of a function of the type `Callable`. The latest is the likeliest, as it may have captured most.
    pub(super) fn function_value(&mut self) -> Option<Expr> {
        let is_value = |it: &Signature| it.is_callable() && it.work.is_some_and(|work| work <= 10 * UNKNOWN_WORK);
        let names: Vec<Name> = self.signatures().filter(|(_, it)| is_value(it)).map(|(f, _)| f).collect();
        if self.choices.percent(60) { names.last().copied() } else { self.any_of(&names) }.map(Expr::Var)
    }

    /// Statements that call a function, and make its result seen.
    pub(super) fn call_statement(&mut self, size: usize) -> Option<Vec<Stmt>> {
        let (call, result) = self.call(&|_| true, size)?;
        self.using(call, result)
    }

    /// Calls of the functions that nothing has called yet.
    pub(super) fn remaining_calls(&mut self) -> Vec<Stmt> {
        let is_left = |it: &Signature| !it.is_called && it.work.is_some();
        let left: Vec<Name> = self.signatures().filter(|(_, it)| is_left(it)).map(|(f, _)| f).collect();
        let mut calling = |f| self.call_of(f, 4).and_then(|(call, result)| self.using(call, result));
        left.into_iter().rev().filter_map(&mut calling).flatten().collect()
    }

    fn using(&mut self, call: Expr, result: Type) -> Option<Vec<Stmt>> {
        let may_discard = !self.demands(Restriction::UseResults) && self.choices.one_in(8);
        if self.has(Form::CallStatement) && (result == Type::Void || may_discard) {
            return Some(vec![Stmt::Do(call)]);
        }
        if result.is_integer() && !self.demands(Restriction::CallsAlone) && self.choices.one_in(2) {
            return self.print(call, &result).map(|print| vec![print]);
        }
        let freedom = if self.has(Form::Assign) { Freedom::Assignable } else { Freedom::Constant };
        let is_kept = self.may_declare() || result.is_integer();
        let (x, mut made) = match is_kept {
            true => self.new_variable(Variable::local(result.clone(), freedom), call, 0)?,
            false => return self.place_of(Use::Write, &result, 0).map(|it| vec![Stmt::store(it, call)]),
        };
        let times = if result == Type::Callable && self.is_on(Feature::Closures) { 2 } else { 1 };
        (0..times).for_each(|_| made.extend(self.prints_of(x, &result)));
        Some(made)
    }
}
