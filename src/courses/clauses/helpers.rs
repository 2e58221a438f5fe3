//! The functions that several clauses call. A slip in one shows in each of those clauses.

use std::cmp::Reverse;
use std::collections::BTreeSet;

use super::{Clause, Definition, Functions};
use crate::subject::Helper;
use crate::term::Constructor;

/// Of helpers that have the same callers, the largest is the place of their fault if it is this many times the rest.
const CLEAR_LEAD: f64 = 1.5;

/// A clause for some of the language's constructors.
struct Caller<'f> {
    /// Those constructors, one bit each.
    handles: u64,
    /// Its tokens, but for those of other such clauses inside it.
    size: usize,
    /// Its words, and those of the helpers that it calls, directly or through others.
    words: BTreeSet<&'f str>,
}

impl Functions {
    /// The helpers of `function` that have enough code to be a likelier place for one slip than their callers are for a
    /// slip each. Those with most callers come first.
    pub fn shared_helpers(&self, function: &str, constructors: &[&Constructor]) -> Vec<Helper> {
        let (helpers, all) = self.helpers_and_callers(function, constructors);
        let size = |helper: &Definition| self.text_of(helper).count();
        let callers = |helper: &Definition| Vec::from_iter(all.iter().filter(|it| it.words.contains(&*helper.name)));
        // A helper that has one caller is as good as a part of it.
        let own_size = |caller: &Caller<'_>| {
            let is_private = |it: &&&Definition| caller.words.contains(&*it.name) && callers(it).len() == 1;
            caller.size + helpers.iter().filter(is_private).map(|it| size(it)).sum::<usize>()
        };
        let outweighs_its_callers = |helper: &Definition| {
            let sizes: Vec<usize> = callers(helper).into_iter().map(own_size).collect();
            sizes.len() >= 2 && size(helper) * (sizes.len() - 1) >= sizes.iter().sum::<usize>() / sizes.len()
        };
        let mask = |helper: &Definition| callers(helper).iter().fold(0, |mask: u64, caller| mask | caller.handles);
        let mut ranked: Vec<_> = helpers.iter().map(|helper| (mask(helper), *helper)).collect();
        ranked.sort_by_key(|(mask, helper)| Reverse((mask.count_ones(), *mask, size(helper))));
        let largest = |alike: &[(u64, &Definition)]| {
            let (callers, helper) = alike[0];
            let leads = alike[1..].iter().all(|(_, other)| size(helper) as f64 >= CLEAR_LEAD * size(other) as f64);
            outweighs_its_callers(helper).then(|| Helper {
                name: helper.name.clone(),
                place: self.place(helper.line).filter(|_| leads),
                callers,
                recurses: self.recurses(helper),
            })
        };
        ranked.chunk_by(|a, b| a.0 == b.0).filter_map(largest).collect()
    }

    /// The clauses for these `constructors` that `function` may reach; and before them, the definitions that it may
    /// reach and that neither hold such a clause nor are in one.
    fn helpers_and_callers<'f>(
        &'f self,
        function: &'f str,
        constructors: &[&Constructor],
    ) -> (Vec<&'f Definition>, Vec<Caller<'f>>) {
        let handled = |clause: &Clause| {
            let heads = clause.pattern.heads();
            let is_named = |it: &&&Constructor| heads.iter().any(|head| head.trim_matches('"') == it.name);
            constructors.iter().filter(is_named).fold(0, |mask, it| mask | it.mask())
        };
        let used = self.words(function);
        let matches = self.matches.iter().filter(|one| used.contains(&*one.owner));
        let clauses: Vec<&Clause> = matches.flat_map(|one| &one.clauses).filter(|it| handled(it) != 0).collect();

        let is_apart = |Definition { span, .. }: &&Definition| {
            clauses.iter().all(|clause| clause.span.end <= span.start || span.end <= clause.span.start)
        };
        let reached = || self.definitions.iter().filter(|it| used.contains(&*it.name));
        let locals = self.locals.iter().filter(|local| reached().any(|outer| outer.span.contains(&local.span.start)));
        let mut helpers: Vec<&Definition> = Vec::new();
        for definition in reached().filter(|it| it.name != function).chain(locals).filter(is_apart) {
            // What a helper defines for itself is out of the clauses' scope.
            let is_in_scope = helpers.iter().all(|outer| !outer.span.contains(&definition.span.start));
            helpers.extend(is_in_scope.then_some(definition));
        }

        let caller = |clause: &&Clause| {
            let inner = || clauses.iter().filter(|other| other.span.start > clause.body);
            let own = self.body(clause).iter().filter(|(at, _)| inner().all(|other| !other.span.contains(at)));
            let words = self.reached_from(own.clone().map(|(_, text)| text.as_str()), &helpers);
            Caller { handles: handled(clause), size: own.count(), words }
        };
        let callers = clauses.iter().map(caller).collect();
        (helpers, callers)
    }

    /// Whether it calls itself, or some function that leads back to it.
    fn recurses(&self, helper: &Definition) -> bool {
        self.reached_from(self.text_of(helper), &Vec::from_iter(&self.definitions)).contains(&*helper.name)
    }
}
