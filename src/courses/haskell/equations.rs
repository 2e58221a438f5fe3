//! Reads the equations and the `case` alternatives of a Haskell module, by its layout.

use super::scan::{self, Token};
use crate::courses::clauses::{self, Clause, Definition, Functions, Match, Pattern, outside_brackets};
use crate::notation::constructors::Host;

pub(super) fn functions(file: String, source: &str) -> Functions {
    let tokens = scan::tokens(source);
    let (tokens, line_of) = (&tokens[scan::body_start(&tokens)..], clauses::line_numbers(source));
    let reader = Reader { source, line_of: &line_of };
    let mut found = Functions::new(Host::Haskell, file, source, tokens.iter().map(|token| (token.start, token.text)));
    for (declaration, equation) in reader.equations(tokens) {
        let (owner, texts) = (declaration[0].text, texts(declaration));
        let takes_anything = equation.pattern.heads().is_empty();
        let inner = |clauses| Match { owner: owner.into(), is_equations: false, clauses };
        match found.definitions.last_mut().filter(|last| last.name == owner) {
            Some(definition) => definition.span.end = equation.span.end,
            None => found.definitions.push(definition(owner, &equation, &equation)),
        }
        match found.matches.iter_mut().find(|other| other.is_equations && other.owner == owner) {
            Some(equations) => equations.clauses.push(equation),
            None => found.matches.push(Match { is_equations: true, ..inner(vec![equation]) }),
        }
        for at in (2..texts.len()).filter(|at| texts[at - 1] == "of" || texts[at - 2..*at] == ["\\", "case"]) {
            let alternatives = reader.block(&declaration[at..]).into_iter();
            found
                .matches
                .push(inner(alternatives.filter_map(|alternative| reader.clause(alternative, "->")).collect()));
        }
        // Such an equation may leave the cases to a function in its `where`, or keep there what its alternatives share.
        for at in (1..texts.len()).filter(|at| texts[at - 1] == "where" && takes_anything) {
            let mut locals = reader.equations(&declaration[at..]).into_iter().peekable();
            while let Some((tokens, first)) = locals.next() {
                let rest = std::iter::from_fn(|| locals.next_if(|(other, _)| other[0].text == tokens[0].text));
                let equations: Vec<_> = [first].into_iter().chain(rest.map(|(_, equation)| equation)).collect();
                found.locals.push(definition(tokens[0].text, &equations[0], &equations[equations.len() - 1]));
                let has_cases = equations.iter().any(|equation| !equation.pattern.heads().is_empty());
                found.matches.extend(has_cases.then(|| inner(equations)));
            }
        }
    }
    found
}

fn definition(name: &str, first: &Clause, last: &Clause) -> Definition {
    Definition { name: name.into(), line: first.line, span: first.span.start..last.span.end }
}

fn texts<'a>(tokens: &[Token<'a>]) -> Vec<&'a str> {
    tokens.iter().map(|token| token.text).collect()
}

struct Reader<'a> {
    source: &'a str,
    line_of: &'a dyn Fn(usize) -> usize,
}

impl Reader<'_> {
    fn column(&self, token: &Token<'_>) -> usize {
        let before = self.source[..token.start].rsplit('\n').next().unwrap_or_default();
        before.chars().fold(0, |column, c| if c == '\t' { column / 8 * 8 + 8 } else { column + 1 })
    }

    /// The entries of the block that opens at the first token. None is empty.
    fn block<'t, 's>(&self, tokens: &'t [Token<'s>]) -> Vec<&'t [Token<'s>]> {
        let Some(margin) = tokens.first().map(|first| self.column(first)) else { return Vec::new() };
        let column = |token: &Token<'_>| token.indent.map_or(usize::MAX, |_| self.column(token));
        let end = tokens.iter().position(|token| column(token) < margin).unwrap_or(tokens.len());
        tokens[..end].chunk_by(|_, next| column(next) != margin).collect()
    }

    /// Those of its entries that are equations, each with its tokens.
    fn equations<'t, 's>(&self, tokens: &'t [Token<'s>]) -> Vec<(&'t [Token<'s>], Clause)> {
        let is_equation = |entry: &&[Token<'_>]| {
            let texts = texts(entry);
            let sign = outside_brackets(&texts).map(|at| texts[at]).find(|text| ["::", "=", "|"].contains(text));
            sign != Some("::") && !["data", "type", "newtype", "import", "class", "instance"].contains(&texts[0])
        };
        let entries = self.block(tokens).into_iter().filter(is_equation);
        entries.filter_map(|entry| Some((entry, self.clause(entry, "=")?))).collect()
    }

    /// An equation, whose `arrow` is `=`, or an alternative.
    fn clause(&self, tokens: &[Token<'_>], arrow: &str) -> Option<Clause> {
        let texts = texts(tokens);
        let outer: Vec<usize> = outside_brackets(&texts).take_while(|at| texts[*at] != "where").collect();
        let end = *outer.iter().find(|at| texts[**at] == arrow || texts[**at] == "|")?;
        let mut guards = Vec::new();
        for (index, at) in outer.iter().enumerate().filter(|_| texts[end] == "|") {
            match texts[*at] {
                "|" => {
                    let stop = outer[index..].iter().find(|stop| texts[**stop] == arrow)?;
                    guards.push(((self.line_of)(tokens[*at].start), clauses::owned(&texts[at + 1..*stop])));
                }
                // A bar after these may be another clause's, so the rest is one guard that cannot be decided.
                "let" | "of" if texts[*at..].contains(&"|") => {
                    guards.push((0, Vec::new()));
                    break;
                }
                _ => {}
            }
        }
        let pattern = match arrow {
            "=" => Pattern::read_arguments(texts.get(1..end)?),
            _ => Pattern::read(Host::Haskell, &texts[..end]),
        };
        Some(Clause {
            line: (self.line_of)(tokens[0].start),
            last_line: (self.line_of)(tokens.last()?.start),
            span: tokens[0].start..tokens.last()?.start + 1,
            body: tokens[end].start,
            pattern,
            guards,
            refuses: matches!(texts[end..], [_, "error" | "undefined", ..]),
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::courses::clauses::Call;

    const SOURCE: &str = "module C where
f :: B -> Bool -> Int -> [I]
f (And (Bc False) _) _ _ = []
f (And a b) True n = g a
f e@(C.And a b) w n
  | n == 0 && not w = []
  | a == Bc True = []
  | otherwise = let k = 1 in []
f (Not b) w n | odd n = []
              | otherwise = []
f other w n = case other of
  Bc t | t -> []
  Less (V \"x\") _ -> []
  Less {} -> []
  _ -> error \"no\"
";

    fn line(term: &str, rest: &[&str]) -> Option<usize> {
        let value = |text: &str| Pattern::read(Host::Haskell, &texts(&scan::tokens(text)));
        let call = Call { rest: rest.iter().map(|text| value(text)).collect(), ..Call::new("f", value(term)) };
        functions(String::new(), SOURCE).handler(&call)?.place.map(|place| place.line)
    }

    #[test]
    fn patterns_and_guards_choose_the_line() {
        assert_eq!(line("And (Bc False) (Bc True)", &["True", "1"]), Some(3));
        assert_eq!(line("And (Bc True) (Bc True)", &["True", "1"]), Some(4));
        assert_eq!(line("And (Bc True) (Bc True)", &["False", "0"]), Some(6));
        assert_eq!(line("And (Bc True) (Bc True)", &["False", "1"]), Some(7));
        assert_eq!(line("And (Not (Bc True)) (Bc True)", &["False", "1"]), Some(8));
        assert_eq!(line("Less (V \"x\") (N 1)", &[]), Some(13));
        assert_eq!(line("Less (V \"y\") (N 1)", &[]), Some(14));
    }

    #[test]
    fn a_missing_clause_is_not_looked_for_in_another_or_in_a_helper() {
        let source = "f (Wrap e) = case e of\n  Bc t -> t\nf (Not b) = g b\ng (Less a b) = True\n";
        for guard in ["true", "0 < 1"] {
            let case = crate::languages::imp::LANGUAGE.read_program(&format!("while {guard} do skip")).unwrap();
            let handler = functions(String::new(), source).handler(&Call::of("f", &case.program.children()[0]));
            assert!(handler.is_none_or(|it| it.place.is_none()));
        }
    }

    #[test]
    fn a_last_clause_is_followed_to_the_helper_that_takes_the_rest() {
        let case = crate::languages::imp::LANGUAGE.read_program("while 0 < 1 do skip").unwrap();
        let line = |last: &str| {
            let source = format!("f (Not b) = g b\nf other = {last}\ng (Less a b) = True\n");
            let handler = functions(String::new(), &source).handler(&Call::of("f", &case.program.children()[0]));
            handler.and_then(|handler| handler.place).map(|place| place.line)
        };
        assert_eq!(["g other", "False", "error (g other)"].map(line), [Some(3), None, None]);
    }

    #[test]
    fn the_equations_may_be_in_a_where() {
        let source = "f e = go e []\n  where\n    k = 1\n    go (Bc t) r = r\n    go (Not b) r =\n      go b r\n";
        let line = |guard| {
            let case = crate::languages::imp::LANGUAGE.read_program(&format!("while {guard} do skip")).unwrap();
            let handler = functions(String::new(), source).handler(&Call::of("f", &case.program.children()[0]));
            handler.and_then(|handler| handler.place).map(|place| place.line)
        };
        assert_eq!(["true", "!true", "0 < 1"].map(line), [Some(4), Some(5), None]);
    }

    #[test]
    fn what_is_not_known_gives_a_wider_place_or_none() {
        assert_eq!(line("Not (Bc True)", &["True", "1"]), Some(9));
        assert_eq!(line("And (Bc True) (Bc True)", &[]), None);
        assert_eq!(line("Bc False", &["True", "1"]), None);
    }
}
