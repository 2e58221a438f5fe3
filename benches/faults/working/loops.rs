//! Faults in analyses and transformations of loops.

use crate::fault::{Fault, Language, Witness};
use crate::rule::{rule, within};

pub fn faults() -> Vec<Fault> {
    vec![
        Fault {
            name: "hoisted-from-empty-loop",
            about: "Hoists an invariant store out of a loop that may not run.",
            report: "https://github.com/cardillan/mindcode/issues/293",
            language: Language::While,
            pass: rule("x := a; while c do x := b; S od", "x := b; while c do S od")
                .when(|m| !m.reads("cb", "x") && !m.writes("S", "xb")),
            witness: Witness { program: "x = 0; while (false) { x = 1 }", state: &[], input: &[] },
        },
        Fault {
            name: "hoisted-copy-chain",
            about: "Hoists two copies, though the second changes the source of the first.",
            report: "https://github.com/cardillan/mindcode/issues/294",
            language: Language::SmFlow,
            pass: rule("repeat S; x := y; y := z; T until c", "x := y; y := z; repeat S; T until c")
                .when(|m| !m.touches("S", "xy") && !m.writes("ST", "xyz")),
            witness: Witness { program: "repeat x := y; y := z until x", state: &[("y", 0), ("z", 1)], input: &[] },
        },
        Fault {
            name: "step-assumed-positive",
            about: "Takes a variable to grow because its step is a variable plus a literal that is not negative.",
            report: "https://github.com/dotnet/runtime/issues/134454",
            language: Language::While,
            pass: within(
                "x := k; while c do S; x := x + (y + l); T od",
                "cST",
                rule("n <= x", "1").when(|m| m.int('n') <= m.int('k')),
            )
            .when(|m| m.int('l') >= 0 && !m.writes("ST", "x")),
            witness: Witness { program: "x = 0; while (0 <= x) { x = x + (y + 0) }", state: &[("y", -1)], input: &[] },
        },
        Fault {
            name: "stale-entry-test",
            about: "Skips a loop's first test because of an equal guard, though the counter is assigned in between.",
            report: "https://github.com/dotnet/runtime/issues/134007",
            language: Language::SmFlow,
            pass: rule("if c then x := a; while c do S od fi", "if c then x := a; repeat S until c == 0 fi")
                .when(|m| m.reads("c", "x") && m.writes("S", "x")),
            witness: Witness { program: "if x then x := 0; while x do read (x) od fi", state: &[("x", 1)], input: &[] },
        },
        Fault {
            name: "unrolled-with-first-index",
            about: "Dispatches on the counter's first value in every copy of an unrolled loop.",
            report: "https://github.com/dotnet/runtime/issues/132370",
            language: Language::SmFlow,
            pass: within("x := k; while x < l do S; x := x + 1 od", "S", rule("x == n", "k == n"))
                .when(|m| (2..=4).contains(&(m.int('l') - m.int('k'))) && !m.writes("S", "x")),
            witness: Witness {
                program: "x := 0; while x < 2 do write (x == 0); x := x + 1 od",
                state: &[],
                input: &[],
            },
        },
        Fault {
            name: "unswitched-backwards",
            about: "Unswitches a loop on an invariant `>=`, with the two versions exchanged.",
            report: "https://github.com/llvm/llvm-project/issues/63962",
            language: Language::SmFlow,
            pass: rule(
                "while c do if a >= y then S else T fi; U od",
                "if a >= y then while c do T; U od else while c do S; U od fi",
            )
            .when(|m| !m.writes("STU", "ay") && !m.divides("a")),
            witness: Witness {
                program: "while x do if 0 >= y then read (x) fi od",
                state: &[("x", 1), ("y", 0)],
                input: &[0],
            },
        },
        Fault {
            name: "swap-in-sequence",
            about: "Makes the two copies of a swap in a loop one after the other.",
            report: "https://github.com/KhronosGroup/SPIRV-Cross/issues/793",
            language: Language::While,
            pass: rule("while c do S; z := x; x := y; y := z; T od", "while c do S; z := x; x := y; y := x; T od"),
            witness: Witness {
                program: "while (x <= 0) { z = x; x = y; y = z }",
                state: &[("x", 0), ("y", 1)],
                input: &[],
            },
        },
        Fault {
            name: "hoisted-past-use",
            about: "Hoists the store of a literal above a use in the first iteration.",
            report: "https://github.com/cardillan/mindcode/issues/282",
            language: Language::SmFlow,
            pass: rule("repeat S; x := k; T until c", "x := k; repeat S; T until c")
                .when(|m| m.reads("S", "x") && !m.writes("ST", "x") && !m.reads("c", "x")),
            witness: Witness { program: "repeat write (x); x := 0 until 1", state: &[("x", 1)], input: &[] },
        },
        Fault {
            name: "unrolled-without-guard",
            about: "Takes any guard around a short counted loop for its entry test, and drops it when unrolling.",
            report: "https://github.com/dotnet/runtime/issues/96591",
            language: Language::SmFlow,
            pass: rule(
                "x := k; if c then repeat S; x := x + 1 until x >= l fi",
                "x := k; repeat S; x := x + 1 until x >= l",
            )
            .when(|m| (1..=4).contains(&(m.int('l') - m.int('k'))) && !m.writes("S", "x")),
            witness: Witness { program: "x := 0; if 0 then repeat x := x + 1 until x >= 1 fi", state: &[], input: &[] },
        },
        Fault {
            name: "split-a-step-early",
            about: "Splits a loop on a test of its counter, one iteration early when the step is above 1.",
            report: "https://github.com/llvm/llvm-project/issues/207360",
            language: Language::SmFlow,
            pass: rule(
                "while x < a do if x < b then S else T fi; x := x + k od",
                "while x < a && x + k <= b do S; x := x + k od; while x < a do T; x := x + k od",
            )
            .when(|m| m.int('k') > 1 && !m.writes("ST", "xab") && !m.reads("ab", "x") && !m.divides("b")),
            witness: Witness {
                program: "while x < 1 do if x < 1 then read (y) fi; x := x + 2 od",
                state: &[("x", 0), ("y", 0)],
                input: &[1],
            },
        },
        Fault {
            name: "cloned-on-wrong-end",
            about: "Drops a range test from a falling loop after checking its limit instead of its start.",
            report: "https://github.com/dotnet/runtime/issues/129176",
            language: Language::SmFlow,
            pass: rule(
                "while x > a do if x < b then S else T fi; x := x - 1 od",
                "if a < b then while x > a do S; x := x - 1 od else while x > a do T; x := x - 1 od fi",
            )
            .when(|m| !m.writes("ST", "xab") && !m.reads("ab", "x") && !m.divides("b")),
            witness: Witness {
                program: "while x > 0 do if x < 1 then read (y) fi; x := x - 1 od",
                state: &[("x", 1), ("y", 0)],
                input: &[1],
            },
        },
        Fault {
            name: "exit-test-hoisted",
            about: "Hoists the load in a loop's test, as the body always leaves the same constant there.",
            report: "https://github.com/dotnet/coreclr/issues/26417",
            language: Language::While,
            pass: rule("x := k; while x == k do S; x := l; T od", "x := k; while 1 do S; x := l; T od")
                .when(|m| m.int('k') != m.int('l') && !m.writes("ST", "x")),
            witness: Witness { program: "x = 0; while (x == 0) { x = 1 }", state: &[], input: &[] },
        },
        Fault {
            name: "fused-over-scalar",
            about: "Fuses two loops of one length, though the second reads a variable that the first writes.",
            report: "https://github.com/llvm/llvm-project/pull/195895",
            language: Language::Imp,
            pass: rule(
                "x := k; while x < a do S; x := x + 1 od; y := k; while y < a do T; y := y + 1 od",
                "x := k; y := k; while x < a do S; T; x := x + 1; y := y + 1 od",
            )
            .when(|m| {
                m.writes("S", "T")
                    && !m.writes("T", "S")
                    && !m.writes("ST", "xya")
                    && !m.reads("aT", "x")
                    && !m.reads("aS", "y")
            }),
            witness: Witness {
                program: "x := 0; while x < 2 do (z := x; x := x + 1); y := 0; while y < 2 do (w := w + z; y := y + 1)",
                state: &[("w", 0)],
                input: &[],
            },
        },
        Fault {
            name: "peeled-from-empty-loop",
            about: "Peels the first iteration of a loop whose limit is a variable, without a guard.",
            report: "https://github.com/llvm/llvm-project/issues/223232",
            language: Language::SmFlow,
            pass: rule("while x < y do S; x := x + k od", "S; x := x + k; while x < y do S; x := x + k od")
                .when(|m| m.int('k') > 0 && !m.writes("S", "xy")),
            witness: Witness { program: "while x < y do x := x + 1 od", state: &[("x", 0), ("y", 0)], input: &[] },
        },
        Fault {
            name: "last-value-a-step-short",
            about: "Rebuilds a counter's value after its loop from one iteration too few.",
            report: "https://github.com/llvm/llvm-project/issues/219616",
            language: Language::SmFlow,
            pass: rule("while x < a do S; x := x + k od; P", "while x < a do S; x := x + k od; x := x - k; P")
                .when(|m| m.int('k') > 0 && !m.writes("S", "xa") && !m.reads("a", "x") && m.reads("P", "x")),
            witness: Witness { program: "while x < 0 do x := x + 1 od; write (x)", state: &[("x", 0)], input: &[] },
        },
        Fault {
            name: "first-pass-unchecked",
            about: "Drops a range test from a loop that tests last, though nothing bounds its first index.",
            report: "https://github.com/dotnet/coreclr/issues/2596",
            language: Language::SmFlow,
            pass: within("x := k; repeat S; x := x + 1 until x >= y", "S", rule("x < y", "1"))
                .when(|m| m.int('k') >= 0 && !m.writes("S", "xy")),
            witness: Witness {
                program: "x := 0; repeat write (x < y); x := x + 1 until x >= y",
                state: &[("y", 0)],
                input: &[],
            },
        },
        Fault {
            name: "falling-counter-bounded",
            about: "Takes a falling counter's first value for its lower bound.",
            report: "https://github.com/dotnet/runtime/issues/1104",
            language: Language::SmFlow,
            pass: within(
                "x := k; while c do S; x := x - l; T od",
                "ST",
                rule("x >= n", "1").when(|m| m.int('n') <= m.int('k')),
            )
            .when(|m| m.int('l') > 0 && !m.writes("ST", "x")),
            witness: Witness {
                program: "x := 0; while y do x := x - 1; y := x >= 0 od",
                state: &[("y", 1)],
                input: &[],
            },
        },
        Fault {
            name: "first-value-as-upper-bound",
            about: "Merges a rising counter's first value with its unknown later ones into an upper bound.",
            report: "https://github.com/dotnet/runtime/pull/198",
            language: Language::Imp,
            pass: within(
                "x := k; while x < l do S; x := x + 1 od",
                "S",
                rule("x < n", "1").when(|m| m.int('n') > m.int('k')),
            )
            .when(|m| !m.writes("S", "x")),
            witness: Witness {
                program: "x := 0; while (x < 2) { if (x < 1) { y := x }; x := x + 1 }",
                state: &[],
                input: &[],
            },
        },
        Fault {
            name: "inner-sum-miscounted",
            about: "Replaces the sum in an inner loop of one iteration with a product by the wrong count.",
            report: "https://github.com/eclipse-openj9/openj9/issues/15306",
            language: Language::SmFlow,
            pass: within(
                "while c do S od",
                "S",
                rule(
                    "x := k; while x < l do y := y + z; T; x := x + 1 od",
                    "y := y + z * 2; x := k; while x < l do T; x := x + 1 od",
                )
                .when(|m| m.int('l') == m.int('k') + 1 && !m.touches("T", "y") && !m.writes("T", "xz")),
            ),
            witness: Witness {
                program: "while y do x := 0; while x < 1 do y := y + z; x := x + 1 od od",
                state: &[("y", -1), ("z", 1)],
                input: &[],
            },
        },
        Fault {
            name: "countdown-never-zero",
            about: "Takes a counter that falls to zero, inclusive, to be true in an inner loop.",
            report: "https://github.com/llvm/llvm-project/issues/102597",
            language: Language::SmFlow,
            pass: within(
                "x := k; while x >= 0 do S; x := x - 1 od",
                "S",
                within("while c do T od", "T", rule("if x then U else V fi", "U")),
            )
            .when(|m| m.int('k') >= 0 && !m.writes("S", "x")),
            witness: Witness {
                program: "x := 0; while x >= 0 do while y do if x then skip else read (y) fi od; x := x - 1 od",
                state: &[("y", 1)],
                input: &[0],
            },
        },
        Fault {
            name: "start-not-scaled",
            about: "Folds a factor of the counter into the loop's limit and step, but not its start.",
            report: "https://github.com/llvm/llvm-project/issues/83482",
            language: Language::While,
            pass: rule(
                "x := m; while x <= n do S; y := x * k; T; x := x + l od",
                "x := m; while (x - m) * k + m <= n * k do S; y := (x - m) * k + m; T; x := x + l od",
            )
            .when(|m| m.int('k') > 1 && m.int('l') > 0 && m.int('m') != 0 && !m.touches("ST", "x")),
            witness: Witness { program: "x = 1; while (x <= 1) { y = x * 2; x = x + 1 }", state: &[], input: &[] },
        },
        Fault {
            name: "two-empty-loops-run",
            about: "Coalesces two empty loops, whose negative trip counts multiply to a positive one.",
            report: "https://github.com/llvm/llvm-project/issues/223231",
            language: Language::SmFlow,
            pass: rule(
                "x := k; while x < l do y := m; while y < n do S; y := y + 1 od; x := x + 1 od",
                "x := l; while x < k do y := n; while y < m do S; y := y + 1 od; x := x + 1 od",
            )
            .when(|m| m.int('k') > m.int('l') && m.int('m') > m.int('n') && !m.writes("S", "xy")),
            witness: Witness {
                program: "x := 1; while x < 0 do y := 1; while y < 0 do y := y + 1 od; x := x + 1 od",
                state: &[("y", 0)],
                input: &[],
            },
        },
    ]
}
