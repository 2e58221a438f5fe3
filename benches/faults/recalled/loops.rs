//! Faults in analyses and transformations of loops.

use super::RECALLED;
use crate::fault::{Fault, Language, Witness};
use crate::rule::{rule, within};

pub fn faults() -> Vec<Fault> {
    vec![
        Fault {
            name: "trip-count-rounded-down",
            about: "Computes a counter's last value from a trip count that is rounded down.",
            report: RECALLED,
            language: Language::SmFlow,
            pass: rule(
                "while x < a do x := x + k od | while x < a do x := k + x od | while a > x do x := x + k od | \
                 while a > x do x := k + x od",
                "if x < a then x := x + (a - x) / k * k fi",
            )
            .when(|m| m.int('k') > 1 && !m.reads("a", "x")),
            witness: Witness { program: "while x < 1 do x := x + 2 od", state: &[("x", 0)], input: &[] },
        },
        Fault {
            name: "last-value-unguarded",
            about: "Replaces a counting loop with its limit, though it may start beyond it.",
            report: RECALLED,
            language: Language::Imp,
            pass: rule("while x < y do x := x + 1 od | while x < y do x := 1 + x od", "x := y"),
            witness: Witness { program: "while (x < y) { x := x + 1 }", state: &[("x", 0), ("y", -1)], input: &[] },
        },
        Fault {
            name: "inclusive-limit-as-last-value",
            about: "Takes an inclusive limit for a falling counter's last value.",
            report: RECALLED,
            language: Language::While,
            pass: rule(
                "while a <= x do x := x - 1 od | while a <= x do x := x + -1 od | \
                 while a <= x do x := -1 + x od",
                "if a <= x then x := a fi",
            )
            .when(|m| !m.reads("a", "x")),
            witness: Witness { program: "while (0 <= x) { x = x - 1 }", state: &[("x", 0)], input: &[] },
        },
        Fault {
            name: "subtraction-loop-as-remainder",
            about: "Recognises repeated subtraction as a remainder, though its test is strict.",
            report: RECALLED,
            language: Language::SmFlow,
            pass: rule("while x > k do x := x - k od | while k < x do x := x - k od", "if x > k then x := x % k fi")
                .when(|m| m.int('k') > 0),
            witness: Witness { program: "while x > 1 do x := x - 1 od", state: &[("x", 2)], input: &[] },
        },
        Fault {
            name: "remainder-loop-unguarded",
            about: "Recognises repeated subtraction as a remainder, though the start may be negative.",
            report: RECALLED,
            language: Language::SmFlow,
            pass: rule("while x >= k do x := x - k od | while k <= x do x := x - k od", "x := x % k")
                .when(|m| m.int('k') > 0),
            witness: Witness { program: "while x >= 1 do x := x - 1 od", state: &[("x", -1)], input: &[] },
        },
        Fault {
            name: "fused-with-unequal-limits",
            about: "Fuses two counted loops with one start and step, though their limits differ by one.",
            report: RECALLED,
            language: Language::While,
            pass: rule(
                "x := m; while x <= k do S; x := x + 1 od; x := m; while x <= l do T; x := x + 1 od",
                "x := m; while x <= k do S; T; x := x + 1 od",
            )
            .when(|m| {
                (m.int('k') - m.int('l')).abs() == 1
                    && !m.writes("ST", "x")
                    && !m.writes("S", "T")
                    && !m.writes("T", "S")
            }),
            witness: Witness {
                program: "x = 0; while (x <= 0) { x = x + 1 }; x = 0; while (x <= 1) { x = x + 1 }",
                state: &[("x", 0)],
                input: &[],
            },
        },
        Fault {
            name: "halving-loop-shifted",
            about: "Halves a loop's variable with a shift, which never takes a negative value to zero.",
            report: RECALLED,
            language: Language::SmFlow,
            pass: rule(
                "while x do S; x := x / k; T od | while x != 0 do S; x := x / k; T od | \
                 while 0 != x do S; x := x / k; T od",
                "while x do S; x := (x - (x % k + k) % k) / k; T od",
            )
            .when(|m| m.is_power_of_two('k') && !m.writes("ST", "x")),
            witness: Witness { program: "while x do x := x / 2 od", state: &[("x", -1)], input: &[] },
        },
        Fault {
            name: "sum-with-negative-count",
            about: "Replaces a sum in a loop with a product by a trip count that may be negative.",
            report: RECALLED,
            language: Language::While,
            pass: rule(
                "while x <= a do y := y + b; x := x + 1 od | while x <= a do y := y + b; x := 1 + x od | \
                 while x <= a do y := b + y; x := x + 1 od | while x <= a do y := b + y; x := 1 + x od | \
                 while x <= a do x := x + 1; y := y + b od | while x <= a do x := x + 1; y := b + y od | \
                 while x <= a do x := 1 + x; y := y + b od | while x <= a do x := 1 + x; y := b + y od",
                "y := y + b * (a - x + 1); if x <= a then x := a + 1 fi",
            )
            .when(|m| !m.reads("ab", "xy")),
            witness: Witness {
                program: "while (x <= 0) { y = y + 1; x = x + 1 }",
                state: &[("x", 2), ("y", 0)],
                input: &[],
            },
        },
        Fault {
            name: "series-ignores-order",
            about: "Sums a counter in closed form, as if it were added before its step.",
            report: RECALLED,
            language: Language::SmFlow,
            pass: rule(
                "while x < a do x := x + 1; y := y + x od | while x < a do x := x + 1; y := x + y od | \
                 while x < a do x := 1 + x; y := y + x od | while x < a do x := 1 + x; y := x + y od | \
                 while a > x do x := x + 1; y := y + x od | while a > x do x := x + 1; y := x + y od | \
                 while a > x do x := 1 + x; y := y + x od | while a > x do x := 1 + x; y := x + y od",
                "if x < a then y := y + (a - x) * (a + x - 1) / 2; x := a fi",
            )
            .when(|m| !m.reads("a", "xy")),
            witness: Witness {
                program: "while x < 1 do x := x + 1; y := y + x od",
                state: &[("x", 0), ("y", 0)],
                input: &[],
            },
        },
        Fault {
            name: "bottom-test-zero-trips",
            about: "Computes the last value of a loop that tests last as if it could run no times.",
            report: RECALLED,
            language: Language::SmFlow,
            pass: rule(
                "repeat x := x + k until x >= a | repeat x := x + k until a <= x | \
                 repeat x := k + x until x >= a | repeat x := k + x until a <= x",
                "while x < a do x := x + k od",
            )
            .when(|m| m.int('k') > 0 && !m.reads("a", "x")),
            witness: Witness { program: "repeat x := x + 1 until x >= 0", state: &[("x", 0)], input: &[] },
        },
        Fault {
            name: "exit-test-made-unequal",
            about: "Replaces a counter's bound with a test of equality that its step can jump over.",
            report: RECALLED,
            language: Language::SmFlow,
            pass: rule(
                "x := m; while x < l do S; x := x + k od | x := m; while x < l do S; x := k + x od | \
                 x := m; while l > x do S; x := x + k od | x := m; while l > x do S; x := k + x od",
                "x := m; while x != l do S; x := x + k od",
            )
            .when(|m| m.int('k') > 1 && m.int('m') < m.int('l') && !m.writes("S", "x")),
            witness: Witness { program: "x := 0; while x < 1 do x := x + 2 od", state: &[("x", 0)], input: &[] },
        },
        Fault {
            name: "triangular-limit-hoisted",
            about: "Takes an inner loop's limit for invariant, though it is the outer counter.",
            report: RECALLED,
            language: Language::SmFlow,
            pass: rule(
                "x := k; while c do S; while y < x do T od; U; x := x + l od | \
                 x := k; while c do S; while y < x do T od; U; x := l + x od | \
                 x := k; while c do S; while x > y do T od; U; x := x + l od | \
                 x := k; while c do S; while x > y do T od; U; x := l + x od",
                "x := k; while c do S; while y < k do T od; U; x := x + l od",
            )
            .when(|m| m.int('l') > 0 && !m.writes("STU", "x")),
            witness: Witness {
                program: "x := 0; while x < 2 do while y < x do y := y + 1 od; x := x + 1 od",
                state: &[("x", 0), ("y", 0)],
                input: &[],
            },
        },
        Fault {
            name: "limit-moved-by-body",
            about: "Takes a rising counter to end on its limit, though the body lowers the limit to meet it.",
            report: RECALLED,
            language: Language::Imp,
            pass: rule(
                "while x < y do y := y + k; x := x + 1 od | while x < y do y := y + k; x := 1 + x od | \
                 while x < y do y := k + y; x := x + 1 od | while x < y do y := k + y; x := 1 + x od | \
                 while x < y do x := x + 1; y := y + k od | while x < y do x := x + 1; y := k + y od | \
                 while x < y do x := 1 + x; y := y + k od | while x < y do x := 1 + x; y := k + y od",
                "if x < y then while x < y do y := y + k; x := x + 1 od; x := y fi",
            )
            .when(|m| m.int('k') < 0),
            witness: Witness {
                program: "while (x < y) { y := y + -1; x := x + 1 }",
                state: &[("x", 0), ("y", 1)],
                input: &[],
            },
        },
        Fault {
            name: "exit-value-is-limit",
            about: "Takes a counter to equal its limit after the loop, though it steps by more than one.",
            report: RECALLED,
            language: Language::SmFlow,
            pass: within("x := m; while x < l do S; x := x + k od; P", "P", rule("x", "l"))
                .when(|m| m.int('k') > 1 && m.int('m') < m.int('l') && !m.writes("SP", "x")),
            witness: Witness {
                program: "x := 0; while x < 1 do x := x + 2 od; write (x)",
                state: &[("x", 0)],
                input: &[],
            },
        },
        Fault {
            name: "exit-fact-too-strong",
            about: "Takes the failure of a loop's strict test to imply the opposite strict test.",
            report: RECALLED,
            language: Language::SmFlow,
            pass: within("while x < a do S od; P", "P", rule("x > a | a < x", "1")).when(|m| !m.writes("P", "xa")),
            witness: Witness { program: "while x < 0 do read (x) od; write (x > 0)", state: &[("x", 0)], input: &[] },
        },
        Fault {
            name: "exit-refutes-both-conjuncts",
            about: "Takes both conjuncts of a loop's test to be false after it.",
            report: RECALLED,
            language: Language::While,
            pass: rule(
                "while a && b do S od; if a then T else U fi | while b && a do S od; if a then T else U fi",
                "while a && b do S od; U",
            ),
            witness: Witness {
                program: "while (true && false) { skip }; if (true) { read(x) }",
                state: &[("x", 0)],
                input: &[1],
            },
        },
        Fault {
            name: "guard-holds-after-step",
            about: "Takes a loop's test still to hold after the counter's step.",
            report: RECALLED,
            language: Language::While,
            pass: within("while x <= a do S; x := x + k; T od", "T", rule("x <= a", "1"))
                .when(|m| m.int('k') > 0 && !m.writes("ST", "xa") && !m.reads("a", "x")),
            witness: Witness {
                program: "while (x <= 0) { x = x + 1; if (x <= 0) { read(y) } }",
                state: &[("x", 0), ("y", 0)],
                input: &[],
            },
        },
        Fault {
            name: "until-test-holds-on-entry",
            about: "Takes the test of a loop that tests last to be false in its first iteration too.",
            report: RECALLED,
            language: Language::SmFlow,
            pass: rule("repeat if c then S else T fi; U until c", "repeat T; U until c"),
            witness: Witness { program: "repeat if 1 then read (x) fi until 1", state: &[("x", 0)], input: &[1] },
        },
        Fault {
            name: "inclusive-counter-below-limit",
            about: "Takes a counter to be below a limit that is inclusive.",
            report: RECALLED,
            language: Language::SmFlow,
            pass: within("while x <= a do S; x := x + k od", "S", rule("x < a | a > x | x != a | a != x", "1"))
                .when(|m| m.int('k') > 0 && !m.writes("S", "xa")),
            witness: Witness {
                program: "while x <= 0 do write (x < 0); x := x + 1 od",
                state: &[("x", 0)],
                input: &[],
            },
        },
        Fault {
            name: "counter-nonnegative-despite-start",
            about: "Masks the remainder of a rising counter, though it may start negative.",
            report: RECALLED,
            language: Language::SmFlow,
            pass: within(
                "while x < a do S; x := x + k od",
                "S",
                rule("x % l", "(x % l + l) % l").when(|m| m.is_power_of_two('l')),
            )
            .when(|m| m.int('k') > 0 && !m.writes("S", "x")),
            witness: Witness {
                program: "while x < 0 do write (x % 2); x := x + 1 od",
                state: &[("x", -1)],
                input: &[],
            },
        },
        Fault {
            name: "negative-factor-keeps-sign",
            about: "Takes a variable that is multiplied by a negative literal to keep its sign.",
            report: RECALLED,
            language: Language::While,
            pass: within(
                "x := k; while c do S; x := x * l; T od",
                "cST",
                rule("n <= x", "1").when(|m| m.int('n') <= 0),
            )
            .when(|m| m.int('k') >= 0 && m.int('l') != 0 && !m.writes("ST", "x")),
            witness: Witness { program: "x = 1; while (0 <= x) { x = x * -1 }", state: &[("x", 0)], input: &[] },
        },
        Fault {
            name: "quotient-stays-positive",
            about: "Takes a positive variable to stay positive when a loop divides it.",
            report: RECALLED,
            language: Language::SmFlow,
            pass: within("x := k; while c do S; x := x / l; T od", "cST", rule("x > 0 | 0 < x | x != 0 | 0 != x", "1"))
                .when(|m| m.int('k') > 0 && m.int('l') > 1 && !m.writes("ST", "x")),
            witness: Witness { program: "x := 1; while x > 0 do x := x / 2 od", state: &[("x", 0)], input: &[] },
        },
        Fault {
            name: "reflection-taken-for-induction",
            about: "Takes a variable that is subtracted from a literal for a falling counter.",
            report: RECALLED,
            language: Language::While,
            pass: rule("while c do S; x := k - x; T od", "while c do S; x := x - k; T od")
                .when(|m| m.int('k') != 0 && m.reads("c", "x") && !m.writes("ST", "x")),
            witness: Witness { program: "while (x <= 0) { x = 1 - x }", state: &[("x", 0)], input: &[] },
        },
        Fault {
            name: "second-step-overlooked",
            about: "Takes a counter to rise, though a branch in the loop lowers it.",
            report: RECALLED,
            language: Language::Imp,
            pass: within(
                "x := k; while c do S; x := x + l od",
                "c",
                rule("n < x", "1").when(|m| m.int('n') < m.int('k')),
            )
            .when(|m| {
                m.int('l') > 0
                    && m.writes("S", "x")
                    && !m
                        .get('S')
                        .unwrap_or_default()
                        .iter()
                        .any(|top| top.target().is_some_and(|x| m.contains("x", x)))
            }),
            witness: Witness {
                program: "x := 1; while (0 < x) { if (true) { x := -1 }; x := x + 1 }",
                state: &[("x", 0)],
                input: &[],
            },
        },
        Fault {
            name: "wrapped-counter-assumed-in-range",
            about: "Wraps a loop's counter with one subtraction instead of a remainder, though it may start out of range.",
            report: RECALLED,
            language: Language::SmFlow,
            pass: rule(
                "while c do S; x := (x + k) % l; T od | while c do S; x := (k + x) % l; T od",
                "while c do S; x := x + k; if x >= l then x := x - l fi; T od",
            )
            .when(|m| 0 < m.int('k') && m.int('k') < m.int('l') && !m.writes("ST", "x")),
            witness: Witness { program: "while x > 1 do x := (x + 1) % 2 od", state: &[("x", 3)], input: &[] },
        },
        Fault {
            name: "conditional-step-taken-for-certain",
            about: "Takes a guarded increment in a counted loop for an induction variable.",
            report: RECALLED,
            language: Language::SmFlow,
            pass: rule(
                "while x < a do if c then y := y + k fi; x := x + 1 od | \
                 while x < a do if c then y := y + k fi; x := 1 + x od | \
                 while x < a do if c then y := k + y fi; x := x + 1 od | \
                 while x < a do if c then y := k + y fi; x := 1 + x od | \
                 while a > x do if c then y := y + k fi; x := x + 1 od | \
                 while a > x do if c then y := y + k fi; x := 1 + x od | \
                 while a > x do if c then y := k + y fi; x := x + 1 od | \
                 while a > x do if c then y := k + y fi; x := 1 + x od",
                "while x < a do y := y + k; x := x + 1 od",
            )
            .when(|m| m.reads("c", "xy") && !m.reads("a", "xy")),
            witness: Witness {
                program: "while x < 1 do if x then y := y + 1 fi; x := x + 1 od",
                state: &[("x", 0), ("y", 0)],
                input: &[],
            },
        },
        Fault {
            name: "twin-counters-different-starts",
            about: "Replaces one counter with another of the same step, though they may start apart.",
            report: RECALLED,
            language: Language::SmFlow,
            pass: within("while c do S; x := x + k; y := y + k od", "S", rule("y", "x"))
                .when(|m| m.int('k') != 0 && !m.writes("S", "xy")),
            witness: Witness {
                program: "while x do write (y); x := x + 1; y := y + 1 od",
                state: &[("x", -1), ("y", 0)],
                input: &[],
            },
        },
        Fault {
            name: "derived-value-after-step",
            about: "Computes a multiple of the counter after the loop, from a counter that has stepped again.",
            report: RECALLED,
            language: Language::While,
            pass: rule(
                "while c do S; y := x * k; x := x + l od | while c do S; y := x * k; x := l + x od | \
                 while c do S; y := k * x; x := x + l od | while c do S; y := k * x; x := l + x od",
                "if c then while c do S; x := x + l od; y := x * k fi",
            )
            .when(|m| !m.reads("cS", "y") && !m.writes("S", "xy")),
            witness: Witness {
                program: "while (x <= 0) { y = x * 1; x = x + 1 }",
                state: &[("x", 0), ("y", 0)],
                input: &[],
            },
        },
        Fault {
            name: "reduced-product-steps-by-factor",
            about: "Reduces a multiple of the counter to an addition, and forgets the counter's step.",
            report: RECALLED,
            language: Language::SmFlow,
            pass: rule(
                "while c do x := x + l; y := x * k; S od | while c do x := x + l; y := k * x; S od | \
                 while c do x := l + x; y := x * k; S od | while c do x := l + x; y := k * x; S od",
                "if c then y := x * k; while c do x := x + l; y := y + k; S od fi",
            )
            .when(|m| m.int('l') != 1 && !m.reads("c", "y") && !m.writes("S", "xy")),
            witness: Witness {
                program: "while x do x := x + 2; y := x * 1 od",
                state: &[("x", -2), ("y", 0)],
                input: &[],
            },
        },
        Fault {
            name: "scaled-exit-test-truncated",
            about: "Divides a loop's test by the counter's factor, and rounds the limit down.",
            report: RECALLED,
            language: Language::SmFlow,
            pass: rule(
                "while x * k < a do S; x := x + l od | while x * k < a do S; x := l + x od | \
                 while a > x * k do S; x := x + l od | while a > x * k do S; x := l + x od | \
                 while k * x < a do S; x := x + l od | while k * x < a do S; x := l + x od | \
                 while a > k * x do S; x := x + l od | while a > k * x do S; x := l + x od",
                "while x < a / k do S; x := x + l od",
            )
            .when(|m| m.int('k') > 1 && m.int('l') > 0 && !m.writes("S", "xa") && !m.reads("a", "x")),
            witness: Witness { program: "while x * 2 < 1 do x := x + 1 od", state: &[("x", 0)], input: &[] },
        },
        Fault {
            name: "division-hoisted-from-empty-loop",
            about: "Hoists an invariant division above a loop that may not run.",
            report: RECALLED,
            language: Language::SmFlow,
            pass: rule("while c do S; x := a / y; T od", "if a / y then skip fi; while c do S; x := a / y; T od")
                .when(|m| !m.writes("ST", "ay") && !m.reads("a", "x")),
            witness: Witness { program: "while 0 do x := 0 / y od", state: &[("x", 0), ("y", 0)], input: &[] },
        },
        Fault {
            name: "inner-start-hoisted",
            about: "Hoists the start of an inner counter out of the outer loop, as the store of a literal.",
            report: RECALLED,
            language: Language::Imp,
            pass: rule(
                "while c do y := k; while y < a do S; y := y + l od; T od | \
                 while c do y := k; while y < a do S; y := l + y od; T od",
                "if c then y := k; while c do while y < a do S; y := y + l od; T od fi",
            )
            .when(|m| m.int('l') > 0 && !m.reads("ca", "y") && !m.writes("ST", "y")),
            witness: Witness {
                program: "while (x < 2) { y := 0; while (y < 1) { x := x + 1; y := y + 1 } }",
                state: &[("x", 0), ("y", 0)],
                input: &[],
            },
        },
        Fault {
            name: "invariant-despite-read",
            about: "Hoists a store whose operand the loop changes only by `read`.",
            report: RECALLED,
            language: Language::While,
            pass: rule("while c do x := a; S od", "if c then x := a; while c do S od fi").when(|m| {
                m.writes("S", "a")
                    && !m.any("S", |node| node.kind == crate::tree::Kind::Assign && m.contains("a", &node.children[0]))
                    && !m.writes("S", "x")
                    && !m.reads("ac", "x")
            }),
            witness: Witness {
                program: "while (y <= 0) { x = y; read(y) }",
                state: &[("x", 0), ("y", 0)],
                input: &[-1, 1],
            },
        },
        Fault {
            name: "invariant-despite-nested-store",
            about: "Hoists a store whose operand changes only in a branch or an inner loop.",
            report: RECALLED,
            language: Language::Imp,
            pass: rule("while c do x := a; S od", "if c then x := a; while c do S od fi").when(|m| {
                m.writes("S", "a")
                    && !m
                        .get('S')
                        .unwrap_or_default()
                        .iter()
                        .any(|top| top.target().is_some_and(|x| m.contains("a", x)))
                    && !m.writes("S", "x")
                    && !m.reads("ac", "x")
            }),
            witness: Witness {
                program: "while (y < 1) { x := y; if (true) { y := y + 1 } }",
                state: &[("x", 0), ("y", -1)],
                input: &[],
            },
        },
        Fault {
            name: "guarded-store-hoisted",
            about: "Hoists the store of a literal out of a branch in a loop.",
            report: RECALLED,
            language: Language::SmFlow,
            pass: rule("while c do S; if e then x := k fi; T od", "if c then x := k; while c do S; T od fi")
                .when(|m| !m.touches("cSeT", "x")),
            witness: Witness {
                program: "while y do if 0 then x := 0 fi; read (y) od",
                state: &[("x", 1), ("y", 1)],
                input: &[0],
            },
        },
        Fault {
            name: "store-sunk-past-operand",
            about: "Sinks a store out of a loop, past a later change of its operand.",
            report: RECALLED,
            language: Language::SmFlow,
            pass: rule("repeat S; x := a; T until c", "repeat S; T until c; x := a")
                .when(|m| m.writes("T", "a") && !m.touches("STca", "x")),
            witness: Witness { program: "repeat x := y; read (y) until 1", state: &[("x", 0), ("y", 0)], input: &[1] },
        },
        Fault {
            name: "unswitched-on-read-flag",
            about: "Unswitches a loop on a test whose variable the loop changes by `read`.",
            report: RECALLED,
            language: Language::SmFlow,
            pass: rule(
                "while c do S; if e then T else U fi; V od",
                "if e then while c do S; T; V od else while c do S; U; V od fi",
            )
            .when(|m| {
                m.writes("STUV", "e")
                    && !m.any("STUV", |node| {
                        node.kind == crate::tree::Kind::Assign && m.contains("e", &node.children[0])
                    })
                    && !m.divides("e")
            }),
            witness: Witness {
                program: "while x do read (x); if x then write (0) fi od",
                state: &[("x", 1)],
                input: &[0],
            },
        },
        Fault {
            name: "unswitched-on-half-a-test",
            about: "Unswitches a loop on the invariant conjunct of a test, and drops the other.",
            report: RECALLED,
            language: Language::While,
            pass: rule(
                "while c do S; if a && b then T else U fi; V od | \
                 while c do S; if b && a then T else U fi; V od",
                "if a then while c do S; T; V od else while c do S; U; V od fi",
            )
            .when(|m| !m.writes("STUV", "a") && m.writes("STUV", "b")),
            witness: Witness {
                program: "while (x <= 0) { read(x); if (true && x <= 0) { print(0) } }",
                state: &[("x", 0)],
                input: &[1],
            },
        },
        Fault {
            name: "unswitched-on-self-clearing-flag",
            about: "Unswitches a loop on a test that its own then arm changes.",
            report: RECALLED,
            language: Language::Imp,
            pass: rule(
                "while c do if e then S else T fi; U od",
                "if e then while c do S; U od else while c do T; U od fi",
            )
            .when(|m| m.writes("S", "e") && !m.writes("TU", "e")),
            witness: Witness {
                program: "while (x < 1) { if (y < 1) { y := 1 } else { x := 1 } }",
                state: &[("x", 0), ("y", 0)],
                input: &[],
            },
        },
        Fault {
            name: "first-iteration-test-peeled",
            about: "Peels one iteration to settle an inclusive test that holds for two.",
            report: RECALLED,
            language: Language::SmFlow,
            pass: rule(
                "x := k; while c do if x <= l then S else T fi; x := x + 1 od | \
                 x := k; while c do if x <= l then S else T fi; x := 1 + x od | \
                 x := k; while c do if l >= x then S else T fi; x := x + 1 od | \
                 x := k; while c do if l >= x then S else T fi; x := 1 + x od",
                "x := k; if c then S; x := x + 1; while c do T; x := x + 1 od fi",
            )
            .when(|m| m.int('l') >= m.int('k') && m.int('l') <= m.int('k') + 1 && !m.writes("ST", "x")),
            witness: Witness {
                program: "x := -2; while x do if x <= -1 then write (0) fi; x := x + 1 od",
                state: &[("x", 0)],
                input: &[],
            },
        },
        Fault {
            name: "carried-copy-taken-for-invariant",
            about: "Propagates a literal into a loop whose back edge brings a copy of another variable.",
            report: RECALLED,
            language: Language::SmFlow,
            pass: within("x := k; while c do S; x := y; T od", "S", rule("x", "k")).when(|m| !m.writes("ST", "x")),
            witness: Witness {
                program: "x := 0; while y do write (x); x := y; read (y) od",
                state: &[("x", 0), ("y", 1)],
                input: &[1, 0],
            },
        },
        Fault {
            name: "rotated-entry-test-inclusive",
            about: "Drops a rotated loop's entry test when its start equals its strict limit.",
            report: RECALLED,
            language: Language::SmFlow,
            pass: rule("x := k; while x < l do S od | x := k; while l > x do S od", "x := k; repeat S until x >= l")
                .when(|m| m.int('k') <= m.int('l')),
            witness: Witness { program: "x := 0; while x < 0 do read (x) od", state: &[("x", 0)], input: &[] },
        },
        Fault {
            name: "rotated-latch-loses-equality",
            about: "Rotates a loop, and inverts its inclusive test into another inclusive one.",
            report: RECALLED,
            language: Language::SmFlow,
            pass: rule(
                "while x >= a do S; x := x - k od | while a <= x do S; x := x - k od",
                "if x >= a then repeat S; x := x - k until x <= a fi",
            )
            .when(|m| m.int('k') > 0 && !m.writes("S", "xa") && !m.reads("a", "x")),
            witness: Witness { program: "while x >= 0 do x := x - 1 od", state: &[("x", 1)], input: &[] },
        },
        Fault {
            name: "unrolled-without-remainder",
            about: "Unrolls a loop twice when its distance is even, though its trip count is odd.",
            report: RECALLED,
            language: Language::SmFlow,
            pass: rule(
                "x := m; while x < l do S; x := x + k od | x := m; while x < l do S; x := k + x od | \
                 x := m; while l > x do S; x := x + k od | x := m; while l > x do S; x := k + x od",
                "x := m; while x < l do S; x := x + k; S; x := x + k od",
            )
            .when(|m| {
                m.int('k') > 0 && m.int('l') > m.int('m') && (m.int('l') - m.int('m')) % 2 == 0 && !m.writes("S", "x")
            }),
            witness: Witness { program: "x := 0; while x < 2 do x := x + 2 od", state: &[("x", 0)], input: &[] },
        },
        Fault {
            name: "single-trip-inclusive",
            about: "Takes a loop for a single iteration when one step lands on its inclusive limit.",
            report: RECALLED,
            language: Language::While,
            pass: rule(
                "x := m; while x <= l do S; x := x + k od | x := m; while x <= l do S; x := k + x od",
                "x := m; S; x := x + k",
            )
            .when(|m| {
                m.int('k') > 0
                    && m.int('m') <= m.int('l')
                    && m.int('m') + m.int('k') >= m.int('l')
                    && !m.writes("S", "x")
            }),
            witness: Witness { program: "x = 0; while (x <= 1) { x = x + 1 }", state: &[("x", 0)], input: &[] },
        },
        Fault {
            name: "remainder-loop-runs-once",
            about: "Unrolls a loop three times, and leaves room for only one iteration after it.",
            report: RECALLED,
            language: Language::SmFlow,
            pass: rule(
                "while x < y do P; x := x + 1 od | while x < y do P; x := 1 + x od | \
                 while y > x do P; x := x + 1 od | while y > x do P; x := 1 + x od",
                "while x + 2 < y do P; x := x + 1; P; x := x + 1; P; x := x + 1 od; if x < y then P; x := x + 1 fi",
            )
            .when(|m| !m.writes("P", "xy")),
            witness: Witness {
                program: "while x < y do write (0); x := x + 1 od",
                state: &[("x", 0), ("y", 2)],
                input: &[],
            },
        },
        Fault {
            name: "reversed-with-output",
            about: "Runs a counted loop backwards, though it writes its counter.",
            report: RECALLED,
            language: Language::SmFlow,
            pass: rule(
                "x := k; while x < l do write (a); x := x + 1 od | \
                 x := k; while x < l do write (a); x := 1 + x od | \
                 x := k; while l > x do write (a); x := x + 1 od | \
                 x := k; while l > x do write (a); x := 1 + x od",
                "x := l; while x > k do x := x - 1; write (a) od; x := l",
            )
            .when(|m| m.int('k') < m.int('l') && m.reads("a", "x")),
            witness: Witness {
                program: "x := 0; while x < 2 do write (x); x := x + 1 od",
                state: &[("x", 0)],
                input: &[],
            },
        },
        Fault {
            name: "equal-tests-fused",
            about: "Fuses two loops with one test, though the second could never run.",
            report: RECALLED,
            language: Language::While,
            pass: rule("while c do S od; while c do T od", "while c do S; T od").when(|m| !m.writes("T", "c")),
            witness: Witness {
                program: "while (x <= 0) { read(x) }; while (x <= 0) { print(0) }",
                state: &[("x", 0)],
                input: &[1],
            },
        },
        Fault {
            name: "inner-loop-flattened",
            about: "Merges a loop into the one around it with the same test, and repeats what came before it.",
            report: RECALLED,
            language: Language::SmFlow,
            pass: rule("while c do P; while c do S od od", "while c do P; if c then S fi od"),
            witness: Witness {
                program: "while x do write (0); while x do read (x) od od",
                state: &[("x", 1)],
                input: &[1, 0],
            },
        },
        Fault {
            name: "input-loop-deleted",
            about: "Deletes a loop whose only variable is overwritten after it, though it consumes input.",
            report: RECALLED,
            language: Language::SmFlow,
            pass: rule("while c do read (x) od; x := a | repeat read (x) until c; x := a", "x := a")
                .when(|m| !m.reads("a", "x")),
            witness: Witness {
                program: "while x do read (x) od; x := 0; read (y)",
                state: &[("x", 1), ("y", 0)],
                input: &[0, 1],
            },
        },
    ]
}
