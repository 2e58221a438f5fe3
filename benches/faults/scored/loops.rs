//! Faults in analyses and transformations of loops.

use crate::fault::{Fault, Language, Witness};
use crate::rule::{rule, within};

pub fn faults() -> Vec<Fault> {
    vec![
        Fault {
            name: "copy-of-counter-constant",
            about: "Takes a conditional copy of a counter for a constant, as both start at the same literal.",
            report: "https://github.com/HaxeFoundation/haxe/issues/4399",
            language: Language::While,
            pass: within("y := k; x := k; while c do S; if e then x := y fi; T od; P", "P", rule("x", "k"))
                .when(|m| m.writes("ST", "y") && !m.writes("STP", "x")),
            witness: Witness {
                program: "y = 0; x = 0; while (y <= 0) { y = 1; if (true) { x = y } }; print(x)",
                state: &[],
                input: &[],
            },
        },
        Fault {
            name: "peeled-limit-replaced",
            about: "Gives the body of a peeled first iteration that iteration's limit in place of the loop's.",
            report: "https://github.com/llvm/llvm-project/pull/163720",
            language: Language::SmFlow,
            pass: within("x := k; while x < y do S; x := x + l od", "S", rule("y", "y + (x == k) * (k + l - y)"))
                .when(|m| m.int('l') > 0 && !m.writes("S", "xy")),
            witness: Witness {
                program: "x := 0; while x < y do write (y); x := x + 1 od",
                state: &[("y", 2)],
                input: &[],
            },
        },
        Fault {
            name: "rerolled-with-old-step",
            about: "Rerolls a doubled body into twice the iterations, and keeps the counter's step for its last value.",
            report: "https://github.com/llvm/llvm-project/issues/59921",
            language: Language::While,
            pass: rule(
                "x := k; while x <= l do P; P; x := x + 2 od",
                "x := k; while x <= l do P; P; x := x + 2 od; x := x + (x - k)",
            )
            .when(|m| !m.writes("P", "x")),
            witness: Witness {
                program: "x = 0; while (x <= 0) { read(y); read(y); x = x + 2 }",
                state: &[],
                input: &[0, 0],
            },
        },
        Fault {
            name: "limit-as-last-value",
            about: "Takes a loop's limit for the last value of a counter that can step over it.",
            report: "https://github.com/llvm/Polygeist/issues/386",
            language: Language::Imp,
            pass: rule(
                "x := k; while x < y do S; x := x + l od; P",
                "x := k; while x < y do S; x := x + l od; x := y; P",
            )
            .when(|m| m.int('l') > 1 && !m.writes("S", "xy") && m.reads("P", "x")),
            witness: Witness { program: "x := 0; while x < y do x := x + 2; y := x", state: &[("y", 1)], input: &[] },
        },
        Fault {
            name: "negative-product-grows",
            about: "Takes a variable that is multiplied by a positive literal to grow, though it starts negative.",
            report: "https://github.com/dotnet/runtime/issues/130425",
            language: Language::While,
            pass: within(
                "x := k; while c do S; x := x * l; T od",
                "cST",
                rule("n <= x", "1").when(|m| m.int('n') <= m.int('k')),
            )
            .when(|m| m.int('k') < 0 && m.int('l') > 1 && !m.writes("ST", "x")),
            witness: Witness { program: "x = -1; while (-1 <= x) { x = x * 2 }", state: &[], input: &[] },
        },
        Fault {
            name: "recurrence-assumed-rising",
            about: "Takes a sum of its own two last values to grow, though it starts negative.",
            report: "https://github.com/dotnet/runtime/issues/133818",
            language: Language::While,
            pass: within(
                "x := k; y := l; while c do S; z := x + y; y := x; x := z; T od",
                "cST",
                rule("n <= x", "1").when(|m| m.int('n') <= m.int('k')),
            )
            .when(|m| m.int('k') < 0 && m.int('l') >= 0 && !m.writes("ST", "xy")),
            witness: Witness {
                program: "x = -1; y = 0; while (-1 <= x) { z = x + y; y = x; x = z }",
                state: &[],
                input: &[],
            },
        },
        Fault {
            name: "reduced-product-zeroed",
            about: "Zeroes a multiple of the counter after strength reduction, though a product still reads it.",
            report: "https://github.com/dotnet/runtime/issues/133755",
            language: Language::SmFlow,
            pass: rule(
                "while c do S; y := x * k; write (y * m); T; x := x + l od",
                "while c do S; y := 0; write (y * m); T; x := x + l od",
            )
            .when(|m| !m.writes("ST", "x")),
            witness: Witness {
                program: "while x do y := x * 1; write (y * 1); x := x + 1 od",
                state: &[("x", -1)],
                input: &[],
            },
        },
        Fault {
            name: "flattened-inner-counter",
            about: "Flattens two counted loops, and leaves the inner counter as after one iteration.",
            report: "https://github.com/llvm/llvm-project/issues/58441",
            language: Language::Imp,
            pass: rule(
                "x := 0; while x < k do y := 0; while y < l do S; y := y + 1 od; x := x + 1 od",
                "x := 0; while x < k do y := 0; while y < l do S; y := y + 1 od; x := x + 1 od; y := 1",
            )
            .when(|m| m.int('k') > 0 && m.int('l') > 1 && !m.touches("S", "xy")),
            witness: Witness {
                program: "x := 0; while x < 1 do (y := 0; while y < 2 do y := y + 1; x := x + 1)",
                state: &[],
                input: &[],
            },
        },
        Fault {
            name: "range-scaled-backwards",
            about: "Folds a factor of the counter into the loop's range, though it is not positive.",
            report: "https://github.com/llvm/llvm-project/pull/188995",
            language: Language::SmFlow,
            pass: rule(
                "while x < a do S; y := x * k; T; x := x + l od",
                "while x * k < a * k do S; y := x * k; T; x := x + l od",
            )
            .when(|m| {
                m.int('k') <= 0
                    && m.int('l') > 0
                    && !m.touches("STa", "x")
                    && !m.writes("ST", "a")
                    && !m.reads("a", "y")
            }),
            witness: Witness { program: "while x < 1 do y := x * 0; x := x + 1 od", state: &[("x", 0)], input: &[] },
        },
        Fault {
            name: "coalesced-accumulators",
            about: "Coalesces two counted loops and their accumulators, though the inner body reads the outer one.",
            report: "https://github.com/llvm/llvm-project/issues/216289",
            language: Language::Imp,
            pass: within(
                "while z < k do y := x; w := 0; while w < l do S; w := w + 1 od; x := y; z := z + 1 od",
                "S",
                rule("x", "y"),
            )
            .when(|m| m.writes("S", "y") && !m.writes("S", "wxz")),
            witness: Witness {
                program: "while z < 1 do (y := x; w := 0; while w < 2 do (y := y + x; w := w + 1); x := y; z := z + 1)",
                state: &[("x", 1), ("z", 0)],
                input: &[],
            },
        },
        Fault {
            name: "reset-counter-stays-high",
            about: "Takes a counter never to fall below its first value, though a branch on it resets it.",
            report: "https://github.com/dart-lang/sdk/issues/48465",
            language: Language::SmFlow,
            pass: rule(
                "x := k; while c do S; x := x + 1; T; if x > l then U; x := m fi; V od",
                "x := k; while c do S; x := x + 1; T; U; x := m; V od",
            )
            .when(|m| m.int('m') < m.int('l') && m.int('l') <= m.int('k') && !m.writes("STUV", "x")),
            witness: Witness {
                program: "x := 1; while y do x := x + 1; if x > 1 then x := 0 fi; read (y) od",
                state: &[("y", 1)],
                input: &[1, 0],
            },
        },
    ]
}
