//! Exact integers: a machine word inline, a shared bignum when that overflows.

use std::cmp::Ordering;
use std::str::FromStr;
use std::{fmt, ops};

use num_bigint::BigInt;
use num_traits::{Signed, ToPrimitive};

use super::word::Word;
use crate::limits;

/// An integer of any size. Those of up to 63 bits never touch the heap.
// A bignum never holds a value that a small word could, so the derived equality is right.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Int(pub(super) Word);

impl Int {
    pub(crate) const ZERO: Self = Self(Word::ZERO);
    pub(crate) const ONE: Self = Self(Word::ONE);

    /// The value, if it fits an `i64`.
    #[inline]
    pub fn to_i64(&self) -> Option<i64> {
        self.small().or_else(|| self.0.as_shared()?.to_i64())
    }

    /// The value, if it is not on the heap.
    #[inline(always)]
    pub(crate) fn small(&self) -> Option<i64> {
        self.0.as_small()
    }

    #[inline(always)]
    pub(crate) fn is_zero(&self) -> bool {
        self.0 == Word::ZERO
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
        match self.to_i64() {
            Some(n) => u64::from(65 - (n ^ (n >> 63)).leading_zeros()),
            None => self.with_big(|n| if n.is_negative() { (n + 1u8).bits() } else { n.bits() }) + 1,
        }
    }

    /// The quotient, truncated toward zero; `None` if `divisor` is zero.
    #[inline(always)]
    pub fn checked_div(self, divisor: Self) -> Option<Self> {
        (!divisor.is_zero()).then(|| self.combine(divisor, |a, b| a.checked_div(b)?.checked_mul(2), |a, b| a / b))
    }

    /// The remainder, with the sign of `self`; `None` if `divisor` is zero.
    #[inline(always)]
    pub fn checked_rem(self, divisor: Self) -> Option<Self> {
        (!divisor.is_zero()).then(|| self.combine(divisor, i64::checked_rem, |a, b| a % b))
    }

    /// `doubled` takes twice each operand, and gives twice the result.
    #[inline(always)]
    fn combine(
        self,
        other: Self,
        doubled: impl Fn(i64, i64) -> Option<i64>,
        big: fn(&BigInt, &BigInt) -> BigInt,
    ) -> Self {
        if let Some(result) = self.0.both_doubled(&other.0).and_then(|(a, b)| doubled(a, b)) {
            // They own nothing, which the optimiser does not see.
            std::mem::forget((self, other));
            return Self(Word::doubled(result));
        }
        self.combine_big(other, big)
    }

    #[cold]
    #[inline(never)]
    fn combine_big(self, other: Self, big: fn(&BigInt, &BigInt) -> BigInt) -> Self {
        Self::from_big(self.with_big(|a| other.with_big(|b| big(a, b))))
    }

    fn with_big<T>(&self, use_it: impl FnOnce(&BigInt) -> T) -> T {
        match self.0.as_shared() {
            Some(n) => use_it(n),
            None => use_it(&self.small().unwrap_or_default().into()),
        }
    }

    fn from_big(n: BigInt) -> Self {
        Self(n.to_i64().and_then(Word::small).unwrap_or_else(|| Word::shared(n)))
    }
}

macro_rules! exact_operator {
    ($($operator:ident $method:ident $doubled:expr),*) => {$(
        impl ops::$operator for Int {
            type Output = Self;

            #[inline(always)]
            fn $method(self, other: Self) -> Self {
                self.combine(other, $doubled, |a, b| ops::$operator::$method(a, b))
            }
        }
    )*};
}
exact_operator!(Add add i64::checked_add, Sub sub i64::checked_sub, Mul mul |a, b| a.checked_mul(b >> 1));

macro_rules! bitwise_operator {
    ($($operator:ident $method:ident),*) => {$(
        /// As on two's complement of any width.
        impl ops::$operator for Int {
            type Output = Self;

            fn $method(self, other: Self) -> Self {
                self.combine(other, |a, b| Some(ops::$operator::$method(a, b)), |a, b| ops::$operator::$method(a, b))
            }
        }
    )*};
}
bitwise_operator!(BitAnd bitand, BitOr bitor, BitXor bitxor);

impl ops::Neg for Int {
    type Output = Self;

    fn neg(self) -> Self {
        Self::ZERO - self
    }
}

impl Ord for Int {
    #[inline(always)]
    fn cmp(&self, other: &Self) -> Ordering {
        /// A bignum lies beyond every small integer, on the side of its sign.
        #[cold]
        #[inline(never)]
        fn beyond_words(a: Option<&BigInt>, b: Option<&BigInt>) -> Ordering {
            a.unwrap_or(&BigInt::ZERO).cmp(b.unwrap_or(&BigInt::ZERO))
        }
        match self.0.both_doubled(&other.0) {
            Some((a, b)) => a.cmp(&b),
            None => beyond_words(self.0.as_shared(), other.0.as_shared()),
        }
    }
}

impl PartialOrd for Int {
    #[inline(always)]
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl From<i64> for Int {
    #[inline(always)]
    fn from(n: i64) -> Self {
        #[cold]
        #[inline(never)]
        fn shared(n: i64) -> Word {
            Word::shared(n.into())
        }
        Self(Word::small(n).unwrap_or_else(|| shared(n)))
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
        let not_an_integer = || ParseIntError(format!("`{}` is not an integer", crate::text::clip(text, 40)));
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
        match self.small() {
            Some(n) => fmt::Display::fmt(&n, f),
            None => self.with_big(|n| fmt::Display::fmt(n, f)),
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
        let around = |power: i128| [power - 1, power, power + 1, 1 - power, -power, -power - 1];
        let edges = [1, 8, 1 << 31, 1 << 61, 1 << 62, 1 << 63].map(around).concat();
        for (a, b) in edges.iter().flat_map(|&a| edges.iter().map(move |&b| (a, b))) {
            assert_eq!((int(a) == int(b), int(a).to_i64()), (a == b, a.try_into().ok()));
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
