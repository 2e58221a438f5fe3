//! Reads the equations and the `case` alternatives of a Haskell module, by its layout.

use super::scan::{self, Token};
use crate::courses::clauses::{self, Clause, Definition, Functions, Match, Pattern, outside_brackets};
use crate::notation::constructors::Host;

pub(super) fn functions(file: String, source: &str) -> Functions {
    let tokens = scan::tokens(source);
    let (tokens, line_of) = (&tokens[scan::body_start(&tokens)..], clauses::line_numbers(source));
    let reader = Reader { source, line_of: &line_of };
    let mut found = Functions::new(Host::Haskell, file, source, tokens.iter().map(|token| (token.start, token.text)));
    for declaration in reader.block(tokens) {
        let (name, texts) = (declaration[0].text, texts(declaration));
        let is_signature =
            outside_brackets(&texts).map(|at| texts[at]).find(|t| ["::", "=", "|"].contains(t)) == Some("::");
        if is_signature || ["data", "type", "newtype", "import", "class", "instance"].contains(&name) {
            continue;
        }
        let Some(clause) = reader.clause(declaration, "=") else { continue };
        let words = clauses::owned(&texts[1..]).into_iter();
        match found.matches.iter_mut().find(|other| other.is_equations && other.owner == name) {
            Some(equations) => {
                equations.clauses.push(clause);
                found
                    .definitions
                    .iter_mut()
                    .filter(|other| other.name == name)
                    .for_each(|d| d.words.extend(words.clone()));
            }
            None => {
                found.definitions.push(Definition { name: name.into(), line: clause.line, words: words.collect() });
                found.matches.push(Match { owner: name.into(), is_equations: true, clauses: vec![clause] });
            }
        }
        for at in (2..texts.len()).filter(|at| texts[at - 1] == "of" || texts[at - 2..*at] == ["\\", "case"]) {
            let alternatives = reader.block(&declaration[at..]).into_iter();
            let clauses = alternatives.filter_map(|alternative| reader.clause(alternative, "->")).collect();
            found.matches.push(Match { owner: name.into(), is_equations: false, clauses });
        }
    }
    found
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
            assert!(functions(String::new(), source).handler(&Call::of("f", &case.program.children()[0])).is_none());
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
    fn what_is_not_known_gives_a_wider_place_or_none() {
        assert_eq!(line("Not (Bc True)", &["True", "1"]), Some(9));
        assert_eq!(line("And (Bc True) (Bc True)", &[]), None);
        assert_eq!(line("Bc False", &["True", "1"]), None);
    }
}
