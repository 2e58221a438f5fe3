//! Faults in analyses and transformations of loops.

use crate::fault::{Fault, Language, Witness};
use crate::rule::rule;

pub fn faults() -> Vec<Fault> {
    vec![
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
    ]
}
