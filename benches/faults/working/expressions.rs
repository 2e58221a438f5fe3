//! Faults in rewrites of expressions.

use crate::fault::{Fault, Language, Witness};
use crate::pattern::fits_32_bits;
use crate::rule::rule;

pub fn faults() -> Vec<Fault> {
    vec![
        Fault {
            name: "shifted-quotient",
            about: "Divides by a power of two with a shift, which rounds down.",
            report: "https://github.com/google/xls/issues/732",
            language: Language::Sm,
            pass: rule("a / k", "(a - (a % k + k) % k) / k").when(|m| m.is_power_of_two('k')),
            witness: Witness { program: "write (x / 2)", state: &[("x", -1)], input: &[] },
        },
        Fault {
            name: "twice-negated-addend",
            about: "Turns the addition of a negation into a subtraction, and loses a second negation.",
            report: "https://github.com/dotnet/runtime/issues/61077",
            language: Language::While,
            pass: rule("0 - (0 - a) + b | -1 * (0 - a) + b", "b - a"),
            witness: Witness { program: "print(0 - (0 - 1) + 0)", state: &[], input: &[] },
        },
        Fault {
            name: "remainder-idiom",
            about: "Recognises `a + a / k * -k` as a remainder without checking that the operator is `*`.",
            report: "https://github.com/llvm/llvm-project/pull/98909",
            language: Language::SmFlow,
            pass: rule("a + (a / k + l) | a + a / k / l | a + a / k % l", "a % k")
                .when(|m| m.int('k') > 0 && m.int('l') == -m.int('k')),
            witness: Witness { program: "write (0 + (0 / 1 + -1))", state: &[], input: &[] },
        },
        Fault {
            name: "split-quotient",
            about: "Divides the terms of a sum one by one, though their signs may differ.",
            report: "https://github.com/ekzhang/jax-js/pull/147",
            language: Language::SmFlow,
            pass: rule("(a * k + b) / l | (b + a * k) / l", "a * (k / l) + b / l")
                .when(|m| m.int('l') > 1 && m.int('k') % m.int('l') == 0),
            witness: Witness { program: "write ((x * 2 + 1) / 2)", state: &[("x", -1)], input: &[] },
        },
        Fault {
            name: "least-divisor",
            about: "Loses the sign of a divisor that is the least 64-bit integer.",
            report: "https://github.com/bytecodealliance/wasmtime/issues/11927",
            language: Language::SmFlow,
            pass: rule("a / k", "0 - a / k").when(|m| m.int('k') == i64::MIN.into()),
            witness: Witness { program: "write (x / -9223372036854775808)", state: &[("x", i64::MIN)], input: &[] },
        },
        Fault {
            name: "zero-minus",
            about: "Drops the zero of an assigned subtraction from either side.",
            report: "https://github.com/cardillan/mindcode/issues/198",
            language: Language::While,
            pass: rule("y := 0 - x", "y := x"),
            witness: Witness { program: "y = 0 - x", state: &[("x", 1)], input: &[] },
        },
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
        Fault {
            name: "rounding-under-remainder",
            about: "Drops a rounding down to a multiple between two remainders.",
            report: "https://github.com/apache/tvm/pull/10336",
            language: Language::SmFlow,
            pass: rule("a % k / l * l % m", "a % m").when(|m| {
                m.int('k') > 0
                    && m.int('l') > 1
                    && m.int('m') > 0
                    && m.int('k') % m.int('m') == 0
                    && m.int('m') % m.int('l') == 0
            }),
            witness: Witness { program: "write (1 % 2 / 2 * 2 % 2)", state: &[], input: &[] },
        },
        Fault {
            name: "unequal-out-of-range",
            about: "Folds `!=` to false when moving a literal across it would leave 32 bits.",
            report: "https://github.com/duckdb/duckdb/pull/7413",
            language: Language::Sm,
            pass: rule("k != a + l | a + l != k", "0").when(|m| {
                fits_32_bits(m.int('k')) && fits_32_bits(m.int('l')) && !fits_32_bits(m.int('k') - m.int('l'))
            }),
            witness: Witness { program: "write (2147483647 != 0 + -1)", state: &[], input: &[] },
        },
        Fault {
            name: "factor-through-quotient",
            about: "Cancels a variable against a factor that is under an inexact division.",
            report: "https://github.com/llvm/llvm-project/issues/107508",
            language: Language::SmFlow,
            pass: rule("x * k / l * m / x", "k / l * m").when(|m| m.int('l') > 1 && m.int('k') % m.int('l') != 0),
            witness: Witness { program: "write (x * 1 / 2 * 2 / x)", state: &[("x", 2)], input: &[] },
        },
        Fault {
            name: "negative-divisor-moved",
            about: "Moves a negative divisor across an inequality without turning it round.",
            report: "https://github.com/cockroachdb/cockroach/pull/14702",
            language: Language::SmFlow,
            pass: rule("k < x / l", "k * l < x").when(|m| m.int('l') < 0),
            witness: Witness { program: "write (0 < x / -1)", state: &[("x", 1)], input: &[] },
        },
        Fault {
            name: "commuted-subtraction",
            about: "Commutes the subtraction of a computed value from a variable, to leave the variable in memory.",
            report: "https://github.com/eclipse-omr/omr/pull/4914",
            language: Language::While,
            pass: rule("x - a", "a - x").when(|m| m.any("a", |node| !node.children.is_empty())),
            witness: Witness { program: "print(x - (0 + 0))", state: &[("x", 1)], input: &[] },
        },
        Fault {
            name: "small-term-dropped",
            about: "Drops a term smaller than the common factor of an inequality, though it may be negative.",
            report: "https://github.com/apache/tvm/pull/18025",
            language: Language::SmFlow,
            pass: rule("a * k + b % k < l | k * a + b % k < l", "a < l / k")
                .when(|m| m.int('k') > 1 && m.int('l') % m.int('k') == 0),
            witness: Witness { program: "write (0 * 2 + -1 % 2 < 0)", state: &[], input: &[] },
        },
        Fault {
            name: "boundary-divided-away",
            about: "Divides a strict inequality by a factor, and rounds its greater side down.",
            report: "https://github.com/apache/tvm/pull/19669",
            language: Language::SmFlow,
            pass: rule("a * k < b % l | k * a < b % l", "a < b % l / k")
                .when(|m| 1 < m.int('k') && m.int('k') < m.int('l')),
            witness: Witness { program: "write (0 * 2 < 1 % 3)", state: &[], input: &[] },
        },
        Fault {
            name: "negated-alternatives",
            about: "Negates two comparisons of one value, and keeps the disjunction between them.",
            report: "https://github.com/DavidKinder/Inform6/issues/112",
            language: Language::SmFlow,
            pass: rule("(a > b !! a > c) == 0", "a <= b !! a <= c"),
            witness: Witness { program: "write ((1 > 0 !! 1 > 1) == 0)", state: &[], input: &[] },
        },
        Fault {
            name: "sum-minus-itself",
            about: "Collects a sum and its subtraction as two like terms of one sign.",
            report: "https://github.com/jiggzson/nerdamer/issues/44",
            language: Language::While,
            pass: rule("a + b - (a + b)", "2 * (a + b)"),
            witness: Witness { program: "print(0 + 1 - (0 + 1))", state: &[], input: &[] },
        },
        Fault {
            name: "least-offset",
            about: "Moves two offsets across an inequality, and cannot negate their sum, the least 64-bit integer.",
            report: "https://github.com/llvm/llvm-project/issues/218569",
            language: Language::While,
            pass: rule("a + k + l <= b", "a <= b + k + l").when(|m| m.int('k') + m.int('l') == i64::MIN.into()),
            witness: Witness {
                program: "if (0 + -9223372036854775807 + -1 <= 0) { read(x) }",
                state: &[("x", 0)],
                input: &[1],
            },
        },
    ]
}
