//! Faults in dataflow over statements.

use crate::fault::{Fault, Language, Witness};
use crate::rule::{rule, within};

pub fn faults() -> Vec<Fault> {
    vec![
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
    ]
}
