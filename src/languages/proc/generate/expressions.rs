//! Integer expressions, and values of the other types.

use super::Generator;
use super::places::Use;
use super::table::{ADDRESS, CALL, CAST, Row, always, row};
use crate::languages::proc::tree::token;
use crate::languages::proc::{Conversions, Expr, Form, IntType, Op, Restriction, Step, Type};
use crate::value::Int;

pub(super) type Integer = (Expr, IntType);

#[rustfmt::skip]
static INTEGERS: [Row<Integer>; 15] = [
    row("Binop",       3, 24, always,               |g, size| g.arithmetic(size)),
    row("Binop",       3,  4, tests_are_numbers,    |g, size| Some((g.test(size)?, g.int()))),
    row("Binop",       3,  2, |g| !g.seen.is_empty(), |g, _| g.choices.earlier(&g.seen, 100)),
    row("Minus",       2,  3, always,               |g, size| g.minus(size)),
    row("Complement",  2,  2, |g| !g.dialect.integers.naturals, |g, size| g.complement(size)),
    row("Not",         2,  2, tests_are_numbers,    |g, size| Some((g.not(size)?, g.int()))),
    row("Conditional", 3,  4, always,               |g, size| g.conditional_value(size)),
    row("Step",        2,  3, always,               |g, size| g.step(size)),
    row("Call",        2, 12, calls_are_operands,   |g, size| g.integer_call(size)),
    row("Index",       2,  8, always,               |g, size| g.read(&|of| matches!(of, Type::Array(..)), size)),
    row("Field",       2,  7, fields_are_operands,  |g, size| g.read(&|of| matches!(of, Type::Named(_)), size)),
    row("Field Call",  3,  2, results_have_fields,  |g, size| g.field_of_result(size)),
    row("Deref",       2,  7, always,               |g, size| g.read(&|of| matches!(of, Type::Pointer(_)), size)),
    row("Literal",     0,  2, always,               |g, _| g.sized_constant()),
    row("Cast Sized",  2,  5, always,               |g, size| g.cast(size)),
];

fn tests_are_numbers(g: &Generator<'_, '_>) -> bool {
    g.dialect.tests_are_numbers()
}

fn fields_are_operands(g: &Generator<'_, '_>) -> bool {
    !g.demands(Restriction::FieldsAlone)
}

fn results_have_fields(g: &Generator<'_, '_>) -> bool {
    calls_are_operands(g) && fields_are_operands(g) && !g.demands(Restriction::NoResultFields)
}

fn calls_are_operands(g: &Generator<'_, '_>) -> bool {
    !g.demands(Restriction::CallsAlone)
}

impl Generator<'_, '_> {
    pub(super) fn integer(&mut self, size: usize) -> Integer {
        let work = self.function.work;
        let Some(made) = self.choose(&INTEGERS, size) else { return self.leaf() };
        // A copy of a call would be work that nobody has counted.
        if work == self.function.work && self.seen.len() < 8 {
            self.seen.push(made.clone());
        }
        made
    }

    /// An expression of exactly this type.
    pub(super) fn integer_of(&mut self, of: IntType, size: usize) -> Expr {
        let made = self.operand(size);
        if made.1 == of { made.0 } else { self.cast_to(of, made.0) }
    }

    /// An integer that needs no further operator, if the language allows just one.
    pub(super) fn operand(&mut self, size: usize) -> Integer {
        if !self.demands(Restriction::OneOperator) {
            return self.integer(size);
        }
        let made = if size > 1 { self.read(&|_| true, size) } else { None }.unwrap_or_else(|| self.leaf());
        if made.0.is_atom() { made } else { (Expr::number(1), self.int()) }
    }

    /// `made`, with a cast if it could not otherwise be stored in the type `to`.
    pub(super) fn fitted(&mut self, (e, of): Integer, to: IntType) -> Expr {
        if self.dialect.integers.is_assignable(of, to) { e } else { self.cast_to(to, e) }
    }

    fn cast_to(&mut self, to: IntType, e: Expr) -> Expr {
        if self.allows(CAST.get()) { Expr::Cast(to.as_type(), e.into()) } else { Expr::number(1) }
    }

    fn leaf(&mut self) -> Integer {
        let variable = (!self.choices.percent(self.literals)).then(|| self.read(&Type::is_integer, 0)).flatten();
        variable.unwrap_or_else(|| {
            let of = if self.choices.one_in(2) { self.integer_type() } else { self.int() };
            self.constant(of)
        })
    }

    /// A value of a type: mostly a small one, and for a type that can be overflowed, often one at an edge.
    pub(super) fn number(&mut self, of: IntType) -> Int {
        let integers = &self.dialect.integers;
        let n = match of.is_bounded() && (of.wraps || self.palette.integers.len() > 1) && self.choices.one_in(3) {
            true => {
                let other = self.integer_type();
                let bits =
                    self.choices.pick(&[of.magnitude(), of.magnitude(), of.bits - 1, other.magnitude(), other.bits]);
                let near =
                    Int::power_of_two(bits.min(of.magnitude())) + self.choices.pick(&[-1, -1, 0, 0, -2, 1, -57]).into();
                if self.choices.one_in(3) { -near } else { near }
            }
            false => self.numbers.any(&mut self.choices),
        };
        let largest = || Int::power_of_two(of.magnitude()) - Int::ONE;
        [n.clone(), n.abs()].into_iter().find(|n| integers.holds(of, n)).unwrap_or_else(largest)
    }

    pub(super) fn constant(&mut self, of: IntType) -> Integer {
        let n = self.number(of);
        let made =
            self.dialect.constant(of, &n).filter(|made| self.allows(crate::term::Syntax::to_term(made).constructors()));
        made.map_or((Expr::number(self.choices.between(0, 3)), self.int()), |e| (e, of))
    }

    fn sized_constant(&mut self) -> Option<Integer> {
        Some(self.integer_type()).filter(|of| of.width.is_some() && self.choices.one_in(3)).map(|of| self.constant(of))
    }

    fn read(&mut self, root: super::places::Filter<'_>, size: usize) -> Option<Integer> {
        let (place, of) = self.place(Use::Read, root, &Type::is_integer, size.saturating_sub(2))?;
        Some((place, self.dialect.integers.of(&of)?))
    }

    /// Two operands that fit together, and the type in which `op` computes. Some are equal, as in `f() - f()`.
    pub(super) fn operands(&mut self, op: Op, size: usize) -> Option<(Expr, Expr, IntType)> {
        let (sizes, before) = (self.split(size.saturating_sub(1)), self.function.work);
        let (left, of) = self.operand(sizes.0);
        if self.choices.one_in(14) && self.function.fuel.is_none() {
            self.function.work += self.function.work - before;
            return Some((left.clone(), left, self.dialect.integers.operands(op, of, of)?));
        }
        let (right, of) = self.right_operand(op, of, sizes.1)?;
        Some((left, right, of))
    }

    /// The right operand of `op`, after a left one of the type `left`, and the type in which `op` computes.
    pub(super) fn right_operand(&mut self, op: Op, left: IntType, size: usize) -> Option<Integer> {
        let integers = &self.dialect.integers;
        let (right, of) = match self.operand(size) {
            (Expr::Const(_) | Expr::Literal(..), of) if op.shifts() => {
                let limit = i64::from(integers.shift_limit(integers.promoted(left)).min(64));
                let any = self.choices.between(0, limit - 1);
                let count = self.choices.pick(&[0, 1, 1, 2, 3, any, any, any, limit - 1]).min(limit - 1);
                self.dialect.literal(of, &count.into()).map_or((Expr::number(count), self.int()), |count| (count, of))
            }
            made => made,
        };
        match integers.operands(op, left, of) {
            Some(common) => Some((right, common)),
            None => Some((self.cast_to(left, right), left)),
        }
    }

    fn arithmetic(&mut self, size: usize) -> Option<Integer> {
        let is_plain = self.choices.one_in(4);
        let op = self.operator(|op| if is_plain { matches!(op, Op::Add | Op::Sub) } else { !op.is_test() })?;
        self.operands(op, size).map(|(left, right, of)| (Expr::binop(op, left, right), of))
    }

    fn minus(&mut self, size: usize) -> Option<Integer> {
        let ((e, of), integers) = (self.operand(size - 1), &self.dialect.integers);
        (of.is_signed || integers.conversions != Conversions::Casts)
            .then(|| (Expr::Minus(e.into()), integers.promoted(of)))
    }

    fn complement(&mut self, size: usize) -> Option<Integer> {
        let (e, of) = self.operand(size - 1);
        Some((Expr::Complement(e.into()), self.dialect.integers.promoted(of)))
    }

    fn conditional_value(&mut self, size: usize) -> Option<Integer> {
        let test = self.condition(size / 3 + 1)?;
        self.operands(Op::Add, size * 2 / 3)
            .map(|(yes, no, of)| (Expr::Conditional(test.into(), yes.into(), no.into()), of))
    }

    /// One of the `steps` that the language has.
    pub(super) fn step_among(&mut self, steps: &[Step]) -> Option<Step> {
        let is_allowed = |step: Step| !self.without.contains(token(&step));
        self.choices.pick_if(steps, is_allowed)
    }

    pub(super) fn step(&mut self, size: usize) -> Option<Integer> {
        let step = self.step_among(&[Step::Increment, Step::Decrement, Step::PreIncrement, Step::PreDecrement])?;
        let (place, of) = self.place(Use::Write, &|_| true, &Type::is_integer, size)?;
        Some((Expr::Step(step, place.into()), self.dialect.integers.of(&of)?))
    }

    fn cast(&mut self, size: usize) -> Option<Integer> {
        let to = self.integer_type();
        self.has(Form::Cast).then(|| (Expr::Cast(to.as_type(), self.operand(size - 1).0.into()), to))
    }

    pub(super) fn integer_call(&mut self, size: usize) -> Option<Integer> {
        let (call, result) = self.call(&Type::is_integer, size)?;
        Some((call, self.dialect.integers.of(&result)?))
    }

    fn field_of_result(&mut self, size: usize) -> Option<Integer> {
        let (call, Type::Named(record)) = self.call(&|of| matches!(of, Type::Named(_)), size)? else { return None };
        let fields = self.palette.fields(record).to_vec();
        let (field, of) = self.any_of(&fields)?;
        Some((Expr::Field(call.into(), field), self.dialect.integers.of(&of)?))
    }

    /// An argument or a result of any type.
    pub(super) fn value(&mut self, of: &Type, size: usize) -> Option<Expr> {
        if let Some(to) = self.dialect.integers.of(of) {
            let made =
                if size <= 1 && self.choices.percent(self.literals) { self.constant(to) } else { self.operand(size) };
            let made = if made.0.is_atom() || !self.demands(Restriction::OneOperator) { made } else { self.operand(0) };
            return Some(self.fitted(made, to));
        }
        let may_call = size > 0 && calls_are_operands(self) && self.allows(CALL.get());
        if may_call
            && self.choices.percent(60)
            && let Some((call, _)) = self.call(&|result| result == of, size / 2)
        {
            return Some(call);
        }
        match of {
            Type::Reference(target) if self.demands(Restriction::OneOperator) => {
                Some(self.place(Use::Write, &|of| of == &**target, &|_| true, 0)?.0)
            }
            Type::Reference(target) => self.place_of(Use::Write, target, size),
            Type::Pointer(target) if self.allows(ADDRESS.get()) && self.choices.percent(70) => {
                self.place_of(Use::Write, target, size).map(|place| Expr::Address(place.into()))
            }
            Type::Callable if self.choices.percent(70) => self.function_value(),
            _ => None,
        }
        .or_else(|| self.place_of(Use::Read, of, size))
    }

    /// All that is assigned to a place of this type.
    pub(super) fn stored(&mut self, of: &Type, size: usize) -> Option<Expr> {
        let Some(to) = self.dialect.integers.of(of) else { return self.value(of, size) };
        let is_call = self.demands(Restriction::CallsAlone) && self.allows(CALL.get()) && self.choices.one_in(2);
        let is_field = !fields_are_operands(self) && self.choices.one_in(3);
        let made = (is_call.then(|| self.integer_call(size)).flatten())
            .or_else(|| is_field.then(|| self.read(&|of| matches!(of, Type::Named(_)), size))?)
            .unwrap_or_else(|| self.integer(size));
        Some(self.fitted(made, to))
    }
}
