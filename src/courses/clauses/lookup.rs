//! Follows a call to the clause that it takes. Where it cannot be sure, it names none.

use super::pattern::{self, Bindings, Truth, all};
use super::{Call, Clause, Definition, Functions, Match, guard, outside_brackets};
use crate::subject::{Handler, Place};
use crate::term::ConstructorSet;

impl Functions {
    /// The clause that names the term's constructor, in the function or in a helper of it.
    pub fn handler(&self, call: &Call<'_>) -> Option<Handler> {
        let names = |clause: &Clause| call.is_named_by(&clause.pattern);
        let is_own = |one: &Match| one.owner == call.function;
        let (mut matches, mut shared) = (self.matches_for(call), None);
        if matches.is_empty() && !call.kin.is_empty() {
            return Some(Handler { function: self.definition(call.function), ..Handler::default() });
        }
        loop {
            let is_nested = |one: &Match| matches.iter().flat_map(|m| &m.clauses).any(|c| one.is_within(&c.span));
            let outermost = matches.iter().filter(|one| !is_nested(one));
            let mut taken: Vec<_> =
                outermost.map(|one| Some((*one, self.taken(one, call, names)?))).collect::<Option<_>>()?;
            let is_shared = |clause: &Clause| clause.pattern.heads().len() > 1;
            taken.sort_by_key(|(one, (clause, _))| (!is_own(one), !is_shared(clause)));
            let (&(options, (clause, line)), others) = taken.split_first()?;
            // A clause that several constructors share may tell them apart inside, or by a table elsewhere.
            match others {
                [(table, (entry, _))] if is_shared(clause) && !is_shared(entry) => matches = vec![table],
                [] => matches.retain(|inner| inner.is_within(&clause.span)),
                [(next, _), ..] if is_own(options) && !is_own(next) => matches.retain(|it| it.is_within(&clause.span)),
                _ => return None,
            }
            if matches.is_empty() || !is_shared(clause) {
                let shared = shared.or_else(|| self.helper(clause, [&options.owner, call.function]));
                let (lines, unfolds_into) = (clause.line..clause.last_line + 1, self.built_by(clause, call));
                return Some(Handler { place: self.place(line), function: None, lines, shared, unfolds_into });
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
        let reached = self.matches.iter().filter(|one| used.contains(&*one.owner)).filter(names_kin);
        let ranks: Vec<_> = reached.map(|one| (rank(one), &one.owner)).collect();
        let best = ranks.iter().map(|(rank, _)| *rank).max().unwrap_or_default();
        let is_best = |one: &Match| ranks.contains(&(best, &one.owner));
        // Unless it leaves the rest to that helper, in a last clause that takes anything.
        let lacks_it = !matches.iter().any(|one| is_best(one));
        let last_clauses = self.matches.iter().filter(|one| is_best(one)).filter_map(|one| one.clauses.last());
        let defaults = last_clauses.filter(|it| lacks_it && it.pattern.heads().is_empty() && !it.refuses);
        let heirs: Vec<&String> = defaults.flat_map(|clause| self.body(clause)).map(|(_, text)| text).collect();
        matches.retain(|one| is_best(one) || heirs.contains(&&one.owner));
        // Nor is a match inside the clause for another constructor about this term.
        let others = self.matches.iter().filter(names_kin).flat_map(|one| &one.clauses);
        let others: Vec<_> = others.filter(|clause| !clause.pattern.heads().is_empty() && !names(clause)).collect();
        matches.retain(|one| others.iter().all(|clause| !one.is_within(&clause.span)));
        matches
    }

    /// The other constructors of the term's type that a clause builds.
    fn built_by(&self, clause: &Clause, call: &Call<'_>) -> ConstructorSet {
        let patterns = || self.matches.iter().flat_map(|one| &one.clauses).map(|inner| inner.span.start..inner.body);
        let built = self.body(clause).iter().filter(|(at, _)| patterns().all(|span| !span.contains(at)));
        let built: Vec<&str> = built.filter_map(|(_, text)| text.rsplit('.').next()).collect();
        let others = call.kin.iter().filter(|kin| built.contains(&kin.name) && call.term.heads() != [kin.name]);
        others.collect()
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
        let local =
            self.locals.iter().rfind(|it| it.name == *name && it.line <= clause.line && !self.mentions(it, name));
        local.map_or_else(|| self.definition(name), |local| self.place(local.line))
    }

    /// The line of `literal`, if the function and its helpers have it only once, as in a list of operators.
    pub fn entry(&self, function: &str, literal: &str) -> Option<Place> {
        let used = self.words(function);
        let reached = self.definitions.iter().filter(|it| used.contains(&*it.name));
        let uses: Vec<_> =
            reached.flat_map(|it| self.text_of(it).filter(|text| *text == literal).map(move |_| it)).collect();
        let [table] = uses[..] else { return None };
        (table.line..).map_while(|line| self.place(line)).find(|place| place.text.contains(literal))
    }

    /// The function, or the helper of it, that names most of the `literals`, if they name three in four between them.
    pub fn table(&self, function: &str, literals: &[String]) -> Option<Place> {
        let used = self.words(function);
        let named = |it: &&Definition| literals.iter().filter(|literal| self.mentions(it, literal)).count();
        let table = self.definitions.iter().filter(|it| used.contains(&*it.name)).max_by_key(named)?;
        let is_nearly_all = 4 * literals.iter().filter(|it| used.contains(it.as_str())).count() > 3 * literals.len();
        self.place(table.line).filter(|_| is_nearly_all)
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
}
