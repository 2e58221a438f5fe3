//! The static rules of expressions.

use super::scope::{Meaning, Signature};
use super::{Checked, Checker, ensure};
use crate::languages::proc::integers::{Number, Undefined};
use crate::languages::proc::tree::address;
use crate::languages::proc::{Conversions, Expr, Form, IntType, Op, Restriction, Type};
use crate::value::{Int, Name};

/// An integer expression.
pub(super) struct Integer {
    pub of: IntType,
    /// Its value, if a compiler can know it.
    pub constant: Option<Int>,
}

enum Typed {
    Integer(Integer),
    Other(Type),
}

impl Integer {
    fn known(&self) -> Option<Number> {
        self.constant.clone().map(|value| Number { value, of: self.of })
    }
}

impl<'p> Checker<'p, '_> {
    /// `e` where a truth value is wanted.
    pub(super) fn condition(&mut self, e: &'p Expr) -> Checked<Integer> {
        ensure(e.is_test() || self.dialect.numbers_are_tests(), "a condition is needed")?;
        self.integer(e)
    }

    /// `e` where a number is wanted.
    pub(super) fn number(&mut self, e: &'p Expr) -> Checked<Integer> {
        ensure(!e.is_test() || self.dialect.tests_are_numbers(), "a condition is not a number")?;
        self.integer(e)
    }

    pub(super) fn operand(&mut self, e: &'p Expr) -> Checked<Integer> {
        ensure(e.is_atom() || !self.dialect.demands(Restriction::OneOperator), "an operand must be simple")?;
        self.number(e)
    }

    pub(super) fn exactly_int(&mut self, e: &'p Expr) -> Checked {
        ensure(self.operand(e)?.of == self.dialect.integers.int, "an Int is needed")
    }

    fn integer(&mut self, e: &'p Expr) -> Checked<Integer> {
        if let Typed::Integer(integer) = self.typed(e, false)? { Ok(integer) } else { Err("an integer is needed") }
    }

    /// The type of an expression that is all of a statement, or all that is assigned.
    pub(super) fn whole(&mut self, e: &'p Expr) -> Checked<Type> {
        self.typed(e, true).map(Typed::into_type)
    }

    /// `e` as what is assigned to a place of the type `to`.
    pub(super) fn stored(&mut self, e: &'p Expr, to: &Type) -> Checked {
        let from = self.whole(e)?;
        self.converted(e, &from, to)
    }

    /// `e` as an argument, a result or an item of the type `to`.
    pub(super) fn argument(&mut self, e: &'p Expr, to: &Type) -> Checked {
        ensure(e.is_atom() || !self.dialect.demands(Restriction::OneOperator), "an argument must be simple")?;
        let from = self.typed(e, false)?.into_type();
        self.converted(e, &from, to)
    }

    fn converted(&self, e: &Expr, from: &Type, to: &Type) -> Checked {
        let integers = &self.dialect.integers;
        ensure(!e.is_test() || self.dialect.tests_are_numbers(), "a condition is not a number")?;
        let fits = integers.of(from).zip(integers.of(to)).map_or(from == to, |(a, b)| integers.is_assignable(a, b));
        ensure(fits, "a value has the wrong type")
    }

    /// `e` as the first value of a variable of the type `of`.
    pub(super) fn first_value(&mut self, e: &'p Expr, of: &Type) -> Checked {
        match (e, of) {
            (Expr::Nothing, _) if self.dialect.demands(Restriction::AssignedArrays) => Ok(()),
            (Expr::Nothing | Expr::Zeros, _) if matches!(of.base(), Type::Named(_)) => {
                ensure(self.dialect.rules.copies_records, "a shared record must be made part by part")
            }
            (Expr::Nothing, _) => Ok(()),
            (Expr::Zeros, Type::Array(..)) => Ok(()),
            (Expr::Items(items), Type::Array(element, length)) => {
                let is_short = (1..*length as usize).contains(&items.len()) && self.dialect.rules.short_items;
                ensure(is_short || items.len() == *length as usize, "an array has the wrong number of items")?;
                items.iter().try_for_each(|item| self.item(item, element))
            }
            (Expr::Items(items), Type::Named(record)) => {
                let fields = self.fields(*record)?;
                ensure(items.len() == fields.len(), "a record has the wrong number of items")?;
                items.iter().zip(fields).try_for_each(|(item, (_, of))| self.item(item, of))
            }
            (_, Type::Array(..)) => Err("a whole array is assigned"),
            _ => self.stored(e, of),
        }
    }

    fn item(&mut self, item: &'p Expr, of: &Type) -> Checked {
        match item {
            Expr::Items(_) | Expr::Zeros if of.has_parts() => self.first_value(item, of),
            _ => ensure(of.is_integer(), "an item must be given part by part").and_then(|()| self.argument(item, of)),
        }
    }

    /// The type of a place that may be read and changed.
    pub(super) fn place(&mut self, place: &'p Expr) -> Checked<Type> {
        ensure(place.is_place(), "a place is needed")?;
        match place {
            Expr::Var(x) => self.variable(*x, true, true).cloned(),
            _ => self.whole(place),
        }
    }

    pub(super) fn integer_place(&mut self, place: &'p Expr) -> Checked<Integer> {
        let of = self.place(place)?;
        Ok(Integer { of: self.dialect.integers.of(&of).ok_or("an integer is needed")?, constant: None })
    }

    fn typed(&mut self, e: &'p Expr, is_whole: bool) -> Checked<Typed> {
        self.facts.nodes += 1;
        self.facts.depth = self.facts.depth.max(self.depth);
        self.depth += 1;
        let typed = match e {
            Expr::Call(..) if !is_whole && self.dialect.demands(Restriction::CallsAlone) => Err("a call is an operand"),
            Expr::Field(..) if !is_whole && self.dialect.demands(Restriction::FieldsAlone) => {
                Err("a field is an operand")
            }
            Expr::Call(f, arguments) => self.call(e, *f, arguments).map(|of| self.unknown(of)),
            Expr::Var(_) | Expr::Index(..) | Expr::Field(..) | Expr::Address(_) | Expr::Deref(_) => {
                self.access(e).map(|of| self.unknown(of))
            }
            _ => self.arithmetic(e).map(Typed::Integer),
        };
        let typed = typed.inspect_err(|_| _ = self.blamed.get_or_insert(address(e)))?;
        self.depth -= 1;
        if let Typed::Integer(Integer { of: of @ IntType { width: Some(_), .. }, .. }) = typed {
            self.facts.types.insert(address(e), of);
        }
        Ok(typed)
    }

    fn unknown(&self, of: Type) -> Typed {
        self.dialect.integers.of(&of).map_or(Typed::Other(of), |of| Typed::Integer(Integer { of, constant: None }))
    }

    fn access(&mut self, e: &'p Expr) -> Checked<Type> {
        match e {
            Expr::Var(x) => match self.meaning(*x) {
                Some(Meaning::Function(signature)) => self.function_value(e, *x, signature),
                _ => self.variable(*x, true, false).cloned(),
            },
            Expr::Index(array, index) if array.is_place() => {
                let Typed::Other(Type::Array(element, length)) = self.typed(array, false)? else {
                    return Err("an array is needed");
                };
                let (Integer { of, constant }, integers) = (self.operand(index)?, &self.dialect.integers);
                ensure(integers.is_assignable(of, integers.int), "an index has the wrong type")?;
                let is_within = constant.is_none_or(|n| !n.is_negative() && n < i64::from(length).into());
                self.blamed = (!is_within).then(|| address(&**index));
                ensure(is_within, "a constant index is out of range").map(|()| *element)
            }
            Expr::Field(record, field) => {
                let needs_place = self.dialect.demands(Restriction::NoResultFields);
                ensure(record.is_place() || !needs_place, "a field is selected from a result")?;
                let Typed::Other(Type::Named(record)) = self.typed(record, false)? else {
                    return Err("a record is needed");
                };
                let fields = self.fields(record)?;
                let at = fields.iter().position(|(name, _)| name == field).ok_or("the record has no such field")?;
                self.facts.second_fields.extend((at == 1).then(|| address(e)));
                Ok(fields[at].1.clone())
            }
            Expr::Address(place) => {
                let pointer = Type::Pointer(Box::new(self.place(place)?));
                self.storable(&pointer).map(|()| pointer)
            }
            Expr::Deref(pointer) => match self.typed(pointer, false)? {
                Typed::Other(Type::Pointer(target)) => Ok(*target),
                _ => Err("a pointer is needed"),
            },
            _ => Err("an array is needed"),
        }
    }

    fn function_value(&mut self, e: &Expr, f: Name, signature: Signature<'_>) -> Checked<Type> {
        ensure(signature.is_callable(), "only a function from Int to Int is a value")?;
        self.may_name(f, signature)?;
        self.facts.function_values.extend((!signature.is_nested).then(|| address(e)));
        self.storable(&Type::Callable).map(|()| Type::Callable)
    }

    fn may_name(&mut self, f: Name, signature: Signature<'_>) -> Checked {
        self.facts.named_early.extend((!signature.is_nested && !self.defined.contains(&f)).then_some(f));
        let is_value = signature.is_nested && self.dialect.demands(Restriction::NestedValues);
        let may_recur = !is_value && !self.dialect.demands(Restriction::NoRecursion);
        ensure(may_recur || self.functions.iter().all(|it| it.name != f), "a function is used in its own body")
    }

    fn call(&mut self, call: &Expr, f: Name, arguments: &'p [Expr]) -> Checked<Type> {
        let Some(Meaning::Function(signature)) = self.meaning(f) else {
            ensure(self.meaning(f).is_some() && *self.variable(f, true, false)? == Type::Callable, "no such function")?;
            let [argument] = arguments else { return Err("a call has the wrong number of arguments") };
            self.facts.value_calls.insert(address(call));
            return self.argument(argument, &Type::Int).map(|()| Type::Int);
        };
        self.may_name(f, signature)?;
        if signature.is_nested && self.dialect.demands(Restriction::NestedValues) {
            self.facts.value_calls.insert(address(call));
        }
        ensure(arguments.len() == signature.parameters.len(), "a call has the wrong number of arguments")?;
        for (argument, (_, of)) in arguments.iter().zip(signature.parameters) {
            let is_plain = matches!(argument, Expr::Var(_)) || !self.dialect.demands(Restriction::OneOperator);
            match of {
                Type::Reference(of) => ensure(is_plain && self.place(argument)? == **of, "a variable is needed")?,
                _ => self.argument(argument, of)?,
            }
        }
        Ok(signature.result.clone())
    }

    fn arithmetic(&mut self, e: &'p Expr) -> Checked<Integer> {
        let integers = &self.dialect.integers;
        match e {
            Expr::Const(n) => self.literal(integers.int, n),
            Expr::Literal(width, n) => self.literal(integers.sized(*width).ok_or("there is no such type")?, n),
            Expr::Binop(op, left, right) if op.is_connective() => {
                ensure(!self.dialect.needs_parentheses(*op, left, right), "a condition needs parentheses")?;
                ensure(left.is_test() && right.is_test() || self.dialect.connects_numbers(), "a condition is needed")?;
                let (left, right) = (self.connected(left)?, self.connected(right)?);
                self.operation(*op, left, right)
            }
            Expr::Binop(op, left, right) => {
                let (left, right) = (self.operand(left)?, self.operand(right)?);
                self.operation(*op, left, right)
            }
            Expr::Minus(e) => {
                let a = self.operand(e)?;
                ensure(a.of.is_signed || integers.conversions != Conversions::Casts, "an unsigned value is negated")?;
                self.folded(integers.promoted(a.of), a.known().map(|a| integers.minus(a)))
            }
            Expr::Complement(e) => {
                let a = self.operand(e)?;
                self.folded(integers.promoted(a.of), a.known().map(|a| integers.complement(a)))
            }
            Expr::Not(e) => {
                let is_barred = e.is_test() && self.dialect.demands(Restriction::BareConditions);
                ensure(!is_barred, "a condition needs parentheses")?;
                let a = self.connected(e)?;
                self.folded(integers.int, a.constant.map(|n| Ok(integers.truth(n.is_zero()))))
            }
            Expr::Conditional(test, yes, no) => {
                let (test, yes, no) = (self.connected(test)?, self.operand(yes)?, self.operand(no)?);
                let of = integers.common(yes.of, no.of).ok_or("two operands have different types")?;
                let all = test.constant.zip(yes.constant.zip(no.constant));
                self.folded(
                    of,
                    all.map(|(test, (yes, no))| integers.convert(if test.is_zero() { no } else { yes }, of)),
                )
            }
            Expr::Step(_, place) => self.integer_place(place),
            Expr::Cast(to, e) => {
                let (to, a) = (integers.of(to).ok_or("there is no such type")?, self.operand(e)?);
                self.folded(to, a.constant.map(|n| integers.convert(n, to)))
            }
            _ => Err("a value is needed"),
        }
    }

    /// An operand that is taken as true or false.
    fn connected(&mut self, e: &'p Expr) -> Checked<Integer> {
        ensure(e.is_atom() || !self.dialect.demands(Restriction::OneOperator), "an operand must be simple")?;
        self.condition(e)
    }

    pub(super) fn literal(&self, of: IntType, n: &Int) -> Checked<Integer> {
        let has_sign = !n.is_negative() || self.dialect.has(Form::Negative);
        ensure(has_sign && self.dialect.integers.is_literal(of, n), "there is no such literal")?;
        Ok(Integer { of, constant: Some(n.clone()) })
    }

    pub(super) fn operation(&self, op: Op, a: Integer, b: Integer) -> Checked<Integer> {
        let integers = &self.dialect.integers;
        let of = integers.operands(op, a.of, b.of).ok_or("two operands have different types")?;
        let value = match (a.known(), b.known()) {
            (_, Some(b)) if op.divides() && b.value.is_zero() => Some(Err(Undefined::ZeroDivisor)),
            (_, Some(b)) if op.shifts() && !integers.is_shift_count(&b.value, of) => Some(Err(Undefined::ShiftCount)),
            (a, b) => a.zip(b).map(|(a, b)| integers.apply(op, a, b)),
        };
        self.folded(if op.is_test() { integers.int } else { of }, value)
    }

    /// A compiler may refuse a constant that has no value, even in code that never runs. Where that is ruled out, the
    /// constant stays one: a compiler may give it any value.
    fn folded(&self, of: IntType, value: Option<Result<Number, Undefined>>) -> Checked<Integer> {
        let constant = match value {
            Some(Err(undefined)) if !self.dialect.rules.any_dead_code => return Err(undefined.why()),
            Some(Err(_)) => Some(Int::ZERO),
            Some(Ok(number)) => Some(number.value),
            None => None,
        };
        Ok(Integer { of, constant })
    }
}

impl Typed {
    fn into_type(self) -> Type {
        match self {
            Self::Integer(integer) => integer.of.as_type(),
            Self::Other(of) => of,
        }
    }
}
