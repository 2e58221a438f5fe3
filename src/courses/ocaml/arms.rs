//! Reads the arms of each `match` and `function` in an OCaml module.

use super::items::{Item, Kind, items};
use super::lexer::{Token, tokens};
use super::modules::Module;
use crate::courses::clauses::{self, Clause, Definition, Functions, Match, Pattern};
use crate::notation::constructors::Host;

pub(super) fn functions(file: String, module: &Module) -> Functions {
    let source = module.text.as_deref().unwrap_or_default();
    let tokens = tokens(source);
    let found =
        Functions::new(Host::OCaml, file, &module.original, tokens.iter().map(|token| (token.start, token.text)));
    let mut reader = Reader { found, line_of: &clauses::line_numbers(source), open: Vec::new() };
    reader.items(&items(&tokens));
    reader.found
}

/// A construct that has begun and not yet ended.
#[derive(Clone, Copy, PartialEq)]
enum Open {
    Bracket,
    /// With the index of the local definition that it begins, if it does.
    Let(Option<usize>),
    /// A `match` or a `try`, before its `with`.
    Head,
    /// The arms of the match of this index.
    Arms(usize),
}

struct Reader<'a> {
    found: Functions,
    line_of: &'a dyn Fn(usize) -> usize,
    open: Vec<Open>,
}

impl Reader<'_> {
    fn items(&mut self, items: &[Item<'_>]) {
        for item in items {
            match &item.kind {
                Kind::Values { .. } => self.bindings(item.tokens),
                Kind::Module { items, .. } => self.items(items),
                _ => {}
            }
        }
    }

    /// As in OCaml, arms belong to the innermost match that no bracket, `in` or `and` has closed.
    fn bindings(&mut self, tokens: &[Token<'_>]) {
        self.open.clear();
        let mut at = 0;
        while let Some(token) = tokens.get(at) {
            at += 1;
            match token.text {
                "(" | "[" | "{" | "begin" | "struct" | "sig" | "object" | "do" => self.open.push(Open::Bracket),
                ")" | "]" | "}" | "end" | "done" => while self.open.pop().is_some_and(|open| open != Open::Bracket) {},
                "match" | "try" => self.open.push(Open::Head),
                "let" => self.open.push(Open::Let(None)),
                "in" | "and" | "with" => self.close_arms(),
                _ => {}
            }
            match (token.text, self.open.last().copied()) {
                ("let" | "and", Some(Open::Let(_))) => self.define(&tokens[at..]),
                ("in", Some(Open::Let(_))) => drop(self.open.pop()),
                ("with", Some(Open::Head)) | ("function", _) => {
                    self.open.pop_if(|_| token.text == "with");
                    let owner = self.found.definitions.last().map_or(String::new(), |last| last.name.clone());
                    self.open.push(Open::Arms(self.found.matches.len()));
                    self.found.matches.push(Match { owner, is_equations: false, clauses: Vec::new() });
                    at += usize::from(tokens.get(at).is_some_and(|next| next.text == "|"));
                    at += self.arm(self.found.matches.len() - 1, &tokens[at..]);
                }
                ("|", Some(Open::Arms(index))) => at += self.arm(index, &tokens[at..]),
                _ => {}
            }
            self.extend(token);
        }
    }

    fn close_arms(&mut self) {
        while self.open.pop_if(|open| matches!(open, Open::Arms(_))).is_some() {}
    }

    /// Adds the token to the arms and definitions that are open.
    fn extend(&mut self, token: &Token<'_>) {
        for open in self.open.iter().rev().take(64) {
            match *open {
                Open::Arms(index) => {
                    if let Some(arm) = self.found.matches[index].clauses.last_mut() {
                        arm.span.end = arm.span.end.max(token.end());
                        arm.last_line = arm.last_line.max((self.line_of)(token.start));
                    }
                }
                Open::Let(Some(index)) => self.found.locals[index].span.end = token.end(),
                _ => {}
            }
        }
        if let Some(definition) = self.found.definitions.last_mut() {
            definition.span.end = token.end();
        }
    }

    /// Begins the definition of the innermost `let`.
    fn define(&mut self, rest: &[Token<'_>]) {
        let Some(name) = rest.iter().find(|token| token.text != "rec") else { return };
        let (line, span) = ((self.line_of)(name.start), name.start..name.end());
        let definition = Definition { name: name.text.into(), line, span };
        match &mut self.open[..] {
            [_, .., innermost] if name.text.starts_with(char::is_lowercase) => {
                *innermost = Open::Let(Some(self.found.locals.len()));
                self.found.locals.push(definition);
            }
            [_] => self.found.definitions.push(definition),
            _ => {}
        }
    }

    /// Reads a pattern and its guard, and gives the number of tokens that they take.
    fn arm(&mut self, index: usize, rest: &[Token<'_>]) -> usize {
        let Some(arrow) = rest.iter().take(1000).position(|token| token.text.starts_with("->")) else { return 0 };
        let texts: Vec<&str> = rest[..arrow].iter().map(|token| token.text).collect();
        let (pattern, guard) = texts.split_at(texts.iter().position(|text| *text == "when").unwrap_or(arrow));
        let line = (self.line_of)(rest[0].start);
        self.found.matches[index].clauses.push(Clause {
            line,
            last_line: line,
            span: rest[0].start..rest[arrow].end(),
            body: rest[arrow].start,
            pattern: Pattern::read(Host::OCaml, pattern),
            guards: guard.get(1..).map(|guard| (line, clauses::owned(guard))).into_iter().collect(),
            refuses: rest.get(arrow + 1).is_some_and(|next| ["raise", "failwith", "assert"].contains(&next.text)),
        });
        arrow + 1
    }
}

/// A value, from the text that OCaml would take for it.
pub(super) fn value(text: &str) -> Pattern {
    Pattern::read(Host::OCaml, &tokens(text).iter().map(|token| token.text).collect::<Vec<_>>())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::courses::clauses::Call;

    const SOURCE: &str = "let show = function ADD _ -> 1 | NOT _ -> 2
let rec go e = match e with
  | RECORD [] -> 0
  | RECORD fs -> (match fs with [] -> 1 | _ -> let x = function A -> 1 | NOT _ -> 2 in x)
  | ADD (a, _) | M.SUB (a, _) -> begin match e with
      | ADD _ -> 1
      | _ -> 2 end
  | NUM n when n < 0 -> 1
  | NUM n -> 2
  | NOT a -> 3
  | _ -> failwith \"no\"
and step = function
  | Push _ :: _, [] -> failwith \"empty\"
  | Push _ :: _, x :: _ -> 1
  | If :: _, T true :: _ -> 1
  | If :: _, T false :: _ -> 1
let run e = go e
";

    fn line(call: Call<'_>) -> Option<usize> {
        functions(String::new(), &Module::of_text("T", SOURCE)).handler(&call)?.place.map(|place| place.line)
    }

    #[test]
    fn the_arm_that_a_term_takes_is_found_through_helpers() {
        let lines = ["RECORD []", "RECORD [x]", "ADD (A, B)", "SUB (A, B)", "NUM (-1)", "NUM 1", "NOT A", "UNIT"]
            .map(|term| line(Call::new("run", value(term))));
        assert_eq!(lines, [Some(3), Some(4), Some(6), Some(5), Some(8), Some(9), Some(10), None]);
    }

    #[test]
    fn clauses_share_the_helper_that_gives_their_result() {
        let source = "let both a b = 0
let rec go e = let local a = 1 in match e with
  | ADD (a, b) -> let c = go a in both c (go b)
  | SUB (a, b) -> both a b + 1
  | NOT a -> go a
  | NEG a -> local a
  | VAR x -> let (a, b) = x in (a)
";
        let file = functions(String::new(), &Module::of_text("T", source));
        let shared = |term| file.handler(&Call::new("go", value(term)))?.shared.map(|place| place.line);
        assert_eq!(
            ["ADD (A, B)", "SUB (A, B)", "NOT A", "NEG A", "VAR A"].map(shared),
            [Some(1), None, None, Some(2), None]
        );
    }

    #[test]
    fn a_helper_with_one_caller_is_weighed_against_it() {
        let weight = |clauses: &str| {
            let source = format!("let both a b = if a > b then [ a; b ] else [ b ]\nlet rec go = function {clauses}");
            let file = functions(String::new(), &Module::of_text("T", &source));
            let helper = file.helpers("go", &crate::languages::b::LANGUAGE.grammar().0).remove(0);
            (helper.outweighs_callers, helper.rivals_caller)
        };
        let with = |pushes| weight(&format!("ADD (a, b) -> both a b{}", " @ [ Push 1 ]".repeat(pushes)));
        assert_eq!([0, 2, 6].map(with), [(true, true), (false, true), (false, false)]);
        assert_eq!(weight("ADD (NUM 0, b) -> go b | ADD (a, b) -> both a b"), (false, false));
    }

    #[test]
    fn a_shared_helper_outweighs_its_callers_unless_it_is_tiny_or_gets_nothing_of_the_case() {
        let source = "let small a = a
let inner a b = if a > b then [ a; b; a - b ] else [ b; a; b - a ]
let rec outer a b = inner (go a) (outer b a)
let fresh hint = incr count; hint ^ string_of_int !count ^ \"_\" ^ hint ^ hint
let rec go e = let local a = a * a + a * a in match e with
  | ADD (a, b) -> outer (go a) (go b)
  | SUB (a, b) -> outer (go a) (go b)
  | MUL (a, b) -> inner (go a) (go b)
  | LESS (a, b) -> go a @ go b @ [ Jump (fresh \"less\") ]
  | EQUAL (a, b) -> go a @ go b @ [ Jump (fresh \"same\") ]
  | NUM n -> local (small n)
  | VAR x -> local x
  | NOT a -> let own b = b + b + b + b + b + b + b in own (small a)
";
        let constructors = crate::languages::b::LANGUAGE.grammar().0.clone();
        let helpers = functions(String::new(), &Module::of_text("T", source)).helpers("go", &constructors);
        let found = Vec::from_iter(helpers.iter().map(|it| (&*it.name, it.outweighs_callers, it.runs_operands)));
        let (running, light) = (|name| (name, true, true), |name| (name, false, false));
        assert_eq!(found, [running("inner"), light("fresh"), running("outer"), light("small"), ("local", true, false)]);
    }

    #[test]
    fn an_operator_that_shares_an_arm_is_found_in_its_table() {
        let source =
            "let suffix = function\n| \"<\" -> 1\n| \">\" -> 2\nlet go = function\n| \"<\" | \">\" as op -> suffix op";
        let found =
            functions(String::new(), &Module::of_text("T", source)).handler(&Call::new("go", value("\">\""))).unwrap();
        assert_eq!([found.place, found.shared].map(|place| place.unwrap().line), [3, 5]);
    }

    #[test]
    fn an_operator_in_a_list_is_found_if_it_is_named_once() {
        let source =
            "let table = [\n\"+\", add;\n\"-\", sub ]\nlet go op = if op = \"+\" then add else List.assoc op table";
        let file = functions(String::new(), &Module::of_text("T", source));
        let lines = ["\"-\"", "\"+\"", "\"*\""].map(|literal| file.entry("go", literal).map(|place| place.line));
        assert_eq!(lines, [Some(3), None, None]);
    }

    #[test]
    fn the_stack_tells_arms_apart_if_it_is_known() {
        assert_eq!(line(Call::new("step", value("Push 1"))), Some(14));
        assert_eq!(line(Call::new("step", value("If"))), None);
        assert_eq!(
            line(Call { beside: Some((value("[T false]"), &["T"])), ..Call::new("step", value("If")) }),
            Some(16)
        );
    }
}
