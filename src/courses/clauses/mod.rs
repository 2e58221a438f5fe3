//! Finds the clause of a student's function that handles a term. Where it cannot be sure, it names none.

mod guard;
mod pattern;

use std::collections::BTreeSet;
use std::ops::Range;

pub(super) use pattern::Pattern;
use pattern::{Bindings, Truth, all};

use crate::notation::constructors::Host;
use crate::subject::{Handler, Place};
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
    /// The functions that are defined inside others and do not recurse, each with its line.
    pub locals: Vec<(String, usize)>,
    /// Each token, after its position.
    tokens: Vec<(usize, String)>,
}

pub(super) struct Definition {
    pub name: String,
    pub line: usize,
    pub words: BTreeSet<String>,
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
        let (mut found, mut pending) = (BTreeSet::from([function]), vec![function]);
        while let Some(name) = pending.pop() {
            let words = self.definitions.iter().filter(|other| other.name == name).flat_map(|other| &other.words);
            pending.extend(words.map(String::as_str).filter(|word| found.insert(word)));
        }
        found
    }

    /// The clause that names the term's constructor, in the function or in a helper of it.
    pub fn handler(&self, call: &Call<'_>) -> Option<Handler> {
        let names = |clause: &Clause| call.is_named_by(&clause.pattern);
        let (mut matches, mut shared) = (self.matches_for(call), None);
        loop {
            let is_nested = |one: &Match| matches.iter().flat_map(|m| &m.clauses).any(|c| one.is_within(&c.span));
            let outermost = matches.iter().filter(|one| !is_nested(one));
            let mut taken: Vec<_> =
                outermost.map(|one| Some((*one, self.taken(one, call, names)?))).collect::<Option<_>>()?;
            let is_shared = |clause: &Clause| clause.pattern.heads().len() > 1;
            taken.sort_by_key(|(one, (clause, _))| (one.owner != call.function, !is_shared(clause)));
            let (&(options, (clause, line)), others) = taken.split_first()?;
            // A clause that several constructors share may tell them apart inside, or by a table elsewhere.
            match others {
                [(table, (entry, _))] if is_shared(clause) && !is_shared(entry) => matches = vec![table],
                _ if others.iter().all(|(other, _)| other.owner != call.function && options.owner == call.function) => {
                    matches.retain(|inner| inner.is_within(&clause.span))
                }
                _ => return None,
            }
            if matches.is_empty() || !is_shared(clause) {
                let shared = shared.or_else(|| self.helper(clause, [&options.owner, call.function]));
                return Some(Handler { place: self.place(line), shared, unfolds_into: self.built_by(clause, call) });
            }
            shared = shared.or(self.place(line));
        }
    }

    /// The matches that the call may reach, and that name its term's constructor.
    fn matches_for(&self, call: &Call<'_>) -> Vec<&Match> {
        let (used, names) = (self.words(call.function), |clause: &Clause| call.is_named_by(&clause.pattern));
        let mut matches: Vec<&Match> =
            self.matches.iter().filter(|one| used.contains(&*one.owner) && one.clauses.iter().any(names)).collect();
        // The function that has most clauses for the term's kin should have its own for the term, whatever a helper has.
        let is_kin = |head: &&str| call.kin.iter().any(|kin| kin.name == *head);
        let for_kin =
            |one: &Match| one.clauses.iter().filter(|it| names(it) || it.pattern.heads().iter().any(is_kin)).count();
        let names_kin = |one: &&Match| for_kin(one) > 0;
        let cases = || self.matches.iter().flat_map(|one| &one.clauses).filter(|it| !it.pattern.heads().is_empty());
        let is_main = |one: &Match| one.owner == call.function && cases().all(|case| !one.is_within(&case.span));
        let rank = |one: &Match| (!call.kin.is_empty()).then(|| (is_main(one), for_kin(one)));
        let reached = || self.matches.iter().filter(|one| used.contains(&*one.owner)).filter(names_kin);
        let best = reached().map(rank).max();
        matches.retain(|one| reached().any(|other| other.owner == one.owner && Some(rank(other)) == best));
        // Nor is a match inside the clause for another constructor about this term.
        let others = self.matches.iter().filter(names_kin).flat_map(|one| &one.clauses);
        let others: Vec<_> = others.filter(|clause| !clause.pattern.heads().is_empty() && !names(clause)).collect();
        matches.retain(|one| others.iter().all(|clause| !one.is_within(&clause.span)));
        matches
    }

    /// The tokens of a clause from its arrow on.
    fn body(&self, clause: &Clause) -> &[(usize, String)] {
        let [start, end] = [clause.body, clause.span.end].map(|at| self.tokens.partition_point(|token| token.0 < at));
        &self.tokens[start..end.max(start)]
    }

    /// The other constructors of the term's type that a clause builds, one bit each.
    fn built_by(&self, clause: &Clause, call: &Call<'_>) -> u64 {
        let patterns = || self.matches.iter().flat_map(|one| &one.clauses).map(|inner| inner.span.start..inner.body);
        let built = self.body(clause).iter().filter(|(at, _)| patterns().all(|span| !span.contains(at)));
        let built: Vec<&str> = built.filter_map(|(_, text)| text.rsplit('.').next()).collect();
        let others = call.kin.iter().filter(|kin| built.contains(&kin.name) && call.term.heads() != [kin.name]);
        others.fold(0, |mask, other| mask | other.mask())
    }

    /// The function of this file, other than `these`, whose call is the whole result of a clause.
    fn helper(&self, clause: &Clause, these: [&str; 2]) -> Option<Place> {
        let texts: Vec<&str> = self.body(clause).iter().skip(1).map(|(_, text)| text.as_str()).collect();
        let outer: Vec<&str> =
            outside_brackets(&texts).map(|at| texts[at]).take_while(|text| *text != "where").collect();
        let (name, arguments) = outer.rsplit(|text| *text == "in").next()?.split_first()?;
        let is_atom = |text: &&str| text.starts_with(|c: char| c.is_alphanumeric() || "_\"()[]".contains(c));
        let is_call = name.starts_with(char::is_lowercase) && !arguments.is_empty() && arguments.iter().all(is_atom);
        (is_call && !these.contains(name)).then_some(())?;
        let local = self.locals.iter().rfind(|(local, line)| local == name && *line <= clause.line);
        local.map_or_else(|| self.definition(name), |(_, line)| self.place(*line))
    }

    /// The equation of the function that the call reaches, whatever it names.
    pub fn equation(&self, call: &Call<'_>) -> Option<Place> {
        let equations = self.matches.iter().find(|one| one.is_equations && one.owner == call.function)?;
        self.place(self.taken(equations, call, |_| true)?.1)
    }

    /// The only one of the `eligible` clauses that the call can take, with the line of its guard if that is known.
    fn taken<'m>(
        &self,
        options: &'m Match,
        call: &Call<'_>,
        eligible: impl Fn(&Clause) -> bool,
    ) -> Option<(&'m Clause, usize)> {
        let mut possible = Vec::new();
        for clause in options.clauses.iter().filter(|clause| eligible(clause)) {
            let mut bindings = Vec::new();
            let fits = match options.is_equations && options.owner == call.function {
                true => call.fits_arguments(&clause.pattern, &mut bindings),
                false => call.fits(&clause.pattern, &mut bindings),
            };
            let (guarded, line) = self.guarded(clause, &bindings);
            match all([fits, guarded]) {
                Some(false) => {}
                None => possible.push((clause, line)),
                Some(true) => {
                    possible.push((clause, line));
                    break;
                }
            }
        }
        if possible.len() > 1 {
            possible.retain(|(clause, _)| !clause.refuses);
        }
        if let [only] = possible[..] { Some(only) } else { None }
    }

    /// Whether some guard of the clause holds, and the line of that guard, or failing that of the clause.
    fn guarded(&self, clause: &Clause, bindings: &Bindings) -> (Truth, usize) {
        let holds = |tokens: &[String]| {
            guard::holds(self.host, &tokens.iter().map(String::as_str).collect::<Vec<_>>(), bindings)
        };
        let truths: Vec<Truth> = clause.guards.iter().map(|(_, tokens)| holds(tokens)).collect();
        match truths.iter().position(|truth| *truth != Some(false)) {
            Some(first) if truths[first].is_some() => (Some(true), clause.guards[first].0),
            _ if truths.is_empty() => (Some(true), clause.line),
            _ => (pattern::any(truths), clause.line),
        }
    }

    fn place(&self, line: usize) -> Option<Place> {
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
