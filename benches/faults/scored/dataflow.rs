//! Faults in dataflow over statements.

use crate::fault::{Fault, Language, Witness};
use crate::pattern::fits_32_bits;
use crate::rule::{rule, within};

pub fn faults() -> Vec<Fault> {
    vec![
        Fault {
            name: "constant-outlives-addition",
            about: "Propagates a constant past the addition of another constant variable to it.",
            report: "https://github.com/HaxeFoundation/haxe/issues/3687",
            language: Language::While,
            pass: within("x := k; S; y := l; x := x + y; write (e)", "e", rule("x", "k")).when(|m| !m.writes("S", "x")),
            witness: Witness { program: "x = 0; y = 1; x = x + y; print(x)", state: &[], input: &[] },
        },
        Fault {
            name: "copy-past-increment",
            about: "Forwards a copy to its use, past an increment of its source.",
            report: "https://github.com/HaxeFoundation/haxe/issues/6776",
            language: Language::While,
            pass: rule("y := x; x := x + 1; write (y)", "y := x; x := x + 1; write (x)"),
            witness: Witness { program: "y = x; x = x + 1; print(y)", state: &[("x", 0)], input: &[] },
        },
        Fault {
            name: "redeclared-constant",
            about: "Takes a variable that is given two literals for a constant, and propagates a copy of it.",
            report: "https://github.com/babel/minify/issues/685",
            language: Language::Imp,
            pass: within("x := k; y := x; x := l; P", "P", rule("y", "x")).when(|m| !m.writes("P", "xy")),
            witness: Witness { program: "x := 0; y := x; x := 1; z := y", state: &[], input: &[] },
        },
        Fault {
            name: "truncated-fact",
            about: "Decides inner branches by the low 32 bits of the literal that a variable is known to equal.",
            report: "https://github.com/dotnet/runtime/issues/132784",
            language: Language::SmFlow,
            pass: within(
                "if x == k then S else T fi",
                "S",
                within(
                    "if c then U else V fi",
                    "c",
                    rule("x", "(k % 4294967296 + 6442450944) % 4294967296 - 2147483648"),
                ),
            )
            .when(|m| !fits_32_bits(m.int('k')) && !m.writes("S", "x")),
            witness: Witness {
                program: "if x == 4294967296 then if x then read (y) fi fi",
                state: &[("x", 1 << 32)],
                input: &[0],
            },
        },
        Fault {
            name: "zero-arm-skips-test",
            about: "Jumps from the arm that chooses zero past the comparison with the choice, as if it held.",
            report: "https://github.com/cc65/cc65/issues/1989",
            language: Language::SmFlow,
            pass: rule(
                "if c then x := 0 else x := k fi; if a == x then S else T fi",
                "if c then x := 0; S else x := k; if a == x then S else T fi fi",
            ),
            witness: Witness {
                program: "if 1 then x := 0 else x := 0 fi; if 1 == x then read (x) fi",
                state: &[],
                input: &[1],
            },
        },
        Fault {
            name: "copy-of-copy-survives",
            about: "Kills a copy when its source is assigned, but not the copy of that copy.",
            report: "https://github.com/fanzhidongyzby/cit/pull/7",
            language: Language::While,
            pass: within("y := x; z := y; x := a; P", "P", rule("z", "x")).when(|m| !m.writes("P", "xyz")),
            witness: Witness { program: "y = x; z = y; x = 0; print(z)", state: &[("x", 1)], input: &[] },
        },
        Fault {
            name: "store-lost-with-empty-choice",
            about: "Drops an empty choice together with the store of the value that it tests.",
            report: "https://github.com/HaxeFoundation/haxe/issues/10032",
            language: Language::While,
            pass: rule("x := a; if x == k then skip fi", "skip"),
            witness: Witness { program: "x = 0; if (x == 0) { skip }", state: &[("x", 1)], input: &[] },
        },
        Fault {
            name: "chain-without-default",
            about: "Makes the first arm's store the default of a chain that has none.",
            report: "https://github.com/cardillan/mindcode/issues/230",
            language: Language::SmFlow,
            pass: rule("if c then x := k elif e then x := l fi", "x := k; if c then skip elif e then x := l fi")
                .when(|m| !m.reads("ce", "x")),
            witness: Witness { program: "if 0 then x := 0 elif 0 then x := 0 fi", state: &[("x", 1)], input: &[] },
        },
        Fault {
            name: "copy-in-dropped",
            about: "Drops the copy into a variable that is then incremented and written out.",
            report: "https://github.com/cardillan/mindcode/issues/298",
            language: Language::Sm,
            pass: rule("y := x; S; y := y + k; write (y)", "S; y := y + k; write (y)").when(|m| !m.touches("S", "y")),
            witness: Witness { program: "y := x; y := y + 0; write (y)", state: &[("x", 0), ("y", 1)], input: &[] },
        },
        Fault {
            name: "shared-load-before-input",
            about: "Loads a variable that is used twice ahead of the input that changes it.",
            report: "https://github.com/dotnet/coreclr/issues/18770",
            language: Language::SmFlow,
            pass: rule("read (x); y := e; z := x", "z := x; read (x); y := e")
                .when(|m| m.reads("e", "x") && !m.reads("e", "z")),
            witness: Witness { program: "read (x); y := x; z := x", state: &[("x", 0)], input: &[1] },
        },
        Fault {
            name: "unused-input-dropped",
            about: "Drops an input whose value is never used, though a later input depends on its effect.",
            report: "https://github.com/AcademySoftwareFoundation/OpenShadingLanguage/pull/722",
            language: Language::Sm,
            pass: rule("read (x); S; read (x)", "S; read (x)").when(|m| !m.touches("S", "x")),
            witness: Witness { program: "read (x); read (x)", state: &[], input: &[0, 1] },
        },
    ]
}
