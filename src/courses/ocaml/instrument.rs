//! Rewrites a module so that it records which of its branches are run: each arm, each way of an `if`, each function.

use super::arms;
use super::edit::{self, insertion};
use super::items::{Item, Kind, items};
use super::lexer::{Token, tokens};
use super::modules::Module;
use crate::courses::clauses::{line_numbers, outside_brackets};

const RAISING: [&str; 5] = ["raise", "failwith", "invalid_arg", "assert", "exit"];

/// Lines keep their numbers. A branch that only raises is not recorded, since it notices a mistake and does not make it.
pub(super) fn instrumented(module: &Module) -> Option<String> {
    let (source, file) = (module.text.as_deref()?, module.file_name());
    let (tokens, line_of) = (tokens(source), line_numbers(source));
    let branch = |line: usize, number: usize| format!("(\"{file}\", {line}, {number})");
    let mut starts: Vec<(usize, usize)> = Vec::new();
    function_bodies(&items(&tokens), &mut |name, equals| starts.push((line_of(name.start), equals.start)));
    starts.extend(arms::functions(String::new(), module).arms());

    let mut edits = Vec::new();
    for (line, opener) in starts {
        let Some([opener, first]) = tokens[tokens.partition_point(|token| token.start < opener)..].first_chunk() else {
            continue;
        };
        if ["=", "->"].contains(&opener.text) && !RAISING.contains(&first.text) && first.text != "." {
            edits.push(insertion(opener.end(), &format!(" Whilecheck_branches.hit {};", branch(line, opener.start))));
        }
    }
    for token in &tokens {
        let ways = || [0, 1].map(|way| branch(line_of(token.start), token.start + way)).join(" ");
        match token.text {
            "if" => edits.push(insertion(token.end(), &format!(" Whilecheck_branches.test {} (", ways()))),
            "then" => edits.push(insertion(token.start, ") ")),
            _ => {}
        }
    }
    Some(edit::apply(source, edits))
}

/// Gives `found` the name and the `=` of each top-level function that has a parameter.
fn function_bodies(items: &[Item<'_>], found: &mut impl FnMut(&Token<'_>, &Token<'_>)) {
    for item in items {
        match &item.kind {
            Kind::Module { items, .. } => function_bodies(items, found),
            Kind::Values { names } => {
                let texts: Vec<&str> = item.tokens.iter().map(|token| token.text).collect();
                let outer: Vec<usize> = outside_brackets(&texts).collect();
                for (index, &at) in outer.iter().enumerate().skip(1) {
                    let is_defined = ["let", "rec", "and"].contains(&texts[at - 1]) && names.contains(&texts[at]);
                    let has_parameter = texts.get(at + 1).is_some_and(|next| !["=", ":", ",", "::"].contains(next));
                    let equals = outer[index..].iter().find(|later| texts[**later] == "=");
                    if let Some(equals) = equals.filter(|_| is_defined && has_parameter) {
                        found(&item.tokens[at], &item.tokens[*equals]);
                    }
                }
            }
            _ => {}
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn functions_arms_and_tests_are_recorded_unless_they_only_raise() {
        let source = "let k = 1\nlet f (a : int) = if a = k then 0 else 1\nlet g = function\n| A -> 2\n| _ -> raise E";
        let text = instrumented(&Module::of_text("T", source)).unwrap().replace("Whilecheck_branches.", "");
        let expected = "let k = 1\nlet f (a : int) = hit (\"\", 2, 26); if test (\"\", 2, 28) (\"\", 2, 29) ( a = k ) \
                        then 0 else 1\nlet g = function\n| A -> hit (\"\", 4, 72); 2\n| _ -> raise E";
        assert_eq!(text, expected);
    }
}
