//! A language's integer types, how they convert, and which operations on them have a value.

use super::{Op, Type, Width};
use crate::term::{Constructor, ConstructorSet, Syntax};
use crate::value::Int;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Integers {
    /// The type of a literal, of a test and of every variable that is not declared.
    pub int: IntType,
    /// The others.
    pub sized: Vec<IntType>,
    pub conversions: Conversions,
    /// Whether a value that is converted to a type too narrow for it wraps, even if that type's arithmetic does not.
    pub narrowing_wraps: bool,
    pub division: Division,
    pub naturals: bool,
    /// Whether a difference below zero is zero.
    pub saturating: bool,
    /// Whether `>>` of a negative number rounds down. If not, it is undefined.
    pub signed_shift: bool,
    /// The width of the operands and the results of bitwise operators, if it is less than that of `int`.
    pub bitwise_bits: Option<u32>,
    /// `None` where only the type limits it.
    pub largest_literal: Option<Int>,
    pub smallest_input: Option<Int>,
    pub largest_input: Option<Int>,
    /// A number with more significant digits is not printed exactly.
    pub printed_digits: Option<usize>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct IntType {
    /// `None` for `Type::Int`.
    pub width: Option<Width>,
    /// The sign included.
    pub bits: u32,
    pub is_signed: bool,
    pub wraps: bool,
    pub has_literals: bool,
    /// Whether a value of it can be written as it is.
    pub is_printable: bool,
}

/// How operands of different types are brought to one.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Conversions {
    /// Narrow types become `int`, then the wider or the unsigned type wins. Any integer can be stored in any type.
    C,
    /// The same, but a store that could lose a value needs a cast.
    Java,
    /// Never, but by a cast.
    Casts,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Division {
    Truncated,
    Floored,
    /// The only number is a double, so `/` gives an integer only where nothing remains.
    Exact,
}

/// An integer with its type.
#[derive(Clone, Debug)]
pub(super) struct Number {
    pub value: Int,
    pub of: IntType,
}

/// Why an operation has no value.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Undefined {
    Overflow,
    ZeroDivisor,
    Inexact,
    ShiftCount,
}

/// The bits of a type without bounds. The budget of a run stops an integer long before.
const UNBOUNDED: u32 = u32::MAX;
/// No integer is shifted further, however wide its type.
const LONGEST_SHIFT: u32 = 256;

impl IntType {
    pub fn holds(self, n: &Int) -> bool {
        (self.is_signed || !n.is_negative()) && n.width() <= u64::from(self.bits) + u64::from(!self.is_signed)
    }

    pub fn is_bounded(self) -> bool {
        self.bits != UNBOUNDED
    }

    /// The bits of its largest value.
    pub fn magnitude(self) -> u32 {
        self.bits - u32::from(self.is_signed)
    }

    pub fn as_type(self) -> Type {
        self.width.map_or(Type::Int, Type::Sized)
    }

    fn includes(self, other: Self) -> bool {
        self.magnitude() >= other.magnitude() && (self.is_signed || !other.is_signed)
    }

    /// The value of this type that has the same low bits as `n`.
    fn wrapped(self, n: Int) -> Int {
        let modulus = Int::power_of_two(self.bits);
        let low = n & (modulus.clone() - Int::ONE);
        if self.holds(&low) { low } else { low - modulus }
    }
}

impl Integers {
    /// `Int` is exact, and every other type wraps.
    pub(super) fn standard() -> Self {
        let of = |width, bits, is_signed| {
            let wraps = bits != UNBOUNDED;
            IntType { width, bits, is_signed, wraps, has_literals: true, is_printable: true }
        };
        Self {
            int: of(None, UNBOUNDED, true),
            sized: Width::ALL.map(|(width, bits, is_signed)| of(Some(width), bits, is_signed)).into(),
            conversions: Conversions::Casts,
            narrowing_wraps: true,
            division: Division::Truncated,
            naturals: false,
            saturating: false,
            signed_shift: true,
            bitwise_bits: None,
            largest_literal: None,
            smallest_input: None,
            largest_input: None,
            printed_digits: None,
        }
    }

    pub(super) fn unwritable(&self) -> ConstructorSet {
        let is_lacked = |head: &&'static Constructor| self.sized(Width::from_term(&head.leaf())).is_none();
        let whole = [("Sized", self.sized.is_empty()), ("Literal", !self.sized.iter().any(|of| of.has_literals))];
        let whole = super::dialect::named(whole.into_iter().filter(|(_, is_lacked)| *is_lacked).map(|(name, _)| name));
        Width::shape().heads().filter(is_lacked).collect::<ConstructorSet>() | whole
    }

    pub fn sized(&self, width: Width) -> Option<IntType> {
        self.sized.iter().copied().find(|of| of.width == Some(width))
    }

    /// `None` unless it is one of the language's integer types.
    pub fn of(&self, of: &Type) -> Option<IntType> {
        match of {
            Type::Int => Some(self.int),
            Type::Sized(width) => self.sized(*width),
            _ => None,
        }
    }

    pub fn holds(&self, of: IntType, n: &Int) -> bool {
        of.holds(n) && !(self.naturals && n.is_negative())
    }

    /// Whether `n` is a literal of this type, with a minus sign if it is negative.
    pub fn is_literal(&self, of: IntType, n: &Int) -> bool {
        let is_short = of.width.is_some() || self.largest_literal.as_ref().is_none_or(|largest| n.abs() <= *largest);
        of.has_literals && self.holds(of, n) && of.holds(&n.abs()) && is_short
    }

    pub fn can_read(&self, n: &Int) -> bool {
        self.holds(self.int, n)
            && self.smallest_input.as_ref().is_none_or(|smallest| n >= smallest)
            && self.largest_input.as_ref().is_none_or(|largest| n <= largest)
    }

    pub fn prints_exactly(&self, n: &Int) -> bool {
        self.printed_digits.is_none_or(|most| n.abs().to_string().trim_end_matches('0').len() <= most)
    }

    /// The type in which an operand of this type is computed with.
    pub fn promoted(&self, of: IntType) -> IntType {
        if self.conversions != Conversions::Casts && self.int.includes(of) { self.int } else { of }
    }

    /// The type to which two operands are brought, if there is one.
    pub(super) fn common(&self, a: IntType, b: IntType) -> Option<IntType> {
        let (a, b) = (self.promoted(a), self.promoted(b));
        match self.conversions {
            Conversions::Casts => (a == b).then_some(a),
            Conversions::C | Conversions::Java => Some(std::cmp::max_by_key(a, b, |of| (of.bits, !of.is_signed))),
        }
    }

    /// The type in which `op` is computed, if the operands fit together.
    pub(super) fn operands(&self, op: Op, a: IntType, b: IntType) -> Option<IntType> {
        match op {
            Op::And | Op::Or => Some(self.int),
            Op::Shl | Op::Shr => Some(self.promoted(a)),
            _ => self.common(a, b),
        }
    }

    /// Whether a value can be stored without a cast.
    pub(super) fn is_assignable(&self, from: IntType, to: IntType) -> bool {
        match self.conversions {
            Conversions::C => true,
            Conversions::Java => to.includes(from),
            Conversions::Casts => from == to,
        }
    }

    pub(super) fn convert(&self, n: Int, to: IntType) -> Result<Number, Undefined> {
        self.fit(n, to, to.wraps || self.narrowing_wraps)
    }

    /// The result of some arithmetic in a type.
    pub(super) fn result(&self, n: Int, of: IntType) -> Result<Number, Undefined> {
        self.fit(n, of, of.wraps)
    }

    fn fit(&self, n: Int, of: IntType, wraps: bool) -> Result<Number, Undefined> {
        match self.holds(of, &n) {
            true => Ok(Number { value: n, of }),
            false if wraps && !self.naturals => Ok(Number { value: of.wrapped(n), of }),
            false => Err(Undefined::Overflow),
        }
    }

    pub(super) fn truth(&self, truth: bool) -> Number {
        Number { value: i64::from(truth).into(), of: self.int }
    }

    pub(super) fn minus(&self, a: Number) -> Result<Number, Undefined> {
        self.result(-a.value, self.promoted(a.of))
    }

    pub(super) fn complement(&self, a: Number) -> Result<Number, Undefined> {
        let of = self.promoted(a.of);
        self.bitwise_operand(&a.value)?;
        self.fit(-a.value - Int::ONE, of, true)
    }

    /// `a op b`, for operands whose types fit together.
    pub(super) fn apply(&self, op: Op, a: Number, b: Number) -> Result<Number, Undefined> {
        let of = self.operands(op, a.of, b.of).ok_or(Undefined::Overflow)?;
        let (x, y) = match op.shifts() || op.is_connective() {
            true => (a.value, b.value),
            false => (self.convert(a.value, of)?.value, self.convert(b.value, of)?.value),
        };
        if op.is_bitwise() {
            self.bitwise_operand(&x).and(self.bitwise_operand(&y))?;
        }
        let exact = match op {
            Op::Sub if self.saturating => (x - y).max(Int::ZERO),
            Op::Div => self.quotient(x, y, of, self.division == Division::Exact)?,
            // By way of the quotient, since processors trap on a remainder whose quotient overflows.
            Op::Rem => x.clone() - self.quotient(x, y.clone(), of, false)? * y,
            Op::Shl | Op::Shr => self.shifted(op, x, y, of)?,
            _ => op.exact(x, y).ok_or(Undefined::Overflow)?,
        };
        self.result(exact, if op.is_test() { self.int } else { of })
    }

    fn quotient(&self, x: Int, y: Int, of: IntType, is_exact: bool) -> Result<Int, Undefined> {
        let remains = !x.clone().checked_rem(y.clone()).ok_or(Undefined::ZeroDivisor)?.is_zero();
        if remains && is_exact {
            return Err(Undefined::Inexact);
        }
        let rounds_down = self.division == Division::Floored && remains && x.is_negative() != y.is_negative();
        let quotient = x.checked_div(y).ok_or(Undefined::ZeroDivisor)? - i64::from(rounds_down).into();
        self.holds(of, &quotient).then_some(quotient).ok_or(Undefined::Overflow)
    }

    fn shifted(&self, op: Op, x: Int, count: Int, of: IntType) -> Result<Int, Undefined> {
        if !self.is_shift_count(&count, of) {
            return Err(Undefined::ShiftCount);
        }
        let takes_negatives = if op == Op::Shl { of.wraps || !of.is_bounded() } else { self.signed_shift };
        let shifted = (takes_negatives || !x.is_negative()).then(|| op.exact(x, count)).flatten();
        shifted.ok_or(Undefined::Overflow).and_then(|n| self.bitwise_operand(&n).map(|()| n))
    }

    /// The count of a shift is less than this.
    pub(super) fn shift_limit(&self, of: IntType) -> u32 {
        self.bitwise_bits.unwrap_or(of.bits).min(LONGEST_SHIFT)
    }

    pub(super) fn is_shift_count(&self, count: &Int, of: IntType) -> bool {
        !count.is_negative() && *count < i64::from(self.shift_limit(of)).into()
    }

    fn bitwise_operand(&self, n: &Int) -> Result<(), Undefined> {
        if self.bitwise_bits.is_some_and(|bits| n.width() > bits.into()) { Err(Undefined::Overflow) } else { Ok(()) }
    }
}

impl Undefined {
    pub fn why(self) -> &'static str {
        match self {
            Self::Overflow => "an integer leaves the range of its type",
            Self::ZeroDivisor => "division by zero",
            Self::Inexact => "a quotient is not an integer",
            Self::ShiftCount => "the count of a shift is out of range",
        }
    }
}
