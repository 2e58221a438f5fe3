//! Faults in dataflow over statements.

use crate::fault::{Fault, Language, Witness};
use crate::rule::{rule, within};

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
        Fault {
            name: "stale-difference",
            about: "Folds the difference of a copy and its source to zero after the source has changed.",
            report: "https://github.com/argotorg/solidity/issues/6127",
            language: Language::While,
            pass: within("y := x; S; P", "P", rule("y - x | x - y", "0"))
                .when(|m| m.writes("S", "x") && !m.writes("S", "y") && !m.writes("P", "y")),
            witness: Witness { program: "y = x; read(x); print(y - x)", state: &[("x", 0)], input: &[1] },
        },
        Fault {
            name: "exempting-guard-dropped",
            about: "Drops a guard that exempts one value from the range test under it.",
            report: "https://github.com/dotnet/runtime/pull/129914",
            language: Language::SmFlow,
            pass: rule("if x != k then if x <= l then S fi fi", "if x <= l then S fi")
                .when(|m| m.int('k') < m.int('l')),
            witness: Witness {
                program: "if x != 0 then if x <= 1 then read (x) fi fi",
                state: &[("x", 0)],
                input: &[1],
            },
        },
        Fault {
            name: "conditional-store-threaded",
            about: "Decides a branch by a store that only one path to it makes.",
            report: "https://github.com/babel/minify/issues/574",
            language: Language::SmFlow,
            pass: rule("if c then x := k fi; if x then S else T fi", "if c then x := k fi; S")
                .when(|m| m.int('k') != 0),
            witness: Witness { program: "if 0 then x := 1 fi; if x then read (x) fi", state: &[("x", 0)], input: &[1] },
        },
        Fault {
            name: "negated-product-reused",
            about: "Numbers a negated product as the product itself, and reuses it.",
            report: "https://github.com/dotnet/runtime/pull/57651",
            language: Language::While,
            pass: within("x := 0 - a * k; P", "P", rule("a * k", "x"))
                .when(|m| !m.reads("a", "x") && !m.writes("P", "xa")),
            witness: Witness { program: "x = 0 - 1 * 1; print(1 * 1)", state: &[], input: &[] },
        },
        Fault {
            name: "inverse-as-mirror",
            about: "Numbers a comparison as the inverse of its mirror image, and reuses it.",
            report: "https://github.com/cardillan/mindcode/issues/158",
            language: Language::Sm,
            pass: within("x := a <= b; P", "P", rule("b > a", "x"))
                .when(|m| !m.reads("ab", "x") && !m.writes("P", "xab")),
            witness: Witness { program: "x := 0 <= 0; write (0 > 0)", state: &[], input: &[] },
        },
        Fault {
            name: "input-sunk-past-input",
            about: "Sinks an input to its use, past another input.",
            report: "https://github.com/HaxeFoundation/haxe/issues/5218",
            language: Language::Sm,
            pass: rule("read (x); read (y); write (e)", "read (y); read (x); write (e)")
                .when(|m| m.reads("e", "x") && m.reads("e", "y")),
            witness: Witness { program: "read (x); read (y); write (x + y)", state: &[], input: &[0, 1] },
        },
        Fault {
            name: "test-repeated-on-result",
            about: "Repeats a stored test at the branch on it, though the store replaced its operand.",
            report: "https://github.com/dotnet/runtime/issues/61908",
            language: Language::SmFlow,
            pass: rule("x := x == k; S; if x then T else U fi", "x := x == k; S; if x == k then T else U fi")
                .when(|m| !m.writes("S", "x")),
            witness: Witness { program: "x := x == 0; if x then read (x) fi", state: &[("x", 0)], input: &[0] },
        },
        Fault {
            name: "bound-on-wrong-side",
            about: "Rebuilds the difference of a bound and a value derived from it with the sides exchanged.",
            report: "https://github.com/dotnet/runtime/pull/100968",
            language: Language::SmFlow,
            pass: within("y := x - k; P", "P", rule("x - y < l", "y - x < l")).when(|m| !m.writes("P", "xy")),
            witness: Witness { program: "y := x - 1; write (x - y < 0)", state: &[("x", 0)], input: &[] },
        },
        Fault {
            name: "repeated-conjunct",
            about: "Takes an inner guard for true because one of its conjuncts is the outer guard.",
            report: "https://github.com/llvm/llvm-project/issues/158761",
            language: Language::Imp,
            pass: rule("if c then if a && c then S else T fi else T fi", "if c then S else T fi"),
            witness: Witness { program: "if (true) { if (false && true) { x := 0 } }", state: &[("x", 1)], input: &[] },
        },
        Fault {
            name: "wide-constant-test-lost",
            about: "Loses the comparison of a two-byte constant with a one-byte literal, and takes the branch.",
            report: "https://github.com/cc65/cc65/issues/895",
            language: Language::Imp,
            pass: rule("x := k; if x < l then S fi", "x := k; S")
                .when(|m| (256..65_536).contains(&m.int('k')) && (0..256).contains(&m.int('l'))),
            witness: Witness { program: "x := 256; if (x < 0) { x := 0 }", state: &[], input: &[] },
        },
        Fault {
            name: "only-copy-dominates",
            about: "Propagates a variable's only copy past the end of the branch that holds it.",
            report: "https://github.com/fission-systems/Fission/issues/38",
            language: Language::SmFlow,
            pass: within("if c then S; y := x; T fi; P", "P", rule("y", "x")).when(|m| !m.writes("STP", "xy")),
            witness: Witness { program: "if 0 then y := x fi; write (y)", state: &[("x", 0), ("y", 1)], input: &[] },
        },
        Fault {
            name: "constant-takes-only-case",
            about: "Takes the only case of a choice on a constant, though it does not match.",
            report: "https://github.com/cardillan/mindcode/issues/147",
            language: Language::SmFlow,
            pass: rule("x := k; if x == l then S fi", "x := k; S").when(|m| m.int('k') != m.int('l')),
            witness: Witness { program: "x := 0; if x == 1 then read (x) fi", state: &[], input: &[1] },
        },
        Fault {
            name: "arm-store-overwritten",
            about: "Drops the store that ends a branch because the next statement, which reads it, overwrites it.",
            report: "https://github.com/jingoro2112/wrench/issues/67",
            language: Language::Imp,
            pass: rule("if c then S; x := a fi; x := b", "if c then S fi; x := b").when(|m| m.reads("b", "x")),
            witness: Witness { program: "if (true) { x := 0 }; x := x", state: &[("x", 1)], input: &[] },
        },
        Fault {
            name: "flag-fused-into-branch",
            about: "Fuses a stored test into the branch on it, though an arm reads the flag.",
            report: "https://github.com/cardillan/mindcode/issues/62",
            language: Language::SmFlow,
            pass: rule("x := a == b; if x then S else T fi", "if a == b then S else T fi").when(|m| m.reads("ST", "x")),
            witness: Witness { program: "x := 0 == 0; if x then write (x) fi", state: &[("x", 0)], input: &[] },
        },
        Fault {
            name: "conditional-copy-coalesced",
            about: "Computes a value straight into the variable that only a branch copies it to.",
            report: "https://github.com/cardillan/mindcode/issues/261",
            language: Language::SmFlow,
            pass: rule("y := a; S; if c then x := y fi", "y := a; S; x := y").when(|m| !m.touches("Sc", "xy")),
            witness: Witness { program: "y := 0; if 0 then x := y fi", state: &[("x", 1)], input: &[] },
        },
    ]
}
