//! The integers of one case: mostly small, and in some cases clustered round one power of two.

use std::hint::select_unpredictable;

use super::{Choices, Config};
use crate::value::Int;

/// Exponents at which real integer types and encodings end.
pub(super) const WIDTHS: [u32; 16] = [7, 8, 15, 16, 31, 31, 31, 32, 32, 30, 53, 62, 63, 63, 64, 24];
const SMALL: [i32; 32] =
    [0, 1, 2, 0, 1, 3, -1, 1, 2, 4, 5, 0, -1, -2, 6, 7, 1, 8, 9, 10, -3, 2, 3, -4, -5, -7, 0, 12, 16, -8, 11, 100];
const NUDGES: [i32; 4] = [0, 0, 1, -1];

pub(crate) struct Numbers {
    /// The power of two that large values stay near.
    edge: u32,
    /// The least roll that gives a large value: past every byte, if this case has none.
    near_from: u16,
    int_bits: Option<u32>,
    last: i32,
    /// Whether to give the next integer each time, in place of a large value.
    counts_up: bool,
}

impl Numbers {
    pub fn new(choices: &mut Choices<'_>, config: &Config) -> Self {
        let edge = match choices.below(32) {
            0..24 => None,
            24..29 => Some(choices.pick(&WIDTHS)),
            29..31 => Some(2 + choices.below(30) as u32),
            _ => Some(2 + choices.below(130) as u32),
        };
        let edge = edge.map(|exponent| config.int_bits.map_or(exponent, |bits| exponent.min(bits - 1)));
        Self {
            edge: edge.unwrap_or(0),
            near_from: if edge.is_some() { 176 } else { 256 },
            int_bits: config.int_bits,
            last: 0,
            counts_up: false,
        }
    }

    /// For a large case, which may then fill a table of constants.
    pub fn all_different() -> Self {
        Self { edge: 0, near_from: 0, int_bits: None, last: 0, counts_up: true }
    }

    #[inline(always)]
    pub fn any(&mut self, choices: &mut Choices<'_>) -> Int {
        let roll = choices.byte();
        if u16::from(roll) >= self.near_from {
            return self.near(choices, self.edge);
        }
        // Equal and adjacent values are what tell `<` from `≤`.
        let adjacent = self.last + NUDGES[usize::from(roll >> 1 & 3)];
        self.last = select_unpredictable(roll & 0x61 == 0x61, adjacent, SMALL[usize::from(roll & 31)]);
        i64::from(self.last).into()
    }

    #[inline(never)]
    fn near(&mut self, choices: &mut Choices<'_>, exponent: u32) -> Int {
        if self.counts_up {
            self.last += 1;
            return i64::from(self.last).into();
        }
        let magnitude = match choices.below(8) {
            0..5 => Int::power_of_two(exponent) + choices.pick(&[0, -1, 0, -1, 1, -2]).into(),
            // Two of these add, or multiply, up to the edge.
            5 => Int::power_of_two(exponent.saturating_sub(1)) + choices.between(-1, 1).into(),
            6 => Int::power_of_two(exponent.div_ceil(2)) + choices.between(-1, 1).into(),
            _ => Int::from((choices.word() >> (64 - exponent.clamp(1, 63))) as i64),
        };
        let n = if choices.one_in(3) { -magnitude } else { magnitude };
        match self.int_bits {
            Some(bits) if n.width() > bits.into() => Int::power_of_two(bits - 1) - Int::ONE,
            _ => n,
        }
    }
}
