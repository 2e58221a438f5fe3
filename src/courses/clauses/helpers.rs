//! The functions that clauses call. A bug in one shows in each of its callers.

use std::cmp::Reverse;
use std::collections::BTreeSet;

use super::{Clause, Definition, Functions, Match};
use crate::subject::Helper;
use crate::term::{Constructor, ConstructorSet, Role};

/// With these odds a helper gets the line from its callers.
const LIKELIER: f64 = 2.0;
/// With these, a clause and a helper of its own are both only named as candidates.
const AS_LIKELY: f64 = 0.7;

/// A clause for some of the language's constructors.
struct Caller<'f> {
    line: usize,
    /// Those constructors.
    handles: ConstructorSet,
    /// Its tokens, but for those of other such clauses inside it.
    size: usize,
    /// Its words, and those of the helpers that it calls, directly or through others.
    words: BTreeSet<&'f str>,
}

impl Functions {
    /// The helpers that the clauses of `function` call. Those with most callers come first, and then the largest.
    pub fn helpers(&self, function: &str, constructors: &[&Constructor]) -> Vec<Helper> {
        let (helpers, all) = self.helpers_and_callers(function, constructors);
        let size = |helper: &Definition| self.text_of(helper).count();
        let callers = |helper: &Definition| Vec::from_iter(all.iter().filter(|it| it.words.contains(&*helper.name)));
        // A helper that has one caller is as good as a part of it.
        let own_size = |caller: &Caller<'_>| {
            let is_private = |it: &&&Definition| caller.words.contains(&*it.name) && callers(it).len() == 1;
            caller.size + helpers.iter().filter(is_private).map(|it| size(it)).sum::<usize>()
        };
        // A helper may also be handed the function to call.
        let runs_operands = |helper: &Definition| {
            let reached = self.words(&helper.name);
            let holds_a_caller = |one: &&Match| one.clauses.iter().any(|it| all.iter().any(|by| by.line == it.line));
            let leads_back =
                |one: &Match| reached.contains(&*one.owner) || self.arguments(helper).any(|it| it == one.owner);
            self.matches.iter().filter(holds_a_caller).any(leads_back)
        };
        // How many times likelier it is to hold a bug than its callers are to hold one each, going by size.
        let odds = |helper: &Definition| {
            let (own, callers) = (size(helper) as f64, callers(helper));
            let (count, together) = (callers.len() as f64, callers.iter().map(|it| own_size(it)).sum::<usize>() as f64);
            match callers[..] {
                // A fault of a constructor that has several clauses may be in one that does not call it.
                [only] if all.iter().filter(|other| other.handles.intersects(only.handles)).count() > 1 => 0.0,
                [only] => own / only.size.max(1) as f64,
                // One that gets nothing of the case, as a maker of labels, competes with a bug that they all copied.
                _ if !self.arguments(helper).any(|it| it.starts_with(char::is_alphabetic)) => own / together.max(1.0),
                _ => LIKELIER * own * (count - 1.0) * count / together.max(1.0),
            }
        };
        let described = |helper: &&Definition| {
            let mask = callers(helper).iter().map(|caller| caller.handles).collect();
            let others = all.iter().filter(|it| it.handles.intersects(mask) && !it.words.contains(&*helper.name));
            Some(Helper {
                name: helper.name.clone(),
                place: self.place(helper.line)?,
                callers: mask,
                bypassed_at: others.map(|it| it.line).collect(),
                runs_operands: runs_operands(helper),
                size: size(helper),
                outweighs_callers: odds(helper) >= LIKELIER,
                rivals_caller: callers(helper).len() == 1 && odds(helper) >= AS_LIKELY,
            })
        };
        let mut called: Vec<Helper> =
            helpers.iter().filter_map(described).filter(|it| !it.callers.is_empty()).collect();
        called.sort_by_key(|it| Reverse((it.callers.len(), it.callers, it.size)));
        called
    }

    /// The clauses for these `constructors` that `function` may reach; and before them, the definitions that it may
    /// reach and that neither hold such a clause nor are in one.
    fn helpers_and_callers<'f>(
        &'f self,
        function: &'f str,
        constructors: &[&Constructor],
    ) -> (Vec<&'f Definition>, Vec<Caller<'f>>) {
        let used = self.words(function);
        let mask = |is_wanted: &dyn Fn(&Constructor) -> bool| {
            constructors.iter().copied().filter(|it| is_wanted(it)).collect::<ConstructorSet>()
        };
        let named =
            |clause: &Clause| mask(&|it| clause.pattern.heads().iter().any(|head| head.trim_matches('"') == it.name));
        // Projects have their own names for `repeat`.
        let renamed = mask(&|it| it.role == Role::Repeat && !used.contains(it.name));
        let handled = |clause: &Clause| if named(clause).is_empty() { renamed } else { named(clause) };
        let matches = self.matches.iter().filter(|one| used.contains(&*one.owner));
        let matches = matches.filter(|one| one.clauses.iter().any(|it| !named(it).is_empty()));
        let clauses = matches.flat_map(|one| &one.clauses).filter(|it| !it.pattern.heads().is_empty());
        let clauses: Vec<&Clause> = clauses.collect();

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

        // What is called round the clauses serves the constructors that pass too.
        let holders = reached().filter(|it| !is_apart(it)).flat_map(|it| self.tokens_in(it.span.clone()));
        let spans = || clauses.iter().map(|it| &it.span).chain(helpers.iter().map(|it| &it.span));
        let around = holders.filter(|(at, _)| spans().all(|span| !span.contains(at))).map(|(_, text)| text.as_str());
        let common = self.reached_from(around, &helpers);
        helpers.retain(|helper| !common.contains(&*helper.name));

        let caller = |clause: &&Clause| {
            let inner = || clauses.iter().filter(|other| other.span.start > clause.body);
            let own = self.body(clause).iter().filter(|(at, _)| inner().all(|other| !other.span.contains(at)));
            let words = self.reached_from(own.clone().map(|(_, text)| text.as_str()), &helpers);
            Caller { line: clause.line, handles: handled(clause), size: own.count(), words }
        };
        let callers = clauses.iter().map(caller).collect();
        (helpers, callers)
    }

    /// The first word or literal after each use of `helper`, or the closing bracket of `()`.
    fn arguments<'f>(&'f self, helper: &'f Definition) -> impl Iterator<Item = &'f str> {
        let uses =
            self.tokens.iter().enumerate().filter(|(_, (at, text))| *text == helper.name && !helper.span.contains(at));
        uses.filter_map(|(index, _)| {
            self.tokens[index + 1..].iter().map(|(_, text)| text.as_str()).find(|it| *it != "(")
        })
    }
}
