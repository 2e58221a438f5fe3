//! Faults in dataflow over statements.

use crate::fault::{Fault, Language, Witness};
use crate::rule::rule;

pub fn faults() -> Vec<Fault> {
    vec![
        Fault {
            name: "self-assignment-kills",
            about: "Drops a store that the next statement overwrites, though with the variable itself.",
            report: "https://github.com/AcademySoftwareFoundation/OpenShadingLanguage/pull/82",
            language: Language::Imp,
            pass: rule("x := a; x := x", "x := x"),
            witness: Witness { program: "x := 0; x := x", state: &[("x", 1)], input: &[] },
        },
        Fault {
            name: "else-as-default",
            about: "Runs the else arm's store first, though the then arm reads the old value.",
            report: "https://github.com/cardillan/mindcode/issues/193",
            language: Language::While,
            pass: rule("if c then x := a else x := b fi", "x := b; if c then x := a fi")
                .when(|m| !m.reads("c", "x") && m.reads("a", "x")),
            witness: Witness { program: "if (true) { x = x } else { x = 0 }", state: &[("x", 1)], input: &[] },
        },
        Fault {
            name: "strengthened-after-join",
            about: "Makes a comparison strict because of an earlier test of equality, whose two paths have joined.",
            report: "https://github.com/dotnet/runtime/issues/133980",
            language: Language::SmFlow,
            pass: rule(
                "if x == a then S fi; if x <= a then T else U fi",
                "if x == a then S fi; if x < a then T else U fi",
            )
            .when(|m| !m.writes("S", "xa")),
            witness: Witness {
                program: "if x == 0 then skip fi; if x <= 0 then read (x) fi",
                state: &[("x", 0)],
                input: &[1],
            },
        },
        Fault {
            name: "default-as-case",
            about: "Replaces a choice of literals with the value tested, which the default arm need not equal.",
            report: "https://github.com/llvm/llvm-project/issues/55721",
            language: Language::While,
            pass: rule("if x == k then y := k else y := l fi", "y := x").when(|m| m.int('k') != m.int('l')),
            witness: Witness { program: "if (x == 0) { y = 0 } else { y = 1 }", state: &[("x", 2)], input: &[] },
        },
        Fault {
            name: "dead-on-one-path",
            about: "Drops a store in a loop that one arm of the next branch overwrites and the other reads.",
            report: "https://github.com/argotorg/solidity/issues/8072",
            language: Language::SmFlow,
            pass: rule(
                "while e do S; x := a; if c then x := b else T fi od",
                "while e do S; if c then x := b else T fi od",
            )
            .when(|m| !m.reads("cb", "x") && m.reads("T", "x")),
            witness: Witness {
                program: "while x do x := 0; if 0 then x := 0 else write (x) fi od",
                state: &[("x", 1)],
                input: &[],
            },
        },
    ]
}
