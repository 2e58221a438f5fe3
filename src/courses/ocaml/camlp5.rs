//! Rewrites the sm course's two syntax extensions, GT's `@type` and ostap's parsers, to plain OCaml.

use super::edit::{self, Edit, insertion, removal};
use super::items::{Item, Kind, can_end_item, is_capitalised, items};
use super::lexer::{Token, tokens};
use crate::courses::clauses::outside_brackets;

const KEYWORDS: &str = "and as asr begin class constraint do done downto else end exception external fun function if in \
                        include inherit initializer land let lor lsl lsr lxor match method mod module of open or ostap \
                        then to type val when with";
const SEVERAL_FIELDS: [&str; 8] = ["Binop", "Assign", "Seq", "If", "While", "Repeat", "CJMP", "Mov"];
const PARSER_MODULES: [&str; 4] = ["Ostap", "Matcher", "Combinators", "Util"];

/// The parsers are dropped, and what GT would print is left blank.
pub(super) fn plain(source: &str) -> String {
    let found = tokens(source);
    let texts: Vec<&str> = found.iter().map(|token| token.text).collect();
    let is_extended = texts.iter().any(|text| ["GT", "Ostap", "ostap"].contains(text))
        || texts.windows(2).any(|two| two == ["@", "type"]);
    let extensions = (0..found.len()).filter(|_| is_extended).filter_map(|at| extension(&found, &texts, at));
    let brackets = (0..found.len()).filter_map(|at| unbracketed(&texts, at));
    let brackets = brackets.flat_map(|(first, ends)| {
        let after = |(number, end): (usize, &usize)| {
            insertion(found[*end].end(), if number + 1 < ends.len() { "," } else { ")" })
        };
        [insertion(found[first].start, "(")].into_iter().chain(ends.iter().enumerate().map(after)).collect::<Vec<_>>()
    });
    let source = edit::apply(source, extensions.chain(brackets).collect());
    let mut edits = Vec::new();
    drop_parsers(&items(&tokens(&source)), texts.contains(&"Ostap"), &mut edits);
    edit::apply(&source, edits)
}

/// The edit for the use of an extension that starts at this token.
fn extension(tokens: &[Token<'_>], texts: &[&str], at: usize) -> Option<Edit> {
    let replace =
        |last: usize, text: &str| Edit { from: tokens[at].start, to: tokens[last].end(), insert: text.into() };
    let closing = |open: usize| Some(open + outside_brackets(&texts[open..]).nth(1)?);
    let starts_item = || at == 0 || texts[at - 1] == ";;" || can_end_item(texts[at - 1]);
    match texts[at..] {
        ["@", "type", ..] => Some(replace(at, " ")),
        ["with", plugin, ..] if is_plugin(plugin) && is_in_a_type(&texts[..at]) => {
            let more = texts[at + 2..].chunks_exact(2).take_while(|two| two[0] == "," && is_plugin(two[1])).count();
            Some(replace(at + 1 + 2 * more, " "))
        }
        ["ostap", "(", _, ":" | "[", ..] if starts_item() => Some(replace(closing(at + 1)?, " ")),
        ["ostap", "(", _, colon, ..] if colon.starts_with(':') && starts_item() => Some(replace(closing(at + 1)?, " ")),
        // A record pattern may have `_` for any of its fields.
        ["_", ";", ..] if at > 0 && ["{", ";"].contains(&texts[at - 1]) && is_in_braces(&texts[..at]) => {
            Some(replace(at + 1, " "))
        }
        ["Base", ".", "ref", ..] => Some(replace(at + 2, "ref")),
        ["new", "@", ..] => Some(replace(closing(at + texts[at..].iter().position(|text| *text == "[")?)?, "()")),
        ["transform", "(", ..] => Some(replace(closing(at + 1)?, "transform ()")),
        ["show", "(", "insn" | "prg", ")", ..] | ["show", "(", _, ".", "t" | "insn", ")", ..] => {
            Some(replace(closing(at + 1)?, "show_insn"))
        }
        _ => None,
    }
}

/// A phrase from here on that camlp5 reads without the brackets and commas which OCaml needs: its first token, and the
/// last of each of its fields.
fn unbracketed(texts: &[&str], at: usize) -> Option<(usize, Vec<usize>)> {
    let is_name = |text: &str| text.starts_with(char::is_lowercase) && !KEYWORDS.split(' ').any(|word| word == text);
    let end_of_atom = |start: usize| {
        let modules = texts.get(start..)?.chunks_exact(2).take_while(|two| is_capitalised(two[0]) && two[1] == ".");
        let start = start + 2 * modules.count();
        let end = match *texts.get(start)? {
            "(" => start + outside_brackets(&texts[start..]).nth(1)?,
            text => (is_name(text) || text.starts_with('"')).then_some(start)?,
        };
        Some(if matches!(texts[end + 1..], ["#" | ".", member, ..] if is_name(member)) { end + 2 } else { end })
    };
    match texts[at..] {
        // A constructor with its fields in a row: `Binop op x y`.
        [constructor, ..] if SEVERAL_FIELDS.contains(&constructor) => {
            let ends: Vec<usize> = std::iter::successors(end_of_atom(at + 1), |end| end_of_atom(end + 1)).collect();
            let path =
                2 * texts[..at].rchunks_exact(2).take_while(|two| is_capitalised(two[0]) && two[1] == ".").count();
            (ends.len() > 1 && at > path && !can_end_item(texts[at - path - 1])).then_some((at + 1, ends))
        }
        // A constructor of what a call returns: `M env#loc x`. After an operand it would be an argument itself.
        [constructor, next, ..]
            if is_capitalised(constructor)
                && next != "("
                && at > 0
                && !can_end_item(texts[at - 1])
                && texts[at - 1] != "." =>
        {
            let ends = std::iter::successors(end_of_atom(at + 1), |end| end_of_atom(end + 1));
            Some((at + 1, vec![ends.skip(1).last()?]))
        }
        // A last parameter with an alias: `let f (a, b) as pair = …`.
        [before, "(", ..] if is_name(before) || before == ")" => {
            let close = end_of_atom(at + 1)?;
            matches!(texts[close + 1..], ["as", _, "=", ..]).then(|| (at + 1, vec![close + 2]))
        }
        _ => None,
    }
}

fn is_in_braces(before: &[&str]) -> bool {
    before.iter().rfind(|text| ["{", "}", "["].contains(text)) == Some(&"{")
}

fn is_plugin(word: &str) -> bool {
    ["show", "html", "fmt", "gmap", "map", "foldl", "foldr", "eq", "compare"].contains(&word)
}

fn is_in_a_type(before: &[&str]) -> bool {
    before.iter().rfind(|text| ["type", "let", "match", "try", "method"].contains(text)) == Some(&"type")
}

fn drop_parsers(items: &[Item<'_>], uses_ostap: bool, edits: &mut Vec<Edit>) {
    for item in items {
        let is_parser = match (&item.kind, item.tokens) {
            (Kind::Module { items, .. }, _) => {
                drop_parsers(items, uses_ostap, edits);
                false
            }
            (_, [open, module, ..]) if open.text == "open" && is_capitalised(module.text) => {
                uses_ostap && PARSER_MODULES.contains(&module.text)
            }
            _ => item.tokens.iter().any(|token| ["ostap", "Ostap"].contains(&token.text)),
        };
        edits.extend(is_parser.then(|| removal(item.start(), item.end())));
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn brackets_that_camlp5_does_without_are_put_in() {
        let text = plain("let f (a, b) as c = M env#loc (g x) y, L env#size in R env#top");
        assert_eq!(text, "let f ((a, b) as c) = M (env#loc (g x) y), L env#size in R env#top");
        let text = plain("open GT let f {_; a; _} = g None a b, Some State.eval a b, Some (a, b)");
        assert_eq!(text, "open GT let f {  a; _} = g None a b, Some (State.eval a b), Some (a, b)");
        let text = plain("open GT let e = eval (Expr.Binop op (Const x) y) (Binop (op, x, y)) (Base.ref 0)");
        assert_eq!(text, "open GT let e = eval (Expr.Binop (op, (Const x), y)) (Binop (op, x, y)) (ref 0)");
    }

    #[test]
    fn only_plain_ocaml_is_left_and_on_its_own_lines() {
        let source = "open Ostap.Util @type t = A\n| B with show, foldl let f x = match x with eq -> 1\n\
                      ostap (p: \")\" x:!(q)\n{A}) let parse = ostap (p) let g = transform(t) (new @t[show]) ()";
        let text = plain(source);
        assert_eq!(text.lines().count(), 4);
        assert_eq!(
            text.split_whitespace().collect::<Vec<_>>().join(" "),
            "type t = A | B let f x = match x with eq -> 1 let g = transform () (()) ()"
        );
    }
}
