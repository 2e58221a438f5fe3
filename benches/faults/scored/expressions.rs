//! Faults in rewrites of expressions.

use crate::fault::{Fault, Language, Witness};
use crate::rule::rule;

pub fn faults() -> Vec<Fault> {
    vec![
        Fault {
            name: "minimum-of-scaled",
            about: "Takes a factor out of a minimum, and turns it round by the wrong literal's sign.",
            report: "https://github.com/apache/tvm/pull/5749",
            language: Language::While,
            pass: rule("if a * k <= l then y := a * k else y := l fi", "if a * k <= l then y := l else y := a * k fi")
                .when(|m| {
                    m.int('k') != 0
                        && m.int('l') % m.int('k') == 0
                        && (m.int('l') / m.int('k') >= 0) != (m.int('k') > 0)
                }),
            witness: Witness { program: "if (0 * -1 <= -1) { y = 0 * -1 } else { y = -1 }", state: &[], input: &[] },
        },
        Fault {
            name: "quotient-times-divisor",
            about: "Cancels a division against a multiplication by the same literal.",
            report: "https://github.com/KhronosGroup/SPIRV-Tools/issues/1354",
            language: Language::Sm,
            pass: rule("a / k * k | k * (a / k)", "a").when(|m| m.int('k').abs() > 1),
            witness: Witness { program: "write (1 / 2 * 2)", state: &[], input: &[] },
        },
        Fault {
            name: "literal-first-bound",
            about: "Reads a lower bound with its literal first as an upper bound, and drops it.",
            report: "https://github.com/apache/calcite/pull/547",
            language: Language::Imp,
            pass: rule("k < x && x < l", "x < l"),
            witness: Witness { program: "if (0 < x && x < 1) { x := 1 }", state: &[("x", 0)], input: &[] },
        },
        Fault {
            name: "cancelled-without-sign",
            about: "Cancels a term against a subtracted sum, and loses the sign of the rest.",
            report: "https://github.com/casadi/casadi/issues/466",
            language: Language::While,
            pass: rule("a - (b + a)", "b"),
            witness: Witness { program: "print(0 - (1 + 0))", state: &[], input: &[] },
        },
        Fault {
            name: "coefficient-not-inverted",
            about: "Moves a divisor's coefficient to the dividend as it is.",
            report: "https://github.com/JuliaSymbolics/SymbolicUtils.jl/issues/163",
            language: Language::SmFlow,
            pass: rule("a / (k * x)", "a * k / x").when(|m| m.int('k').abs() > 1),
            witness: Witness { program: "write (1 / (2 * x))", state: &[("x", 1)], input: &[] },
        },
        Fault {
            name: "bound-rounded-twice",
            about: "Rounds a divided bound up by adding 1, though truncation has already rounded a negative one up.",
            report: "https://github.com/apache/tvm/pull/3368",
            language: Language::SmFlow,
            pass: rule("a * k >= l", "a >= l / k + 1").when(|m| m.int('k') > 1 && m.int('l') % m.int('k') != 0),
            witness: Witness { program: "write (0 * 2 >= -1)", state: &[], input: &[] },
        },
        Fault {
            name: "sum-moved-left",
            about: "Moves a sum to the left of a comparison without turning it round.",
            report: "https://github.com/dmsc/tbxl-parser/issues/1",
            language: Language::Sm,
            pass: rule("x > a + b", "a + b > x"),
            witness: Witness { program: "write (x > 0 + 0)", state: &[("x", 1)], input: &[] },
        },
        Fault {
            name: "minus-zero-negates",
            about: "Strips the zero from a subtraction, and reads what is left as a negation.",
            report: "https://github.com/JuliaMath/Calculus.jl/issues/82",
            language: Language::While,
            pass: rule("x - 0", "0 - x"),
            witness: Witness { program: "print(x - 0)", state: &[("x", 1)], input: &[] },
        },
        Fault {
            name: "negated-difference",
            about: "Loses the subtrahend of a negated difference.",
            report: "https://github.com/josdejong/mathjs/issues/998",
            language: Language::While,
            pass: rule("0 - (x - y)", "0 - x"),
            witness: Witness { program: "print(0 - (x - y))", state: &[("x", 0), ("y", 1)], input: &[] },
        },
        Fault {
            name: "all-equal-to-true",
            about: "Reduces a test that two values both equal 1 to its negation.",
            report: "https://github.com/cjdrake/pyeda/issues/121",
            language: Language::SmFlow,
            pass: rule("1 == a && a == b | 1 == a && 1 == b", "(1 == a && 1 == b) == 0"),
            witness: Witness { program: "write (1 == 0 && 1 == 0)", state: &[], input: &[] },
        },
    ]
}
