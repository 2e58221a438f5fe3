//! A student's functions as lists of clauses, and what is known of a call of one.

mod guard;
mod helpers;
mod lookup;
mod pattern;

use std::collections::BTreeSet;
use std::ops::Range;

pub(super) use pattern::Pattern;
use pattern::{Bindings, Truth, all};

use crate::notation::constructors::Host;
use crate::property::Language;
use crate::subject::Place;
use crate::term::{Constructor, Term};

/// The functions of one source file. Positions are offsets into the text that was scanned.
pub(super) struct Functions {
    host: Host,
    /// From the project's folder.
    pub file: String,
    /// The lines as the student wrote them.
    lines: Vec<String>,
    pub definitions: Vec<Definition>,
    pub matches: Vec<Match>,
    /// Those that are inside others.
    pub locals: Vec<Definition>,
    /// Each token, after its position.
    tokens: Vec<(usize, String)>,
}

pub(super) struct Definition {
    pub name: String,
    pub line: usize,
    /// From its name on.
    pub span: Range<usize>,
}

/// Clauses that are tried in order: a function's equations, or the arms of a `match` or a `case`.
pub(super) struct Match {
    /// The top-level function that holds it.
    pub owner: String,
    /// Whether each pattern is the tuple of the owner's arguments.
    pub is_equations: bool,
    pub clauses: Vec<Clause>,
}

pub(super) struct Clause {
    pub line: usize,
    pub last_line: usize,
    pub span: Range<usize>,
    /// The position of its arrow, or of its first guard.
    pub body: usize,
    pub pattern: Pattern,
    /// The line and the tokens of each.
    pub guards: Vec<(usize, Vec<String>)>,
    /// Whether all that it does is to raise an exception.
    pub refuses: bool,
}

/// What is known of a call.
pub(super) struct Call<'a> {
    pub function: &'a str,
    pub term: Pattern,
    /// The constructors of the term's type, unless it is an operator.
    pub kin: &'static [Constructor],
    /// The arguments that follow the term, where it is the first.
    pub rest: Vec<Pattern>,
    /// A value that may be matched beside the term, with the constructors by which a pattern is known to be for it.
    pub beside: Option<(Pattern, &'static [&'static str])>,
}

impl<'a> Call<'a> {
    pub fn new(function: &'a str, term: Pattern) -> Self {
        Self { function, term, kin: &[], rest: Vec::new(), beside: None }
    }

    pub fn of(function: &'a str, term: &Term) -> Self {
        let head = term.constructor().filter(|head| !head.sort.is_token);
        Self { kin: head.map_or(&[], |head| head.sort.constructors), ..Self::new(function, term.into()) }
    }

    fn is_named_by(&self, pattern: &Pattern) -> bool {
        self.term.heads().first().is_some_and(|head| pattern.heads().contains(head))
    }

    /// Whether a pattern matches, given that the part of it which names the term's constructor is for the term.
    fn fits(&self, pattern: &Pattern, bindings: &mut Bindings) -> Truth {
        match pattern {
            _ if !self.is_named_by(pattern) => {
                let known = self.beside.as_ref().filter(|(_, kinds)| pattern.heads().iter().any(|h| kinds.contains(h)));
                pattern.matches(known.map_or(&Pattern::Any, |(value, _)| value), bindings)
            }
            Pattern::Tuple(parts) => all(parts.iter().map(|part| self.fits(part, bindings))),
            Pattern::Or(options) => {
                pattern::any(options.iter().filter(|one| self.is_named_by(one)).map(|one| self.fits(one, bindings)))
            }
            Pattern::Named(_, inner) if matches!(**inner, Pattern::Tuple(_) | Pattern::Or(_)) => {
                self.fits(inner, bindings)
            }
            Pattern::Constructor(name, fields) if name == "::" => {
                all([self.fits(&fields[0], bindings), fields[1].matches(&Pattern::Any, bindings)])
            }
            _ => pattern.matches(&self.term, bindings),
        }
    }

    fn fits_arguments(&self, pattern: &Pattern, bindings: &mut Bindings) -> Truth {
        let Pattern::Tuple(parameters) = pattern else { return None };
        let arguments = std::iter::once(&self.term).chain(&self.rest).chain(std::iter::repeat(&Pattern::Any));
        all(parameters.iter().zip(arguments).map(|(parameter, argument)| parameter.matches(argument, bindings)))
    }
}

impl Match {
    fn is_within(&self, span: &Range<usize>) -> bool {
        self.clauses.first().is_some_and(|first| span.start < first.span.start && first.span.start < span.end)
    }
}

impl Functions {
    /// With no function yet. `tokens` has the position and the text of each.
    pub fn new<'t>(host: Host, file: String, original: &str, tokens: impl Iterator<Item = (usize, &'t str)>) -> Self {
        let lines = original.lines().map(str::to_owned).collect();
        let tokens = tokens.map(|(at, text)| (at, text.to_owned())).collect();
        Self { host, file, lines, definitions: Vec::new(), matches: Vec::new(), locals: Vec::new(), tokens }
    }

    /// Where the function is last defined.
    pub fn definition(&self, function: &str) -> Option<Place> {
        self.place(self.definitions.iter().rfind(|definition| definition.name == function)?.line)
    }

    /// Every word of the function, and of the functions of this file that it uses.
    pub fn words<'a>(&'a self, function: &'a str) -> BTreeSet<&'a str> {
        self.reached_from([function], &Vec::from_iter(&self.definitions))
    }

    /// These `words`, those in the ones among `definitions` that they name, and so on.
    fn reached_from<'a>(
        &'a self,
        words: impl IntoIterator<Item = &'a str>,
        definitions: &[&Definition],
    ) -> BTreeSet<&'a str> {
        let (mut found, mut pending) = (BTreeSet::new(), Vec::from_iter(words));
        while let Some(word) = pending.pop() {
            if found.insert(word) {
                pending.extend(definitions.iter().filter(|it| it.name == word).flat_map(|it| self.text_of(it)));
            }
        }
        found
    }

    /// The tokens after its name.
    fn text_of<'a>(&'a self, definition: &Definition) -> impl Iterator<Item = &'a str> + use<'a> {
        self.tokens_in(definition.span.clone()).iter().skip(1).map(|(_, text)| text.as_str())
    }

    fn mentions(&self, definition: &Definition, word: &str) -> bool {
        self.text_of(definition).any(|text| text == word)
    }

    /// The tokens of a clause from its arrow on.
    fn body(&self, clause: &Clause) -> &[(usize, String)] {
        self.tokens_in(clause.body..clause.span.end)
    }

    fn tokens_in(&self, span: Range<usize>) -> &[(usize, String)] {
        let [start, end] = [span.start, span.end].map(|at| self.tokens.partition_point(|token| token.0 < at));
        &self.tokens[start..end.max(start)]
    }

    /// The line of each clause, and the position of its arrow.
    pub fn arms(&self) -> Vec<(usize, usize)> {
        self.matches.iter().flat_map(|one| &one.clauses).map(|clause| (clause.line, clause.body)).collect()
    }

    /// Whether the function that holds this line only works on lists, and names nothing of the language. Which of its
    /// branches run then goes by what its callers have put in the list.
    pub fn is_list_helper(&self, line: usize, lang: &Language) -> bool {
        let Some(holder) = self.definitions.iter().rfind(|it| it.line <= line) else { return false };
        let mut constructors = lang.grammar().0.iter().chain(&lang.instructions().0);
        self.mentions(holder, "::") && !constructors.any(|constructor| self.mentions(holder, constructor.name))
    }

    pub fn place(&self, line: usize) -> Option<Place> {
        let text = crate::text::clip(self.lines.get(line.checked_sub(1)?)?.trim_end(), 400);
        Some(Place { file: self.file.clone(), line, text })
    }
}

/// The line of each offset into a text, counted from 1.
pub(super) fn line_numbers(text: &str) -> impl Fn(usize) -> usize {
    let ends: Vec<usize> = text.match_indices('\n').map(|(at, _)| at).collect();
    move |offset| 1 + ends.partition_point(|end| *end < offset)
}

pub(super) fn owned(tokens: &[&str]) -> Vec<String> {
    tokens.iter().map(|token| (*token).to_owned()).collect()
}

/// The positions of the tokens that no bracket encloses, the outermost brackets included.
pub(super) fn outside_brackets<'a>(tokens: &'a [&str]) -> impl Iterator<Item = usize> + 'a {
    let mut depth = 0_usize;
    (0..tokens.len()).filter(move |at| {
        depth = depth.saturating_sub(matches!(tokens[*at], ")" | "]" | "}").into());
        let is_outside = depth == 0;
        depth += usize::from(matches!(tokens[*at], "(" | "[" | "{"));
        is_outside
    })
}
