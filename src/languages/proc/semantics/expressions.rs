//! The values of expressions.

use super::memory::{Meaning, Place, Value, defined, undefined};
use super::*;
use crate::languages::proc::integers::Undefined;
use crate::languages::proc::tree::address;
use crate::languages::proc::{Logic, Step};
use crate::limits::with_room;
use crate::run::{Resource, Stop, Stuck};

pub(in crate::languages::proc) const ORDER_MATTERS: &str = "the result depends on the order of evaluation";

/// What a parameter is given.
enum Argument<'p> {
    Value(Value<'p>),
    Reference(Place<'p>),
}

impl Value<'_> {
    pub(super) fn into_number(self) -> Flow<Number> {
        if let Self::Int(number) = self { Ok(number) } else { Err(Stuck::NotAnInteger.into()) }
    }
}

impl<'p> Machine<'p, '_, '_> {
    /// If `run` is stuck, and no part of `e` is to blame, then `e` is.
    pub(super) fn blaming<T>(&mut self, e: &Expr, run: impl FnOnce(&mut Self) -> Flow<T>) -> Flow<T> {
        run(self).inspect_err(|_| _ = self.findings.blamed.get_or_insert(address(e)))
    }

    fn out_of_range<T>(&mut self, e: &Expr, wanted: Range<i64>, why: &'static str) -> Flow<T> {
        (self.findings.blamed, self.findings.wanted) = (Some(address(e)), Some(wanted));
        undefined(why)
    }

    /// `a op b`, where `b` is the value of `right`.
    pub(super) fn apply(&mut self, op: Op, a: Number, b: Number, right: &Expr) -> Flow<Number> {
        let integers = &self.dialect.integers;
        let counts = 0..integers.shift_limit(integers.promoted(a.of)).into();
        match integers.apply(op, a, b) {
            Err(error @ Undefined::ZeroDivisor) => self.out_of_range(right, 1..8, error.why()),
            Err(error @ Undefined::ShiftCount) => self.out_of_range(right, counts, error.why()),
            result => defined(result),
        }
    }

    pub(super) fn holds(&mut self, e: &'p Expr) -> Flow<bool> {
        Ok(!self.number(e)?.value.is_zero())
    }

    pub(super) fn number(&mut self, e: &'p Expr) -> Flow<Number> {
        self.value(e)?.into_number()
    }

    pub(super) fn value(&mut self, e: &'p Expr) -> Flow<Value<'p>> {
        let value = self.blaming(e, |this| this.evaluate(e))?;
        if let (Some(values), Value::Int(number)) = (&mut self.findings.values, &value) {
            values.insert(address(e), number.value.clone());
        }
        Ok(value)
    }

    fn evaluate(&mut self, e: &'p Expr) -> Flow<Value<'p>> {
        let integers = &self.dialect.integers;
        let number = match e {
            Expr::Const(n) => self.world.by(CONST).gives(Number { value: n.clone(), of: integers.int })?,
            Expr::Literal(_, n) => Number { value: n.clone(), of: self.facts.type_of(e, self.dialect) },
            Expr::Binop(op, left, right) if op.is_connective() => self.connective(*op, left, right)?,
            Expr::Binop(op, left, right) => {
                let order = self.dialect.rules.order;
                let (a, b) = self.both(order, |this| this.number(left), |this| this.number(right))?;
                self.by(rule_of(*op)).apply(*op, a, b, right)?
            }
            Expr::Minus(e) => defined(integers.minus(self.by(MINUS).number(e)?))?,
            Expr::Complement(e) => defined(integers.complement(self.by(COMPLEMENT).number(e)?))?,
            Expr::Not(e) => integers.truth(!self.by(NOT).holds(e)?),
            Expr::Conditional(test, yes, no) => {
                let chosen = if self.by(CONDITIONAL).holds(test)? { yes } else { no };
                defined(integers.convert(self.number(chosen)?.value, self.facts.type_of(e, self.dialect)))?
            }
            Expr::Cast(_, operand) => {
                defined(integers.convert(self.by(CAST).number(operand)?.value, self.facts.type_of(e, self.dialect)))?
            }
            Expr::Step(step, place) => self.by(STEP).stepped(*step, place)?,
            Expr::Call(f, arguments) => return self.by(CALL).call(*f, arguments),
            Expr::Var(f) if self.is_function(*f) => return self.function(*f),
            Expr::Var(_) | Expr::Index(..) | Expr::Field(..) | Expr::Deref(_) => {
                return self.place(e).and_then(|place| self.load(&place)).and_then(|value| self.snapshot(value));
            }
            Expr::Address(place) => return self.by(ADDRESS).place(place).map(Value::Pointer),
            Expr::Zeros | Expr::Items(_) | Expr::Nothing => return Ok(Value::Nothing),
        };
        self.fitted(number).map(Value::Int)
    }

    fn by(&mut self, rule: Rule) -> &mut Self {
        self.world.by(rule);
        self
    }

    /// Passes on a result, if the budget for integers allows it.
    pub(super) fn fitted(&mut self, Number { value, of }: Number) -> Flow<Number> {
        Ok(Number { value: self.world.fit(value)?, of })
    }

    pub(super) fn variable(&self, x: Name) -> Place<'p> {
        if let Some((_, Meaning::Variable(place))) = self.names.find(x) { place.clone() } else { Place::State(x) }
    }

    pub(super) fn place(&mut self, e: &'p Expr) -> Flow<Place<'p>> {
        match e {
            Expr::Var(x) => Ok(self.by(VAR).variable(*x)),
            Expr::Index(array, index) => self.by(INDEX).blaming(index, |this| {
                let order = this.dialect.rules.order;
                let ((_, elements), at) = this.both(order, |this| this.whole(array), |this| this.number(index))?;
                match at.value.to_i64().and_then(|at| elements.get(usize::try_from(at).ok()?)) {
                    Some(element) => Ok(element.clone()),
                    None => this.out_of_range(index, 0..elements.len() as i64, "an index is out of range"),
                }
            }),
            Expr::Field(record, field) => {
                let (of, parts) = self.by(FIELD).whole(record)?;
                let at = self.fields(of)?.iter().position(|(name, _)| name == field).ok_or(Stuck::NoField(*field))?;
                Ok(parts[at].clone())
            }
            Expr::Deref(pointer) => match self.by(DEREF).value(pointer)? {
                Value::Pointer(target) if target.is_alive() => Ok(target),
                _ => undefined("a pointer has outlived its target"),
            },
            _ => undefined("a place is needed"),
        }
    }

    /// The type and the parts of an array or a record, which is not copied.
    fn whole(&mut self, e: &'p Expr) -> Flow<(&'p Type, std::rc::Rc<[Place<'p>]>)> {
        match if e.is_place() { self.place(e).and_then(|place| self.load(&place))? } else { self.value(e)? } {
            Value::Parts(of, parts) => Ok((of, parts)),
            _ => Err(Stuck::NotARecord.into()),
        }
    }

    pub(super) fn first_value(&mut self, e: &'p Expr, of: &'p Type) -> Flow<Value<'p>> {
        let items = match e {
            Expr::Zeros if of.is_integer() => return Ok(Value::Int(self.dialect.integers.truth(false))),
            Expr::Zeros => &[][..],
            Expr::Items(items) => items,
            _ => return self.value(e),
        };
        let parts = self.new_parts(of)?;
        let item = |at: usize| items.get(at).unwrap_or(&Expr::Zeros);
        let values = self.each(parts.len(), |this, at| this.first_value(item(at), parts[at].of()))?;
        let since = self.effects.now();
        for (at, value) in values.into_iter().enumerate() {
            self.blaming(item(at), |this| this.store(&parts[at], value))?;
        }
        self.effects.forget_writes(since);
        Ok(Value::Parts(of, parts))
    }

    fn connective(&mut self, op: Op, left: &'p Expr, right: &'p Expr) -> Flow<Number> {
        let (integers, decides) = (&self.by(rule_of(op)).dialect.integers, op == Op::Or);
        let (order, logic) = (self.dialect.rules.order, self.dialect.rules.logic);
        let (a, b) = match logic {
            Logic::Strict => self.both(order, |this| this.holds(left), |this| this.holds(right))?,
            Logic::ShortCircuit if self.holds(left)? == decides => return Ok(integers.truth(decides)),
            Logic::ShortCircuit => (!decides, self.holds(right)?),
            Logic::Open => self.both(order, |this| this.holds(left), |this| this.without_effects(right))?,
        };
        Ok(integers.truth(if a == decides { decides } else { b }))
    }

    /// Whether a test holds that may or may not be evaluated.
    fn without_effects(&mut self, e: &'p Expr) -> Flow<bool> {
        let (since, first_new) = (self.effects.watch(), self.slots + 1);
        let holds = self.holds(e)?;
        if self.effects.has_written(since, first_new) {
            return undefined("an operand that may not be evaluated has an effect");
        }
        self.effects.release();
        Ok(holds)
    }

    fn stepped(&mut self, step: Step, place: &'p Expr) -> Flow<Number> {
        let (integers, place) = (&self.dialect.integers, self.place(place)?);
        let old = self.load(&place)?.into_number()?;
        let change = if matches!(step, Step::Increment | Step::PreIncrement) { Int::ONE } else { -Int::ONE };
        let new = defined(integers.result(old.value.clone() + change, integers.promoted(old.of)))?;
        let new = defined(integers.convert(new.value, old.of))?;
        self.store(&place, Value::Int(new.clone()))?;
        Ok(if matches!(step, Step::Increment | Step::Decrement) { old } else { new })
    }

    fn is_function(&self, f: Name) -> bool {
        matches!(self.names.find(f), Some((_, Meaning::Definition(_))))
    }

    /// The function that `f` names, or that the variable `f` holds.
    fn function(&mut self, f: Name) -> Flow<Value<'p>> {
        match self.names.find(f) {
            Some((names, Meaning::Definition(it @ Stmt::Nested(..)))) => Ok(Value::Function(it, names.clone())),
            Some((_, Meaning::Definition(it))) => Ok(Value::Function(it, self.top.clone())),
            _ => self.load(&self.variable(f)),
        }
    }

    fn call(&mut self, f: Name, arguments: &'p [Expr]) -> Flow<Value<'p>> {
        let parameters = match self.names.find(f) {
            Some((_, Meaning::Definition(Stmt::Function(_, it, ..) | Stmt::Nested(_, it, ..)))) => &it[..],
            _ => &[],
        };
        let argument = |this: &mut Self, at: usize| match parameters.get(at) {
            Some((_, Type::Reference(_))) => this.place(&arguments[at]).map(Argument::Reference),
            _ => this.value(&arguments[at]).map(Argument::Value),
        };
        let order = self.dialect.rules.order;
        let (callee, given) = self.both(order, |this| this.function(f), |this| this.each(arguments.len(), argument))?;
        let Value::Function(
            Stmt::Function(_, parameters, result, body) | Stmt::Nested(_, parameters, result, body),
            names,
        ) = callee
        else {
            return Err(Stuck::NotAProcedure(f).into());
        };
        self.world.tick()?;
        if self.effects.calls >= self.dialect.rules.most_calls.min(self.world.budget().depth) {
            return Err(Stop::Exhausted(Resource::Depth).into());
        }
        self.effects.calls += 1;
        let next = with_room(self.effects.calls, || {
            self.scoped(|this| {
                this.names = names;
                for (((x, of), argument), e) in parameters.iter().zip(given).zip(arguments) {
                    let place = this.blaming(e, |this| this.parameter(of, argument))?;
                    this.names.bind(*x, Meaning::Variable(place));
                }
                this.execute(body)
            })
        })?;
        self.effects.calls -= 1;
        if let Next::Return(value) = next { self.converted(value, result) } else { Ok(Value::Nothing) }
    }

    fn parameter(&mut self, of: &'p Type, argument: Argument<'p>) -> Flow<Place<'p>> {
        match argument {
            Argument::Reference(place) => Ok(place),
            Argument::Value(value) => self.holding(of, value),
        }
    }

    /// Evaluates two things in the given order. If that is open, neither may affect the other.
    pub(super) fn both<A, B>(
        &mut self,
        order: Order,
        left: impl FnOnce(&mut Self) -> Flow<A>,
        right: impl FnOnce(&mut Self) -> Flow<B>,
    ) -> Flow<(A, B)> {
        match order {
            Order::LeftToRight => Ok((left(self)?, right(self)?)),
            Order::RightToLeft => right(self).and_then(|b| Ok((left(self)?, b))),
            Order::Open => {
                let (start, a) = (self.effects.watch(), left(self)?);
                let (middle, b) = (self.effects.now(), right(self)?);
                if self.effects.conflict(start..middle, middle..self.effects.now()) {
                    return undefined(ORDER_MATTERS);
                }
                self.effects.release();
                Ok((a, b))
            }
        }
    }

    /// As `both`, for so many arguments or items.
    fn each<T>(&mut self, count: usize, mut evaluate: impl FnMut(&mut Self, usize) -> Flow<T>) -> Flow<Vec<T>> {
        let (order, start) = (self.dialect.rules.order, self.effects.watch());
        let mut values = Vec::with_capacity(count);
        for nth in 0..count {
            let middle = self.effects.now();
            values.push(evaluate(self, if order == Order::RightToLeft { count - 1 - nth } else { nth })?);
            if order == Order::Open && self.effects.conflict(start..middle, middle..self.effects.now()) {
                return undefined(ORDER_MATTERS);
            }
        }
        self.effects.release();
        if order == Order::RightToLeft {
            values.reverse();
        }
        Ok(values)
    }
}

fn rule_of(op: Op) -> Rule {
    match op {
        Op::Add => ADD,
        Op::Sub => SUB,
        Op::Mul => MUL,
        Op::Div => DIV,
        Op::Rem => REM,
        Op::Lt => LT,
        Op::Le => LE,
        Op::Gt => GT,
        Op::Ge => GE,
        Op::Eq => EQ,
        Op::Ne => NE,
        Op::And => AND,
        Op::Or => OR,
        Op::BitAnd => BIT_AND,
        Op::BitOr => BIT_OR,
        Op::BitXor => BIT_XOR,
        Op::Shl => SHL,
        Op::Shr => SHR,
    }
}
