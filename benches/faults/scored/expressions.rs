//! Faults in rewrites of expressions.

use crate::fault::{Fault, Language, Witness};
use crate::rule::rule;

pub fn faults() -> Vec<Fault> {
    vec![
        Fault {
            name: "offset-quotient",
            about: "Cancels a factor past a small offset, as if division rounded down.",
            report: "https://github.com/apache/tvm/issues/2308",
            language: Language::SmFlow,
            pass: rule("(k * a + l) / k | (a * k + l) / k | (l + k * a) / k | (l + a * k) / k", "a")
                .when(|m| 0 < m.int('l') && m.int('l') < m.int('k')),
            witness: Witness { program: "write ((2 * x + 1) / 2)", state: &[("x", -1)], input: &[] },
        },
        Fault {
            name: "negative-modulus",
            about: "Expands a remainder with the divisor's magnitude in the quotient and its sign in the product.",
            report: "https://git.libre-soc.org/?a=commit&h=f52eb4f988992d393c69ee4ab76f236dced80e36&p=gcc.git",
            language: Language::Sm,
            pass: rule("a % k", "a - a / (0 - k) * k").when(|m| m.int('k') < -1),
            witness: Witness { program: "write (2 % -2)", state: &[], input: &[] },
        },
        Fault {
            name: "test-added-to-product",
            about: "Folds a test into the product that it selects, and extends it to -1 instead of 1.",
            report: "https://github.com/llvm/llvm-project/issues/64669",
            language: Language::SmFlow,
            pass: rule("a * (b != c) + (b != c) | (b != c) * a + (b != c)", "(a - 1) * (b != c)"),
            witness: Witness { program: "write (0 * (0 != 1) + (0 != 1))", state: &[], input: &[] },
        },
        Fault {
            name: "remainder-of-multiples",
            about: "Takes a common factor out of a remainder, and reads a power of two as negative.",
            report: "https://github.com/llvm/llvm-project/issues/121584",
            language: Language::SmFlow,
            pass: rule("a * k % (a * l)", "a * ((0 - k) % l)")
                .when(|m| m.is_power_of_two('k') && 0 < m.int('l') && m.int('l') < m.int('k')),
            witness: Witness { program: "write (1 * 4 % (1 * 3))", state: &[], input: &[] },
        },
        Fault {
            name: "corrected-remainder",
            about: "Recognises the correction of a negative remainder without checking whose sign is tested.",
            report: "https://github.com/llvm/llvm-project/issues/89516",
            language: Language::SmFlow,
            pass: rule("a % b + (c < 0) * b | a % b + b * (c < 0)", "(a % b + b) % b"),
            witness: Witness { program: "write (0 % 1 + (x < 0) * 1)", state: &[("x", -1)], input: &[] },
        },
        Fault {
            name: "remainder-of-literals",
            about: "Folds the remainder of two literals to their product.",
            report: "https://github.com/apache/tvm/issues/2486",
            language: Language::Sm,
            pass: rule("k % l", "k * l").when(|m| m.int('l') != 0),
            witness: Witness { program: "write (1 % 1)", state: &[], input: &[] },
        },
    ]
}
