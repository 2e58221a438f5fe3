//! Exact integers: a machine word inline, a shared bignum when that overflows.

use std::cmp::Ordering;
use std::str::FromStr;
use std::sync::Arc;
use std::{fmt, ops};

use num_bigint::BigInt;
use num_traits::{Signed, ToPrimitive};

use crate::limits;

/// An integer of any size. Those that fit an `i64` never touch the heap.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Int(Repr);

/// `Big` never holds a value that `Small` could, so the derived equality is right.
#[derive(Clone, PartialEq, Eq, Hash)]
enum Repr {
    Small(i64),
    Big(Arc<BigInt>),
}

impl Int {
    pub(crate) const ZERO: Self = Self(Repr::Small(0));
    pub(crate) const ONE: Self = Self(Repr::Small(1));

    /// The value, if it fits an `i64`.
    #[inline]
    pub fn to_i64(&self) -> Option<i64> {
        if let Repr::Small(n) = self.0 { Some(n) } else { None }
    }

    #[inline]
    pub(crate) fn is_zero(&self) -> bool {
        matches!(self.0, Repr::Small(0))
    }

    pub(crate) fn is_negative(&self) -> bool {
        *self < Self::ZERO
    }

    pub(crate) fn abs(&self) -> Self {
        if self.is_negative() { -self.clone() } else { self.clone() }
    }

    pub(crate) fn power_of_two(exponent: u32) -> Self {
        if exponent < 63 { Self::from(1 << exponent) } else { Self::from_big(BigInt::from(1) << exponent) }
    }

    /// The bits that two's complement needs for this value, the sign included.
    pub(crate) fn width(&self) -> u64 {
        match &self.0 {
            Repr::Small(n) => u64::from(65 - (n ^ (n >> 63)).leading_zeros()),
            Repr::Big(n) if n.is_negative() => (&**n + 1u8).bits() + 1,
            Repr::Big(n) => n.bits() + 1,
        }
    }

    /// The quotient, truncated toward zero; `None` if `divisor` is zero.
    #[inline]
    pub fn checked_div(self, divisor: Self) -> Option<Self> {
        (!divisor.is_zero()).then(|| self.combine(divisor, i64::checked_div, |a, b| a / b))
    }

    /// The remainder, with the sign of `self`; `None` if `divisor` is zero.
    #[inline]
    pub fn checked_rem(self, divisor: Self) -> Option<Self> {
        (!divisor.is_zero()).then(|| self.combine(divisor, i64::checked_rem, |a, b| a % b))
    }

    #[inline(always)]
    fn combine(
        self,
        other: Self,
        small: impl Fn(i64, i64) -> Option<i64>,
        big: fn(&BigInt, &BigInt) -> BigInt,
    ) -> Self {
        if let (Repr::Small(a), Repr::Small(b)) = (&self.0, &other.0)
            && let Some(result) = small(*a, *b)
        {
            return Self(Repr::Small(result));
        }
        self.combine_big(other, big)
    }

    #[cold]
    #[inline(never)]
    fn combine_big(self, other: Self, big: fn(&BigInt, &BigInt) -> BigInt) -> Self {
        Self::from_big(self.with_big(|a| other.with_big(|b| big(a, b))))
    }

    fn with_big<T>(&self, use_it: impl FnOnce(&BigInt) -> T) -> T {
        match &self.0 {
            Repr::Small(n) => use_it(&BigInt::from(*n)),
            Repr::Big(n) => use_it(n),
        }
    }

    fn from_big(n: BigInt) -> Self {
        Self(n.to_i64().map_or_else(|| Repr::Big(Arc::new(n)), Repr::Small))
    }
}

macro_rules! exact_operator {
    ($($operator:ident $method:ident $checked:ident),*) => {$(
        impl ops::$operator for Int {
            type Output = Self;

            #[inline(always)]
            fn $method(self, other: Self) -> Self {
                self.combine(other, i64::$checked, |a, b| ops::$operator::$method(a, b))
            }
        }
    )*};
}
exact_operator!(Add add checked_add, Sub sub checked_sub, Mul mul checked_mul);

impl ops::Neg for Int {
    type Output = Self;

    fn neg(self) -> Self {
        Self::ZERO - self
    }
}

impl Ord for Int {
    #[inline]
    fn cmp(&self, other: &Self) -> Ordering {
        let beyond_words = |n: &BigInt| if n.is_negative() { Ordering::Less } else { Ordering::Greater };
        match (&self.0, &other.0) {
            (Repr::Small(a), Repr::Small(b)) => a.cmp(b),
            (Repr::Big(a), Repr::Big(b)) => a.cmp(b),
            (Repr::Big(a), Repr::Small(_)) => beyond_words(a),
            (Repr::Small(_), Repr::Big(b)) => beyond_words(b).reverse(),
        }
    }
}

impl PartialOrd for Int {
    #[inline]
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl From<i64> for Int {
    #[inline]
    fn from(n: i64) -> Self {
        Self(Repr::Small(n))
    }
}

/// Why some text is not an [`Int`].
#[derive(Debug, thiserror::Error)]
#[error("{0}")]
pub struct ParseIntError(String);

impl FromStr for Int {
    type Err = ParseIntError;

    fn from_str(text: &str) -> Result<Self, ParseIntError> {
        if let Ok(small) = text.parse::<i64>() {
            return Ok(small.into());
        }
        let digits = text.strip_prefix(['-', '+']).unwrap_or(text);
        let not_an_integer = || ParseIntError(format!("`{}` is not an integer", crate::notation::clip(text, 40)));
        if !digits.bytes().all(|byte| byte.is_ascii_digit()) {
            return Err(not_an_integer());
        }
        if digits.len() > limits::DIGITS {
            return Err(ParseIntError(format!("an integer is longer than the limit of {} digits", limits::DIGITS)));
        }
        text.parse().map(Self::from_big).map_err(|_| not_an_integer())
    }
}

impl fmt::Display for Int {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.0 {
            Repr::Small(n) => fmt::Display::fmt(n, f),
            Repr::Big(n) => fmt::Display::fmt(n, f),
        }
    }
}

impl fmt::Debug for Int {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn int(n: i128) -> Int {
        n.to_string().parse().unwrap()
    }

    #[test]
    fn arithmetic_agrees_with_i128_around_the_word_size() {
        let edges = [0, 1, -1, 7, -7, 2, i64::MAX.into(), i64::MIN.into(), 1 << 63, -(1i128 << 63) - 1];
        for (a, b) in edges.iter().flat_map(|&a| edges.map(|b| (a, b))) {
            assert_eq!(int(a) + int(b), int(a + b));
            assert_eq!(int(a) - int(b), int(a - b));
            assert_eq!(int(a) * int(b), int(a * b));
            assert_eq!(int(a).checked_div(int(b)), a.checked_div(b).map(int));
            assert_eq!(int(a).checked_rem(int(b)), a.checked_rem(b).map(int));
            assert_eq!(int(a).cmp(&int(b)), a.cmp(&b));
        }
    }

    #[test]
    fn width_is_that_of_twos_complement() {
        let widths = [(0, 1), (-1, 1), (127, 8), (-128, 8), (128, 9), (1 << 63, 65), (-(1 << 64), 65), (1 << 64, 66)];
        for (n, width) in widths {
            assert_eq!(int(n).width(), width, "{n}");
        }
    }

    #[test]
    fn only_digits_read() {
        for text in ["", "-", "1.5", "1e3", "1_0", "--1"] {
            assert!(text.parse::<Int>().is_err(), "{text}");
        }
    }
}
