//! Faults in dataflow over statements.

use super::RECALLED;
use crate::fault::{Fault, Language, Witness};
use crate::rule::{rule, within};

pub fn faults() -> Vec<Fault> {
    vec![
        Fault {
            name: "constant-survives-read",
            about: "Propagates a literal past a `read` into its variable.",
            report: RECALLED,
            language: Language::While,
            pass: within("x := k; S; write (e)", "e", rule("x", "k")).when(|m| {
                m.writes("S", "x")
                    && !m.any("S", |node| node.kind == crate::tree::Kind::Assign && m.contains("x", &node.children[0]))
            }),
            witness: Witness { program: "x = 0; read(x); print(x)", state: &[("x", 0)], input: &[1] },
        },
        Fault {
            name: "copy-survives-nested-store",
            about: "Propagates a copy past a store to its source that is inside a branch or a loop.",
            report: RECALLED,
            language: Language::Imp,
            pass: within("y := x; S; z := e", "e", rule("y", "x")).when(|m| {
                m.writes("S", "x")
                    && !m
                        .get('S')
                        .unwrap_or_default()
                        .iter()
                        .any(|top| top.target().is_some_and(|x| m.contains("x", x)))
                    && !m.writes("S", "y")
            }),
            witness: Witness {
                program: "y := x; if (true) { x := 0 }; z := y",
                state: &[("x", 1), ("y", 0), ("z", 0)],
                input: &[],
            },
        },
        Fault {
            name: "expression-kills-itself",
            about: "Reuses a sum from the statement that replaced one of its operands.",
            report: RECALLED,
            language: Language::Sm,
            pass: within("x := x + a; P", "P", rule("x + a | a + x", "x")).when(|m| !m.writes("P", "xa")),
            witness: Witness { program: "x := x + 1; write (x + 1)", state: &[("x", 0)], input: &[] },
        },
        Fault {
            name: "quotient-numbered-commutative",
            about: "Numbers a quotient as if its operands commuted.",
            report: RECALLED,
            language: Language::Sm,
            pass: within("x := a / b; P", "P", rule("b / a", "x"))
                .when(|m| !m.reads("ab", "x") && !m.writes("P", "xab")),
            witness: Witness { program: "x := 1 / 2; write (2 / 1)", state: &[("x", 0)], input: &[] },
        },
        Fault {
            name: "remainder-from-stale-quotient",
            about: "Builds a remainder from an earlier quotient, after its dividend has changed.",
            report: RECALLED,
            language: Language::Sm,
            pass: within("y := x / k; S; P", "P", rule("x % k", "x - y * k"))
                .when(|m| m.writes("S", "x") && !m.writes("S", "y") && !m.writes("P", "xy")),
            witness: Witness {
                program: "y := x / 1; read (x); write (x % 1)",
                state: &[("x", 0), ("y", 0)],
                input: &[1],
            },
        },
        Fault {
            name: "overwritten-input-dropped",
            about: "Drops a `read` whose variable is overwritten, so that a later one gets its input.",
            report: RECALLED,
            language: Language::Sm,
            pass: rule("read (x); x := a; S; read (y)", "x := a; S; read (y)").when(|m| !m.reads("a", "x")),
            witness: Witness { program: "read (x); x := 0; read (y)", state: &[("x", 0), ("y", 0)], input: &[0, 1] },
        },
        Fault {
            name: "holder-overwritten-in-arm",
            about: "Reuses a product whose variable an else arm has overwritten.",
            report: RECALLED,
            language: Language::While,
            pass: within("x := a * b; if c then S else T fi; P", "P", rule("a * b | b * a", "x"))
                .when(|m| !m.reads("ab", "x") && !m.writes("SP", "x") && !m.writes("STP", "ab") && m.writes("T", "x")),
            witness: Witness {
                program: "x = 1 * 1; if (false) { skip } else { x = 0 }; print(1 * 1)",
                state: &[("x", 0)],
                input: &[],
            },
        },
        Fault {
            name: "store-used-only-by-loop-test",
            about: "Drops a store whose only use is the test of the next loop.",
            report: RECALLED,
            language: Language::Imp,
            pass: rule("x := a; while c do S od; x := b", "while c do S od; x := b")
                .when(|m| m.reads("c", "x") && !m.reads("Sb", "x")),
            witness: Witness {
                program: "x := 0; while (x < 0) { x := 0; y := 1 }; x := 0",
                state: &[("x", -1), ("y", 0)],
                input: &[],
            },
        },
        Fault {
            name: "store-killed-by-loop-body",
            about: "Drops a store that the next loop overwrites by `read`, though it may not run.",
            report: RECALLED,
            language: Language::While,
            pass: rule("x := a; while c do S; read (x); T od", "while c do S; read (x); T od")
                .when(|m| !m.reads("cS", "x")),
            witness: Witness { program: "x = 0; while (false) { read(x) }", state: &[("x", 1)], input: &[] },
        },
        Fault {
            name: "store-used-only-as-divisor",
            about: "Drops a store whose only use before the next is as a divisor.",
            report: RECALLED,
            language: Language::SmFlow,
            pass: rule("x := a; y := b / x; x := c", "y := b / x; x := c").when(|m| !m.reads("bc", "x")),
            witness: Witness { program: "x := 1; y := 1 / x; x := 0", state: &[("x", 0), ("y", 0)], input: &[] },
        },
        Fault {
            name: "store-back-taken-for-redundant",
            about: "Drops a copy back to a variable that has changed since it was saved.",
            report: RECALLED,
            language: Language::While,
            pass: rule("y := x; S; x := y", "y := x; S").when(|m| m.writes("S", "x") && !m.writes("S", "y")),
            witness: Witness { program: "y = x; read(x); x = y", state: &[("x", 0), ("y", 0)], input: &[1] },
        },
        Fault {
            name: "repeated-store-after-branch",
            about: "Drops a second store of a literal, though a branch in between changes the variable.",
            report: RECALLED,
            language: Language::SmFlow,
            pass: rule("x := k; if c then S else T fi; x := k", "x := k; if c then S else T fi")
                .when(|m| m.writes("T", "x") && !m.writes("S", "x")),
            witness: Witness {
                program: "x := 0; if 0 then skip else read (x) fi; x := 0",
                state: &[("x", 0)],
                input: &[1],
            },
        },
        Fault {
            name: "increments-merged-past-use",
            about: "Merges two increments across a branch that tests the variable.",
            report: RECALLED,
            language: Language::Imp,
            pass: rule(
                "x := x + k; if c then S else T fi; x := x + l | \
                 x := x + k; if c then S else T fi; x := l + x | \
                 x := k + x; if c then S else T fi; x := x + l | \
                 x := k + x; if c then S else T fi; x := l + x",
                "if c then S else T fi; x := x + (k + l)",
            )
            .when(|m| m.reads("c", "x") && !m.touches("ST", "x")),
            witness: Witness {
                program: "x := x + 1; if (x < 1) { y := 0 }; x := x + 0",
                state: &[("x", 0), ("y", 1)],
                input: &[],
            },
        },
        Fault {
            name: "updates-merged-in-wrong-order",
            about: "Merges an increment and a later scaling without scaling the increment.",
            report: RECALLED,
            language: Language::While,
            pass: rule(
                "x := x + k; x := x * l | x := x + k; x := l * x | x := k + x; x := x * l | \
                 x := k + x; x := l * x",
                "x := x * l + k",
            ),
            witness: Witness { program: "x = x + 1; x = x * 2", state: &[("x", 0)], input: &[] },
        },
        Fault {
            name: "common-head-hoisted-over-test",
            about: "Hoists the store that starts both arms above the test that reads its variable.",
            report: RECALLED,
            language: Language::SmFlow,
            pass: rule("if c then x := a; S else x := a; T fi", "x := a; if c then S else T fi")
                .when(|m| m.reads("c", "x")),
            witness: Witness { program: "if x then x := 0; write (0) else x := 0 fi", state: &[("x", 1)], input: &[] },
        },
        Fault {
            name: "common-input-hoisted-over-test",
            about: "Hoists the `read` that starts both arms above the test of its variable.",
            report: RECALLED,
            language: Language::SmFlow,
            pass: rule("if c then read (x); S else read (x); T fi", "read (x); if c then S else T fi")
                .when(|m| m.reads("c", "x")),
            witness: Witness {
                program: "if x then read (x); write (0) else read (x) fi",
                state: &[("x", 0)],
                input: &[1],
            },
        },
        Fault {
            name: "common-store-sunk-past-use",
            about: "Sinks a store of both arms past a use in one of them.",
            report: RECALLED,
            language: Language::SmFlow,
            pass: rule("if c then S; x := a; T else U; x := a fi", "if c then S; T else U fi; x := a")
                .when(|m| m.reads("T", "x") && !m.writes("T", "xa")),
            witness: Witness { program: "if 1 then x := 0; write (x) else x := 0 fi", state: &[("x", 1)], input: &[] },
        },
        Fault {
            name: "common-output-hoisted",
            about: "Hoists an output of both arms above a store to its operand in one of them.",
            report: RECALLED,
            language: Language::While,
            pass: rule("if c then write (a); S else T; write (a); U fi", "write (a); if c then S else T; U fi")
                .when(|m| m.writes("T", "a") && !m.any("T", |node| node.kind == crate::tree::Kind::Write)),
            witness: Witness {
                program: "if (false) { print(x) } else { read(x); print(x) }",
                state: &[("x", 0)],
                input: &[1],
            },
        },
        Fault {
            name: "tails-merged-ignoring-literal",
            about: "Merges the last stores of two arms, though they add different literals.",
            report: RECALLED,
            language: Language::Imp,
            pass: rule(
                "if c then S; x := a + k else T; x := a + l fi | \
                 if c then S; x := a + k else T; x := l + a fi | \
                 if c then S; x := k + a else T; x := a + l fi | \
                 if c then S; x := k + a else T; x := l + a fi",
                "if c then S else T fi; x := a + k",
            )
            .when(|m| m.int('k') != m.int('l')),
            witness: Witness {
                program: "if (false) { x := 0 + 0 } else { x := 0 + 1 }",
                state: &[("x", 0)],
                input: &[],
            },
        },
        Fault {
            name: "tails-merged-ignoring-order",
            about: "Merges the last stores of two arms, though their differences are opposite.",
            report: RECALLED,
            language: Language::While,
            pass: rule("if c then S; x := a - b else T; x := b - a fi", "if c then S else T fi; x := a - b"),
            witness: Witness { program: "if (false) { x = 0 - 1 } else { x = 1 - 0 }", state: &[("x", 0)], input: &[] },
        },
        Fault {
            name: "tails-merged-ignoring-target",
            about: "Merges two arms that end by storing one value, though in different variables.",
            report: RECALLED,
            language: Language::SmFlow,
            pass: rule("if c then S; x := a else T; y := a fi", "if c then S else T fi; x := a"),
            witness: Witness { program: "if 0 then x := 0 else y := 0 fi", state: &[("x", 0), ("y", 1)], input: &[] },
        },
        Fault {
            name: "guarded-division-speculated",
            about: "Converts a branch to arithmetic, and so divides where the guard forbade it.",
            report: RECALLED,
            language: Language::SmFlow,
            pass: rule("if c then x := a / y else x := b fi", "x := (c != 0) * (a / y) + (c == 0) * b")
                .when(|m| m.reads("c", "y") && !m.divides("ab")),
            witness: Witness {
                program: "if y then x := 0 / y else x := 0 fi",
                state: &[("x", 0), ("y", 0)],
                input: &[],
            },
        },
        Fault {
            name: "nested-guards-made-strict",
            about: "Joins two nested guards with `&&`, though the first protects a division in the second.",
            report: RECALLED,
            language: Language::SmFlow,
            pass: rule("if a then if b then S fi fi", "if a && b then S fi")
                .when(|m| m.divides("b") && m.reads("b", "a")),
            witness: Witness { program: "if x then if 0 / x then skip fi fi", state: &[("x", 0)], input: &[] },
        },
        Fault {
            name: "increment-by-raw-guard",
            about: "Converts a guarded increment to the addition of a guard that is not zero or one.",
            report: RECALLED,
            language: Language::SmFlow,
            pass: rule("if y then x := x + 1 fi | if y then x := 1 + x fi", "x := x + y"),
            witness: Witness { program: "if y then x := x + 1 fi", state: &[("x", 0), ("y", -1)], input: &[] },
        },
        Fault {
            name: "adjacent-literals-selected-backwards",
            about: "Converts a choice of adjacent literals to the addition of a test, whichever is greater.",
            report: RECALLED,
            language: Language::SmFlow,
            pass: rule("if a < b then x := k else x := l fi | if b > a then x := k else x := l fi", "x := l + (a < b)")
                .when(|m| (m.int('k') - m.int('l')).abs() == 1),
            witness: Witness { program: "if 0 < 1 then x := 0 else x := 1 fi", state: &[("x", 0)], input: &[] },
        },
        Fault {
            name: "two-stores-converted-in-turn",
            about: "Converts two guarded stores one at a time, though the first changes the guard.",
            report: RECALLED,
            language: Language::SmFlow,
            pass: rule("if c then x := a; y := b fi", "if c then x := a fi; if c then y := b fi")
                .when(|m| m.reads("c", "x")),
            witness: Witness { program: "if x then x := 0; y := 0 fi", state: &[("x", 1), ("y", 1)], input: &[] },
        },
        Fault {
            name: "minimum-bound-off-by-one",
            about: "Recognises a minimum whose test and result differ by one in the wrong direction.",
            report: RECALLED,
            language: Language::SmFlow,
            pass: rule("if x > k then x := l fi | if k < x then x := l fi", "if x > l then x := l fi")
                .when(|m| (m.int('k') - m.int('l')).abs() == 1),
            witness: Witness { program: "if x > 1 then x := 0 fi", state: &[("x", 1)], input: &[] },
        },
        Fault {
            name: "absolute-value-threshold",
            about: "Recognises an absolute value, though its test lets one through.",
            report: RECALLED,
            language: Language::While,
            pass: rule("if x <= k then x := 0 - x fi", "if x <= 0 then x := 0 - x fi").when(|m| m.int('k').abs() <= 1),
            witness: Witness { program: "if (x <= 1) { x = 0 - x }", state: &[("x", 1)], input: &[] },
        },
        Fault {
            name: "equal-arm-substituted-in-else",
            about: "Uses the literal of a test of equality in the else arm's store too.",
            report: RECALLED,
            language: Language::SmFlow,
            pass: within("if x == k then S else y := e fi", "e", rule("x", "k")),
            witness: Witness {
                program: "if x == 0 then skip else y := x fi",
                state: &[("x", 1), ("y", 0)],
                input: &[],
            },
        },
        Fault {
            name: "equality-outlives-input",
            about: "Replaces a variable by the literal that it was tested against, after a `read` into it.",
            report: RECALLED,
            language: Language::SmFlow,
            pass: within("if x == k then S; write (e); T else U fi", "e", rule("x", "k")).when(|m| {
                m.writes("S", "x")
                    && !m.any("S", |node| node.kind == crate::tree::Kind::Assign && m.contains("x", &node.children[0]))
            }),
            witness: Witness { program: "if x == 0 then read (x); write (x) fi", state: &[("x", 0)], input: &[1] },
        },
        Fault {
            name: "true-variable-taken-for-one",
            about: "Takes a variable to be one in the arm that its truth guards.",
            report: RECALLED,
            language: Language::SmFlow,
            pass: within("if x then S else T fi", "S", rule("a + x | x + a", "a + 1")).when(|m| !m.writes("S", "x")),
            witness: Witness { program: "if x then write (0 + x) fi", state: &[("x", -1)], input: &[] },
        },
        Fault {
            name: "disjunct-assumed-in-arm",
            about: "Takes one side of a disjunction to hold in the arm that it guards.",
            report: RECALLED,
            language: Language::SmFlow,
            pass: rule(
                "if a !! b then if a then S else T fi; U else V fi | \
                 if b !! a then if a then S else T fi; U else V fi",
                "if a !! b then S; U else V fi",
            ),
            witness: Witness { program: "if 0 !! 1 then if 0 then read (x) fi fi", state: &[("x", 0)], input: &[] },
        },
        Fault {
            name: "conjunct-refuted-in-else",
            about: "Takes one side of a failed conjunction to be false.",
            report: RECALLED,
            language: Language::While,
            pass: rule(
                "if a && b then S else if a then T else U fi; V fi | \
                 if b && a then S else if a then T else U fi; V fi",
                "if a && b then S else U; V fi",
            ),
            witness: Witness {
                program: "if (true && false) { skip } else { if (true) { read(x) } }",
                state: &[("x", 0)],
                input: &[1],
            },
        },
        Fault {
            name: "else-arm-strict-inverse",
            about: "Takes the failure of a strict test to imply the opposite strict test.",
            report: RECALLED,
            language: Language::SmFlow,
            pass: rule(
                "if a < b then S else if a > b then T else U fi fi | \
                 if a < b then S else if b < a then T else U fi fi | \
                 if b > a then S else if a > b then T else U fi fi | \
                 if b > a then S else if b < a then T else U fi fi",
                "if a < b then S else T fi",
            ),
            witness: Witness {
                program: "if 0 < 0 then skip else if 0 > 0 then read (x) fi fi",
                state: &[("x", 0)],
                input: &[],
            },
        },
        Fault {
            name: "implied-bound-off-by-one",
            about: "Takes an upper bound to imply one that is tighter by one.",
            report: RECALLED,
            language: Language::Imp,
            pass: within("if x < k then S else T fi", "S", rule("x < l", "1").when(|m| m.int('l') >= m.int('k') - 1))
                .when(|m| !m.writes("S", "x")),
            witness: Witness {
                program: "if (x < 1) { if (x < 0) { y := 1 } }",
                state: &[("x", 0), ("y", 0)],
                input: &[],
            },
        },
        Fault {
            name: "bound-outlives-increment",
            about: "Keeps an upper bound on a variable across its increment.",
            report: RECALLED,
            language: Language::While,
            pass: within("if x <= a then x := x + k; P; S else T fi", "P", rule("x <= a", "1"))
                .when(|m| m.int('k') > 0 && !m.reads("a", "x") && !m.writes("P", "xa")),
            witness: Witness {
                program: "if (x <= 0) { x = x + 1; if (x <= 0) { print(0) } }",
                state: &[("x", 0)],
                input: &[],
            },
        },
        Fault {
            name: "nonzero-taken-for-positive",
            about: "Takes a variable that is not zero to be positive.",
            report: RECALLED,
            language: Language::SmFlow,
            pass: within(
                "if x != 0 then S else T fi",
                "S",
                rule("x > 0 | 0 < x | x >= 0 | 0 <= x | x >= 1 | 1 <= x", "1"),
            )
            .when(|m| !m.writes("S", "x")),
            witness: Witness { program: "if x != 0 then write (x > 0) fi", state: &[("x", -1)], input: &[] },
        },
        Fault {
            name: "guard-proves-wrong-sign",
            about: "Shifts instead of dividing under a lower bound that is negative.",
            report: RECALLED,
            language: Language::SmFlow,
            pass: within(
                "if x > k then S else T fi",
                "S",
                rule("x / l", "(x - (x % l + l) % l) / l").when(|m| m.is_power_of_two('l')),
            )
            .when(|m| m.int('k') < 0 && !m.writes("S", "x")),
            witness: Witness { program: "if x > -2 then write (x / 2) fi", state: &[("x", -1)], input: &[] },
        },
        Fault {
            name: "remainder-dropped-at-bound",
            about: "Drops a remainder under an upper bound, though the dividend may be negative.",
            report: RECALLED,
            language: Language::SmFlow,
            pass: within(
                "if x < k then S else T fi",
                "S",
                rule("x % l", "x").when(|m| m.int('l') >= m.int('k') && m.int('l') > 0),
            )
            .when(|m| !m.writes("S", "x")),
            witness: Witness { program: "if x < 1 then write (x % 1) fi", state: &[("x", -1)], input: &[] },
        },
        Fault {
            name: "opposite-guards-merged",
            about: "Merges branches on opposite tests into one, though the first arm changes the variable.",
            report: RECALLED,
            language: Language::SmFlow,
            pass: rule(
                "if x == a then S fi; if x != a then T fi | if x == a then S fi; if a != x then T fi | \
                 if a == x then S fi; if x != a then T fi | if a == x then S fi; if a != x then T fi",
                "if x == a then S else T fi",
            )
            .when(|m| m.writes("S", "x")),
            witness: Witness {
                program: "if x == 0 then read (x) fi; if x != 0 then write (0) fi",
                state: &[("x", 0)],
                input: &[1],
            },
        },
        Fault {
            name: "same-arms-merged-by-or",
            about: "Merges two branches with one body into a disjunction, though both may run.",
            report: RECALLED,
            language: Language::SmFlow,
            pass: rule("if a then P fi; if b then P fi", "if a !! b then P fi").when(|m| !m.writes("P", "ab")),
            witness: Witness { program: "if 1 then write (0) fi; if 1 then write (0) fi", state: &[], input: &[] },
        },
        Fault {
            name: "threaded-past-store",
            about: "Threads an arm that stores a literal through the next branch, past a second store.",
            report: RECALLED,
            language: Language::SmFlow,
            pass: rule(
                "if c then x := k; S else T fi; if x then U else V fi",
                "if c then x := k; S; U else T; if x then U else V fi fi",
            )
            .when(|m| m.int('k') != 0 && m.writes("S", "x")),
            witness: Witness {
                program: "if 1 then x := 1; read (x) fi; if x then write (0) fi",
                state: &[("x", 0)],
                input: &[0],
            },
        },
        Fault {
            name: "threaded-skips-join",
            about: "Threads a constant arm to the next branch's target, and skips the statement at the join.",
            report: RECALLED,
            language: Language::SmFlow,
            pass: rule(
                "if c then x := k else S fi; P; if x then U else V fi",
                "if c then x := k; U else S; P; if x then U else V fi fi",
            )
            .when(|m| m.int('k') != 0 && !m.writes("P", "x")),
            witness: Witness {
                program: "if 1 then x := 1 fi; write (0); if x then skip fi",
                state: &[("x", 0)],
                input: &[],
            },
        },
        Fault {
            name: "join-takes-first-literal",
            about: "Decides a test after a join by the literal of the then arm alone.",
            report: RECALLED,
            language: Language::Imp,
            pass: within(
                "if c then x := k else x := l fi; P",
                "P",
                rule("x < n", "1").when(|m| m.int('k') < m.int('n')),
            )
            .when(|m| !m.writes("P", "x")),
            witness: Witness {
                program: "if (false) { x := 0 } else { x := 1 }; if (x < 1) { y := 0 }",
                state: &[("x", 0), ("y", 1)],
                input: &[],
            },
        },
        Fault {
            name: "joined-range-end-excluded",
            about: "Drops a test for one value after a join, because it is an end of the joined range.",
            report: RECALLED,
            language: Language::SmFlow,
            pass: within(
                "if c then x := k else x := l fi; P",
                "P",
                rule("x == n | n == x", "0")
                    .when(|m| m.int('n') >= m.int('k').max(m.int('l')) || m.int('n') < m.int('k').min(m.int('l'))),
            )
            .when(|m| m.int('k') != m.int('l') && !m.writes("P", "x")),
            witness: Witness {
                program: "if 0 then x := 0 else x := 1 fi; write (x == 1)",
                state: &[("x", 0)],
                input: &[],
            },
        },
        Fault {
            name: "store-sunk-into-one-arm",
            about: "Sinks a store into the arm that uses it, past a `read` into its operand.",
            report: RECALLED,
            language: Language::While,
            pass: rule("x := a; S; if c then T else x := b fi", "S; if c then x := a; T else x := b fi").when(|m| {
                m.writes("S", "a")
                    && !m.any("S", |node| node.kind == crate::tree::Kind::Assign && m.contains("a", &node.children[0]))
                    && !m.touches("Scb", "x")
                    && m.reads("T", "x")
            }),
            witness: Witness {
                program: "x = y; read(y); if (true) { print(x) } else { x = 0 }",
                state: &[("x", 0), ("y", 0)],
                input: &[1],
            },
        },
        Fault {
            name: "cases-sorted-across-overlap",
            about: "Tests a case before the range that precedes it and ends on it.",
            report: RECALLED,
            language: Language::SmFlow,
            pass: rule(
                "if x <= k then S else if x == l then T else U fi fi | \
                 if x <= k then S else if l == x then T else U fi fi | \
                 if k >= x then S else if x == l then T else U fi fi | \
                 if k >= x then S else if l == x then T else U fi fi",
                "if x == l then T else if x <= k then S else U fi fi",
            )
            .when(|m| m.int('l') >= m.int('k')),
            witness: Witness {
                program: "if x <= 0 then read (x) else if x == 0 then skip fi fi",
                state: &[("x", 0)],
                input: &[1],
            },
        },
        Fault {
            name: "duplicate-case-last-wins",
            about: "Builds a jump table in which the last of two equal cases wins.",
            report: RECALLED,
            language: Language::SmFlow,
            pass: rule(
                "if x == k then S else if x == k then T else U fi fi | \
                 if x == k then S else if k == x then T else U fi fi | \
                 if k == x then S else if x == k then T else U fi fi | \
                 if k == x then S else if k == x then T else U fi fi",
                "if x == k then T else U fi",
            ),
            witness: Witness {
                program: "if x == 0 then read (x) else if x == 0 then skip fi fi",
                state: &[("x", 0)],
                input: &[1],
            },
        },
        Fault {
            name: "dangling-else-rebound",
            about: "Joins nested guards, and gives the inner else arm to the outer guard too.",
            report: RECALLED,
            language: Language::SmFlow,
            pass: rule(
                "if a < b then if c then S else P fi fi | if b > a then if c then S else P fi fi",
                "if a < b && c then S else P fi",
            )
            .when(|m| !m.divides("c")),
            witness: Witness {
                program: "if 0 < 0 then if 0 then skip else read (x) fi fi",
                state: &[("x", 0)],
                input: &[],
            },
        },
        Fault {
            name: "flag-inlined-after-change",
            about: "Moves a stored comparison to the branch on it, past a store to its operand.",
            report: RECALLED,
            language: Language::SmFlow,
            pass: rule(
                "x := y < a; S; if x then T else U fi | x := a > y; S; if x then T else U fi",
                "x := y < a; S; if y < a then T else U fi",
            )
            .when(|m| m.writes("S", "y") && !m.writes("S", "xa") && !m.reads("a", "x")),
            witness: Witness {
                program: "x := y < 0; read (y); if x then write (0) fi",
                state: &[("x", 0), ("y", 0)],
                input: &[-1],
            },
        },
    ]
}
