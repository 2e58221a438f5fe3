//! What each binary operator means. The semantics of sm, folding and the generator's dry runs all use this one table.

use std::ops::{BitAnd, BitOr, BitXor};

use super::Role;
use crate::value::Int;

/// Gives each operator the [`Role`] of the same name.
macro_rules! operators {
    ($($name:ident)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub(crate) enum Operator {$($name),*}

        impl Operator {
            #[inline(always)]
            pub fn of(role: Role) -> Option<Self> {
                match role {
                    $(Role::$name => Some(Self::$name),)*
                    _ => None,
                }
            }
        }
    };
}
operators!(Add Sub Mul Div Rem Lt Le Gt Ge Eq Ne And Or BitAnd BitOr BitXor Shl Shr);

impl Operator {
    /// `x op y`, where non-zero is true and a test gives 0 or 1. `None` if the divisor is zero, the count of a shift is
    /// negative or huge, or `N` is too narrow.
    #[inline(always)]
    pub fn apply<N: Number>(self, x: N, y: N) -> Option<N> {
        let flag = |truth: bool| Some(N::from(truth.into()));
        match self {
            Self::Add => x.sum(y),
            Self::Sub => x.difference(y),
            Self::Mul => x.product(y),
            Self::Div => x.quotient(y),
            Self::Rem => x.remainder(y),
            Self::Lt => flag(x < y),
            Self::Le => flag(x <= y),
            Self::Gt => flag(x > y),
            Self::Ge => flag(x >= y),
            Self::Eq => flag(x == y),
            Self::Ne => flag(x != y),
            Self::And => flag(x.is_true() && y.is_true()),
            Self::Or => flag(x.is_true() || y.is_true()),
            Self::BitAnd => Some(x & y),
            Self::BitOr => Some(x | y),
            Self::BitXor => Some(x ^ y),
            Self::Shl => x.product(y.power_of_two()?),
            Self::Shr => {
                let power = y.power_of_two()?;
                (x & N::from(0).difference(power.clone())?).quotient(power)
            }
        }
    }

    pub fn commutes(self) -> bool {
        matches!(self, Self::Add | Self::Mul | Self::Eq | Self::Ne | Self::And | Self::Or)
    }

    /// Whether it gives a truth value, in a language that has those.
    pub fn is_test(self) -> bool {
        matches!(self, Self::Lt | Self::Le | Self::Gt | Self::Ge | Self::Eq | Self::Ne | Self::And | Self::Or)
    }
}

/// Integers that are exact or give no result. A quotient is truncated toward zero.
pub(crate) trait Number:
    Clone + Ord + From<i64> + BitAnd<Output = Self> + BitOr<Output = Self> + BitXor<Output = Self>
{
    /// 2 to the power of this.
    fn power_of_two(self) -> Option<Self>;
    fn sum(self, other: Self) -> Option<Self>;
    fn difference(self, other: Self) -> Option<Self>;
    fn product(self, other: Self) -> Option<Self>;
    fn quotient(self, other: Self) -> Option<Self>;
    fn remainder(self, other: Self) -> Option<Self>;

    #[inline(always)]
    fn is_true(&self) -> bool {
        *self != Self::from(0)
    }
}

macro_rules! number {
    ($type:ty: $power:expr; $($method:ident $body:expr),*) => {
        impl Number for $type {
            fn power_of_two(self) -> Option<Self> {
                $power(self)
            }
        $(
            #[inline(always)]
            fn $method(self, other: Self) -> Option<Self> {
                $body(self, other)
            }
        )*}
    };
}
number!(Int: |n: Int| u8::try_from(n.to_i64()?).ok().map(|n| Int::power_of_two(n.into()));
    sum |x, y| Some(x + y), difference |x, y| Some(x - y), product |x, y| Some(x * y),
    quotient Int::checked_div, remainder Int::checked_rem);
number!(i128: |n| 2i128.checked_pow(u32::try_from(n).ok()?);
    sum i128::checked_add, difference i128::checked_sub, product i128::checked_mul,
    quotient i128::checked_div, remainder i128::checked_rem);
