//! Faults in rewrites of expressions.

use super::RECALLED;
use crate::fault::{Fault, Language, Witness};
use crate::pattern::fits_32_bits;
use crate::rule::rule;

pub fn faults() -> Vec<Fault> {
    vec![
        Fault {
            name: "quotient-equal-as-range",
            about: "Turns a test of a quotient into a range that only suits positive results.",
            report: RECALLED,
            language: Language::SmFlow,
            pass: rule("a / k == l | l == a / k", "a >= k * l && a < k * l + k").when(|m| m.int('k') > 1),
            witness: Witness { program: "write (x / 2 == 0)", state: &[("x", -1)], input: &[] },
        },
        Fault {
            name: "quotient-bound-multiplied",
            about: "Multiplies out a bound on a quotient, as if division rounded down.",
            report: RECALLED,
            language: Language::SmFlow,
            pass: rule("a / k < l | l > a / k", "a < k * l").when(|m| m.int('k') > 1),
            witness: Witness { program: "write (x / 2 < 0)", state: &[("x", -1)], input: &[] },
        },
        Fault {
            name: "product-bound-truncated",
            about: "Divides a bound by a factor, and rounds a negative bound toward zero.",
            report: RECALLED,
            language: Language::SmFlow,
            pass: rule("a * k <= l | l >= a * k | k * a <= l | l >= k * a", "a <= l / k").when(|m| m.int('k') > 1),
            witness: Witness { program: "write (x * 2 <= -1)", state: &[("x", 0)], input: &[] },
        },
        Fault {
            name: "negative-factor-cancelled",
            about: "Cancels a common factor of an inequality, though it may be negative.",
            report: RECALLED,
            language: Language::While,
            pass: rule("a * k <= b * k | a * k <= k * b | k * a <= b * k | k * a <= k * b", "a <= b")
                .when(|m| m.int('k') != 0),
            witness: Witness { program: "if (x * -1 <= 0 * -1) { read(x) }", state: &[("x", 1)], input: &[0] },
        },
        Fault {
            name: "inexact-equation-solved",
            about: "Solves an equation for a factor without checking that the division is exact.",
            report: RECALLED,
            language: Language::SmFlow,
            pass: rule("a * k == l | l == a * k | k * a == l | l == k * a", "a == l / k")
                .when(|m| m.int('k').abs() > 1),
            witness: Witness { program: "write (x * 2 == 1)", state: &[("x", 0)], input: &[] },
        },
        Fault {
            name: "odd-as-low-bit",
            about: "Tests for a remainder of one with the low bit, which negative odd numbers have too.",
            report: RECALLED,
            language: Language::Sm,
            pass: rule("a % 2 == 1 | 1 == a % 2", "a % 2 != 0"),
            witness: Witness { program: "write (x % 2 == 1)", state: &[("x", -1)], input: &[] },
        },
        Fault {
            name: "inner-remainder-dropped",
            about: "Drops the inner of two remainders because its modulus is larger, though not a multiple.",
            report: RECALLED,
            language: Language::SmFlow,
            pass: rule("a % k % l", "a % l").when(|m| m.int('k') > m.int('l') && m.int('l') > 1),
            witness: Witness { program: "write (x % 3 % 2)", state: &[("x", 3)], input: &[] },
        },
        Fault {
            name: "multiple-dropped-under-remainder",
            about: "Drops a multiple of the modulus from a dividend, whose sign it may change.",
            report: RECALLED,
            language: Language::SmFlow,
            pass: rule("(a + k) % l | (k + a) % l | (a - k) % l", "a % l")
                .when(|m| m.int('l') > 1 && m.int('k') != 0 && m.int('k') % m.int('l') == 0),
            witness: Witness { program: "write ((x + 2) % 2)", state: &[("x", -1)], input: &[] },
        },
        Fault {
            name: "negated-dividend-dropped",
            about: "Drops the negation of a remainder's dividend, which only its divisor allows.",
            report: RECALLED,
            language: Language::SmFlow,
            pass: rule("(0 - a) % b | a * -1 % b | -1 * a % b", "a % b"),
            witness: Witness { program: "write ((0 - 1) % 2)", state: &[], input: &[] },
        },
        Fault {
            name: "divisors-overflow-to-zero",
            about: "Folds two divisions to zero when the product of their divisors leaves 32 bits.",
            report: RECALLED,
            language: Language::SmFlow,
            pass: rule("a / k / l", "0").when(|m| {
                fits_32_bits(m.int('k')) && fits_32_bits(m.int('l')) && !fits_32_bits(m.int('k') * m.int('l'))
            }),
            witness: Witness { program: "write (4294967296 / 65536 / 65536)", state: &[], input: &[] },
        },
        Fault {
            name: "quotient-rescaled",
            about: "Folds a division into a later multiplication, as if the division were exact.",
            report: RECALLED,
            language: Language::SmFlow,
            pass: rule("a / k * l | l * (a / k)", "a * (l / k)")
                .when(|m| m.int('k') > 1 && m.int('l') > m.int('k') && m.int('l') % m.int('k') == 0),
            witness: Witness { program: "write (1 / 2 * 4)", state: &[], input: &[] },
        },
        Fault {
            name: "factor-folded-into-divisor",
            about: "Folds a factor into a larger divisor that it does not divide.",
            report: RECALLED,
            language: Language::SmFlow,
            pass: rule("a * k / l | k * a / l", "a / (l / k)").when(|m| m.int('k') > 1 && m.int('l') > m.int('k')),
            witness: Witness { program: "write (1 * 2 / 3)", state: &[], input: &[] },
        },
        Fault {
            name: "quotients-share-divisor",
            about: "Adds two dividends over their common divisor.",
            report: RECALLED,
            language: Language::SmFlow,
            pass: rule("a / c + b / c", "(a + b) / c"),
            witness: Witness { program: "write (1 / 2 + 1 / 2)", state: &[], input: &[] },
        },
        Fault {
            name: "remainder-idiom-reversed",
            about: "Recognises a remainder with the operands of its subtraction the wrong way round.",
            report: RECALLED,
            language: Language::SmFlow,
            pass: rule("a / b * b - a | b * (a / b) - a", "a % b"),
            witness: Witness { program: "write (1 / 2 * 2 - 1)", state: &[], input: &[] },
        },
        Fault {
            name: "remainder-below-divisor",
            about: "Takes a remainder to be below its divisor, which may be negative.",
            report: RECALLED,
            language: Language::SmFlow,
            pass: rule("a % x < x | x > a % x | a % x <= x | x >= a % x", "1"),
            witness: Witness { program: "write (0 % x < x)", state: &[("x", -1)], input: &[] },
        },
        Fault {
            name: "reciprocal-forgets-minus-one",
            about: "Turns one over a value into a test for one, and forgets minus one.",
            report: RECALLED,
            language: Language::Sm,
            pass: rule("1 / x", "x == 1"),
            witness: Witness { program: "write (1 / x)", state: &[("x", -1)], input: &[] },
        },
        Fault {
            name: "midpoint-rounds-to-first",
            about: "Rewrites a midpoint in the form that cannot overflow, which rounds the other way.",
            report: RECALLED,
            language: Language::SmFlow,
            pass: rule("(x + y) / 2", "x + (y - x) / 2"),
            witness: Witness { program: "write ((x + y) / 2)", state: &[("x", 1), ("y", 0)], input: &[] },
        },
        Fault {
            name: "true-conjunct-unnormalised",
            about: "Drops a true conjunct beside a difference, which is not zero or one.",
            report: RECALLED,
            language: Language::Sm,
            pass: rule("a - b && k | k && a - b", "a - b").when(|m| m.int('k') != 0),
            witness: Witness { program: "write (0 - 1 && 1)", state: &[], input: &[] },
        },
        Fault {
            name: "zero-tests-summed",
            about: "Merges two tests for zero into a test of a sum, whose terms may cancel.",
            report: RECALLED,
            language: Language::SmFlow,
            pass: rule("a == 0 && b == 0 | a == 0 && 0 == b | 0 == a && b == 0 | 0 == a && 0 == b", "a + b == 0"),
            witness: Witness { program: "write (1 == 0 && -1 == 0)", state: &[], input: &[] },
        },
        Fault {
            name: "signs-merged-by-product",
            about: "Merges two tests for a negative sign into a test that the signs agree.",
            report: RECALLED,
            language: Language::SmFlow,
            pass: rule("a < 0 && b < 0 | a < 0 && 0 > b | 0 > a && b < 0 | 0 > a && 0 > b", "a * b > 0"),
            witness: Witness { program: "write (1 < 0 && 1 < 0)", state: &[], input: &[] },
        },
        Fault {
            name: "two-cases-as-range",
            about: "Merges two tests of equality into a range, though a value lies between them.",
            report: RECALLED,
            language: Language::SmFlow,
            pass: rule(
                "a == k !! a == l | a == l !! a == k | a == k !! l == a | l == a !! a == k | k == a !! a == l | \
                 a == l !! k == a | k == a !! l == a | l == a !! k == a",
                "a >= k && a <= l",
            )
            .when(|m| m.int('l') - m.int('k') == 2),
            witness: Witness { program: "write (x == 0 !! x == 2)", state: &[("x", 1)], input: &[] },
        },
        Fault {
            name: "open-range-taken-for-empty",
            about: "Takes an open range with one value in it for empty.",
            report: RECALLED,
            language: Language::Imp,
            pass: rule("k < a && a < l | a < l && k < a", "0").when(|m| m.int('l') - m.int('k') <= 2),
            witness: Witness { program: "if (0 < x && x < 2) { x := 0 }", state: &[("x", 1)], input: &[] },
        },
        Fault {
            name: "two-value-gap-as-unequal",
            about: "Merges two rays into a test of one value, though two lie between them.",
            report: RECALLED,
            language: Language::SmFlow,
            pass: rule(
                "a < k !! a > l | a > l !! a < k | a < k !! l < a | l < a !! a < k | k > a !! a > l | \
                 a > l !! k > a | k > a !! l < a | l < a !! k > a",
                "a != k",
            )
            .when(|m| m.int('l') == m.int('k') || m.int('l') == m.int('k') + 1),
            witness: Witness { program: "write (x < 0 !! x > 1)", state: &[("x", 1)], input: &[] },
        },
        Fault {
            name: "hole-tightens-bound",
            about: "Tightens a bound to an excluded value that is not next to it.",
            report: RECALLED,
            language: Language::SmFlow,
            pass: rule(
                "a < k && a != l | a != l && a < k | a < k && l != a | l != a && a < k | k > a && a != l | \
                 a != l && k > a | k > a && l != a | l != a && k > a",
                "a < l",
            )
            .when(|m| m.int('l') < m.int('k')),
            witness: Witness { program: "write (x < 2 && x != 0)", state: &[("x", 1)], input: &[] },
        },
        Fault {
            name: "case-joined-over-gap",
            about: "Joins a value to a strict bound that stops one short of it.",
            report: RECALLED,
            language: Language::SmFlow,
            pass: rule(
                "a < k !! a == l | a == l !! a < k | a < k !! l == a | l == a !! a < k | k > a !! a == l | \
                 a == l !! k > a | k > a !! l == a | l == a !! k > a",
                "a <= l",
            )
            .when(|m| m.int('l') == m.int('k') || m.int('l') == m.int('k') + 1),
            witness: Witness { program: "write (x < 0 !! x == 1)", state: &[("x", 0)], input: &[] },
        },
        Fault {
            name: "three-way-test-strict",
            about: "Folds the sign test of a three-way comparison, and loses the equal case.",
            report: RECALLED,
            language: Language::SmFlow,
            pass: rule(
                "(a > b) - (a < b) >= 0 | 0 <= (a > b) - (a < b) | (a > b) - (b > a) >= 0 | \
                 0 <= (a > b) - (b > a) | (b < a) - (a < b) >= 0 | 0 <= (b < a) - (a < b) | \
                 (b < a) - (b > a) >= 0 | 0 <= (b < a) - (b > a)",
                "a > b",
            ),
            witness: Witness { program: "write ((0 > 0) - (0 < 0) >= 0)", state: &[], input: &[] },
        },
        Fault {
            name: "test-unequal-to-any-truth",
            about: "Inverts a test that is compared with any literal but zero, as if that were one.",
            report: RECALLED,
            language: Language::SmFlow,
            pass: rule("(a < b) != k | k != (a < b) | (b > a) != k | k != (b > a)", "a >= b").when(|m| m.int('k') != 0),
            witness: Witness { program: "write ((0 < 1) != 2)", state: &[], input: &[] },
        },
        Fault {
            name: "exactly-one-as-either",
            about: "Turns a count of exactly one true test into a disjunction.",
            report: RECALLED,
            language: Language::SmFlow,
            pass: rule(
                "(a < b) + (c < e) == 1 | 1 == (a < b) + (c < e) | (a < b) + (e > c) == 1 | \
                 1 == (a < b) + (e > c) | (b > a) + (c < e) == 1 | 1 == (b > a) + (c < e) | \
                 (b > a) + (e > c) == 1 | 1 == (b > a) + (e > c)",
                "a < b !! c < e",
            ),
            witness: Witness { program: "write ((0 < 1) + (0 < 1) == 1)", state: &[], input: &[] },
        },
        Fault {
            name: "scaled-test-only-true-case",
            about: "Folds a comparison of a scaled test after checking only its true case.",
            report: RECALLED,
            language: Language::SmFlow,
            pass: rule(
                "(a == b) * k > l | l < (a == b) * k | k * (a == b) > l | l < k * (a == b) | (b == a) * k > l | \
                 l < (b == a) * k | k * (b == a) > l | l < k * (b == a)",
                "a == b",
            )
            .when(|m| m.int('k') > m.int('l')),
            witness: Witness { program: "write ((0 == 1) * 2 > -1)", state: &[], input: &[] },
        },
        Fault {
            name: "square-taken-for-positive",
            about: "Takes a square to be positive, and forgets zero.",
            report: RECALLED,
            language: Language::While,
            pass: rule("a * a <= k", "0").when(|m| m.int('k') <= 0),
            witness: Witness { program: "if (x * x <= 0) { read(x) }", state: &[("x", 0)], input: &[1] },
        },
        Fault {
            name: "equal-squares-equal-roots",
            about: "Takes values with equal squares to be equal.",
            report: RECALLED,
            language: Language::While,
            pass: rule("a * a == b * b", "a == b"),
            witness: Witness { program: "if (x * x == 1 * 1) { read(x) }", state: &[("x", -1)], input: &[0] },
        },
        Fault {
            name: "variable-factor-cancelled",
            about: "Cancels a common variable factor of an equation, though it may be zero.",
            report: RECALLED,
            language: Language::While,
            pass: rule("a * x == b * x | a * x == x * b | x * a == b * x | x * a == x * b", "a == b"),
            witness: Witness { program: "if (0 * x == 1 * x) { read(x) }", state: &[("x", 0)], input: &[1] },
        },
        Fault {
            name: "common-minuend-keeps-order",
            about: "Cancels a common minuend without turning the inequality round.",
            report: RECALLED,
            language: Language::While,
            pass: rule("a - b <= a - c", "b <= c"),
            witness: Witness { program: "if (0 - 0 <= 0 - 1) { read(x) }", state: &[("x", 0)], input: &[] },
        },
        Fault {
            name: "reversed-difference-bound",
            about: "Moves a literal minuend across an inequality, and keeps the direction.",
            report: RECALLED,
            language: Language::While,
            pass: rule("k - a <= l", "a <= k - l").when(|m| m.int('k') != 0),
            witness: Witness { program: "if (1 - 0 <= 0) { read(x) }", state: &[("x", 0)], input: &[] },
        },
        Fault {
            name: "nested-difference-flattened",
            about: "Gathers the literals of a nested difference, and keeps the inner sign.",
            report: RECALLED,
            language: Language::While,
            pass: rule("k - (l - a)", "k - l - a").when(|m| m.int('k') != 0 && m.int('l') != 0),
            witness: Witness { program: "print(1 - (1 - 1))", state: &[], input: &[] },
        },
        Fault {
            name: "offset-not-distributed",
            about: "Merges two literal offsets across a multiplication without scaling the inner one.",
            report: RECALLED,
            language: Language::While,
            pass: rule(
                "(a + k) * l + m | m + (a + k) * l | l * (a + k) + m | m + l * (a + k) | (k + a) * l + m | \
                 m + (k + a) * l | l * (k + a) + m | m + l * (k + a)",
                "a * l + (k + m)",
            )
            .when(|m| m.int('l') > 1 && m.int('k') != 0),
            witness: Witness { program: "print((0 + 1) * 2 + 0)", state: &[], input: &[] },
        },
        Fault {
            name: "factored-difference-reversed",
            about: "Factors a value out of its difference with a multiple, as if the multiple came first.",
            report: RECALLED,
            language: Language::While,
            pass: rule("x - x * k | x - k * x", "x * (k - 1)"),
            witness: Witness { program: "print(x - x * 2)", state: &[("x", 1)], input: &[] },
        },
        Fault {
            name: "negative-shift-and-subtract",
            about: "Multiplies by one less than a power of two with a shift, and loses a negative factor's sign.",
            report: RECALLED,
            language: Language::While,
            pass: rule("x * k | k * x", "x * (1 - k) - x")
                .when(|m| m.int('k') < -2 && (1 - m.int('k')).count_ones() == 1),
            witness: Witness { program: "print(x * -3)", state: &[("x", 1)], input: &[] },
        },
        Fault {
            name: "conjugates-wrong-square",
            about: "Expands a sum times a difference with the squares in the order of the sum.",
            report: RECALLED,
            language: Language::While,
            pass: rule("(a + b) * (b - a) | (b - a) * (a + b)", "a * a - b * b"),
            witness: Witness { program: "print((0 + 1) * (1 - 0))", state: &[], input: &[] },
        },
        Fault {
            name: "upper-bounds-keep-weaker",
            about: "Keeps the weaker of two upper bounds on one sum.",
            report: RECALLED,
            language: Language::While,
            pass: rule("a + b <= k && a + b <= l | a + b <= l && a + b <= k", "a + b <= l")
                .when(|m| m.int('k') < m.int('l')),
            witness: Witness { program: "if (0 + 1 <= 0 && 0 + 1 <= 1) { read(x) }", state: &[("x", 0)], input: &[] },
        },
        Fault {
            name: "offsets-wrap-at-32-bits",
            about: "Adds two literal offsets in 32 bits.",
            report: RECALLED,
            language: Language::Imp,
            pass: rule("a + k + l | l + (a + k) | k + a + l | l + (k + a)", "a + (k + l + -4294967296)").when(|m| {
                fits_32_bits(m.int('k'))
                    && fits_32_bits(m.int('l'))
                    && m.int('k') + m.int('l') > 0
                    && !fits_32_bits(m.int('k') + m.int('l'))
            }),
            witness: Witness { program: "x := x + 2147483647 + 1", state: &[("x", 0)], input: &[] },
        },
        Fault {
            name: "sum-taken-to-grow",
            about: "Takes a variable to be below its sum with another, which need not be positive.",
            report: RECALLED,
            language: Language::Imp,
            pass: rule("x < x + y | x < y + x", "1"),
            witness: Witness { program: "if (x < x + y) { x := 1 }", state: &[("x", 0), ("y", 0)], input: &[] },
        },
        Fault {
            name: "doubled-bound-cancelled-twice",
            about: "Cancels both copies of a doubled term against one on the other side.",
            report: RECALLED,
            language: Language::Imp,
            pass: rule("a + a < a + b | a + a < b + a", "0 < b"),
            witness: Witness { program: "if (1 + 1 < 1 + 1) { x := 1 }", state: &[("x", 0)], input: &[] },
        },
        Fault {
            name: "immediate-sign-extended",
            about: "Encodes an addend of twelve bits as an immediate that is signed.",
            report: RECALLED,
            language: Language::Sm,
            pass: rule("x + k | k + x", "x + (k - 4096)").when(|m| (2048..4096).contains(&m.int('k'))),
            witness: Witness { program: "write (x + 2048)", state: &[("x", 0)], input: &[] },
        },
        Fault {
            name: "remainder-as-mask",
            about: "Takes a difference modulo a power of two with a mask, which is never negative.",
            report: RECALLED,
            language: Language::Sm,
            pass: rule("(a - b) % k", "((a - b) % k + k) % k").when(|m| m.is_power_of_two('k')),
            witness: Witness { program: "write ((0 - 1) % 2)", state: &[], input: &[] },
        },
        Fault {
            name: "negative-power-divisor",
            about: "Divides by a negative power of two with a shift, and forgets to negate.",
            report: RECALLED,
            language: Language::Sm,
            pass: rule("x / k", "x / (0 - k)").when(|m| m.int('k') < -2 && (-m.int('k')).count_ones() == 1),
            witness: Witness { program: "write (x / -4)", state: &[("x", 4)], input: &[] },
        },
        Fault {
            name: "self-quotient-with-offset",
            about: "Splits the divisor off a dividend, though the rest may have the other sign.",
            report: RECALLED,
            language: Language::Sm,
            pass: rule("(a + x) / x | (x + a) / x", "a / x + 1"),
            witness: Witness { program: "write ((-1 + x) / x)", state: &[("x", 2)], input: &[] },
        },
        Fault {
            name: "remainder-range-too-tight",
            about: "Takes the least remainder for impossible.",
            report: RECALLED,
            language: Language::Sm,
            pass: rule("a % k == l | l == a % k", "0").when(|m| m.int('k') > 1 && m.int('l') <= 1 - m.int('k')),
            witness: Witness { program: "write (x % 2 == -1)", state: &[("x", -1)], input: &[] },
        },
        Fault {
            name: "tests-of-both-orders-as-one",
            about: "Takes the sum of two opposite strict tests for one, and forgets equality.",
            report: RECALLED,
            language: Language::Sm,
            pass: rule(
                "(a < b) + (a > b) | (a > b) + (a < b) | (a < b) + (b < a) | (b < a) + (a < b) | \
                 (b > a) + (a > b) | (a > b) + (b > a) | (b > a) + (b < a) | (b < a) + (b > a)",
                "1",
            ),
            witness: Witness { program: "write ((0 < 0) + (0 > 0))", state: &[], input: &[] },
        },
        Fault {
            name: "zero-quotient-as-less",
            about: "Tests a quotient for zero by comparing its operands, as if they were unsigned.",
            report: RECALLED,
            language: Language::SmFlow,
            pass: rule("a / x == 0 | 0 == a / x", "a < x"),
            witness: Witness { program: "write (-1 / x == 0)", state: &[("x", 1)], input: &[] },
        },
        Fault {
            name: "equal-quotients-equal-dividends",
            about: "Cancels a common divisor of an equation, as if both divisions were exact.",
            report: RECALLED,
            language: Language::SmFlow,
            pass: rule("a / k == b / k", "a == b").when(|m| m.int('k').abs() > 1),
            witness: Witness { program: "write (0 / 2 == 1 / 2)", state: &[], input: &[] },
        },
        Fault {
            name: "equal-remainders-as-difference",
            about: "Compares two remainders through their difference, though their signs may differ.",
            report: RECALLED,
            language: Language::SmFlow,
            pass: rule("a % k == b % k", "(a - b) % k == 0").when(|m| m.int('k') > 1),
            witness: Witness { program: "write (1 % 2 == -1 % 2)", state: &[], input: &[] },
        },
        Fault {
            name: "divisibility-factor-dropped",
            about: "Drops a factor from a test of divisibility, though it shares a divisor with the modulus.",
            report: RECALLED,
            language: Language::SmFlow,
            pass: rule("a * k % l == 0 | 0 == a * k % l | k * a % l == 0 | 0 == k * a % l", "a % l == 0")
                .when(|m| m.int('k') > 1 && m.int('l') > 1 && m.int('k') % m.int('l') != 0),
            witness: Witness { program: "write (2 * 2 % 4 == 0)", state: &[], input: &[] },
        },
        Fault {
            name: "two-divisibility-tests-merged",
            about: "Merges two tests of divisibility with the product of their moduli, not the least multiple.",
            report: RECALLED,
            language: Language::SmFlow,
            pass: rule("a % k == 0 && a % l == 0", "a % (k * l) == 0").when(|m| m.int('k') > 1 && m.int('l') > 1),
            witness: Witness { program: "write (2 % 2 == 0 && 2 % 2 == 0)", state: &[], input: &[] },
        },
        Fault {
            name: "digits-recombined-wrongly",
            about: "Exchanges a remainder and a later division without reducing the modulus.",
            report: RECALLED,
            language: Language::SmFlow,
            pass: rule("a % k / l", "a / l % k")
                .when(|m| m.int('l') > 1 && m.int('k') > m.int('l') && m.int('k') % m.int('l') == 0),
            witness: Witness { program: "write (4 % 4 / 2)", state: &[], input: &[] },
        },
        Fault {
            name: "rounded-value-never-greater",
            about: "Takes a value rounded to a multiple to be no greater than before.",
            report: RECALLED,
            language: Language::SmFlow,
            pass: rule("a / k * k <= a | a >= a / k * k | k * (a / k) <= a | a >= k * (a / k)", "1")
                .when(|m| m.int('k') > 1),
            witness: Witness { program: "write (-1 / 2 * 2 <= -1)", state: &[], input: &[] },
        },
        Fault {
            name: "absorbed-to-raw-operand",
            about: "Absorbs a disjunction into its repeated operand, which is not zero or one.",
            report: RECALLED,
            language: Language::SmFlow,
            pass: rule(
                "x && (x !! a) | (x !! a) && x | x && (a !! x) | (a !! x) && x | x !! x && a | x && a !! x | \
                 x !! a && x | a && x !! x",
                "x",
            ),
            witness: Witness { program: "write (x && (x !! 0))", state: &[("x", -1)], input: &[] },
        },
        Fault {
            name: "order-chained-strictly",
            about: "Takes a cycle of two weak comparisons for a contradiction.",
            report: RECALLED,
            language: Language::SmFlow,
            pass: rule(
                "a <= x && x <= a | x <= a && a <= x | a <= x && a >= x | a >= x && a <= x | x >= a && x <= a | \
                 x <= a && x >= a | x >= a && a >= x | a >= x && x >= a",
                "0",
            ),
            witness: Witness { program: "write (0 <= x && x <= 0)", state: &[("x", 0)], input: &[] },
        },
        Fault {
            name: "equality-substituted-with-offset",
            about: "Decides a comparison from the equality beside it, and forgets its offset.",
            report: RECALLED,
            language: Language::SmFlow,
            pass: rule(
                "a == k && a + m < l | a + m < l && a == k | a == k && l > a + m | l > a + m && a == k | \
                 a == k && m + a < l | m + a < l && a == k | a == k && l > m + a | l > m + a && a == k | \
                 k == a && a + m < l | a + m < l && k == a | k == a && l > a + m | l > a + m && k == a | \
                 k == a && m + a < l | m + a < l && k == a | k == a && l > m + a | l > m + a && k == a",
                "a == k",
            )
            .when(|m| m.int('k') < m.int('l') && m.int('m') != 0),
            witness: Witness { program: "write (0 == 0 && 0 + 1 < 1)", state: &[], input: &[] },
        },
        Fault {
            name: "literal-dividend-taken-for-monotone",
            about: "Turns a bound on a literal over a variable into a bound on the variable, which may be negative.",
            report: RECALLED,
            language: Language::SmFlow,
            pass: rule("k / x >= l | l <= k / x", "x <= k / l").when(|m| m.int('k') > 0 && m.int('l') > 0),
            witness: Witness { program: "write (1 / x >= 1)", state: &[("x", -1)], input: &[] },
        },
    ]
}
