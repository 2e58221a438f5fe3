//! The functions that clauses call. A bug in one shows in each of its callers.

use std::cmp::Reverse;
use std::collections::BTreeSet;

use super::{Clause, Definition, Functions, Match};
use crate::subject::Helper;
use crate::term::{Constructor, ConstructorSet, Role};

/// About how many tokens a function spends on its parameters and their types.
const HEADING: usize = 10;
/// So many clauses may well have one bug copied from each other. A plain helper of theirs must then be larger
/// than them all. Asking that of every helper gave 41 wrong lines on the working set.
const MOST_COPIES: usize = 3;
/// What begins work of a clause's own, and the symbols that only join calls.
const KEYWORDS: [&str; 6] = ["let", "if", "match", "case", "not", "where"];
const GLUE: [&str; 8] = ["->", "=", "(", ")", ",", "$", "@@", "@"];

/// A clause for some of the language's constructors.
struct Caller<'f> {
    line: usize,
    /// Those constructors.
    handles: ConstructorSet,
    /// Its tokens, but for those of other such clauses inside it.
    size: usize,
    /// Whether it does nothing but call functions, and pass them its parts in their order.
    hands_over: bool,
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
        // A helper that leads back to the clauses deals with their parts for them.
        let recurses = |helper: &Definition| {
            let reached = self.words(&helper.name);
            let holds_a_caller = |one: &&Match| one.clauses.iter().any(|it| all.iter().any(|by| by.line == it.line));
            self.matches.iter().filter(holds_a_caller).any(|one| reached.contains(&*one.owner))
        };
        let outweighs_its_callers = |helper: &Definition| match &callers(helper)[..] {
            [] => false,
            // A fault of a constructor that has several clauses may be in one that does not call it.
            [only] => {
                all.iter().filter(|other| other.handles.intersects(only.handles)).count() == 1
                    && only.hands_over
                    && 2 * size(helper).saturating_sub(HEADING) >= 3 * only.size
            }
            many => {
                let together: usize = many.iter().map(|it| own_size(it)).sum();
                match many.len() {
                    ..=MOST_COPIES if !recurses(helper) => size(helper) >= together,
                    count => size(helper) * (count - 1) >= together / count,
                }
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
                size: size(helper),
                outweighs_callers: outweighs_its_callers(helper),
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
            let (line, hands_over) = (clause.line, self.hands_over(clause));
            Caller { line, handles: handled(clause), size: own.count(), hands_over, words }
        };
        let callers = clauses.iter().map(caller).collect();
        (helpers, callers)
    }

    fn hands_over(&self, clause: &Clause) -> bool {
        let texts = |tokens: &[(usize, String)]| Vec::from_iter(tokens.iter().map(|(_, text)| text.clone()));
        let is_name = |text: &String| text.starts_with(char::is_lowercase) && !KEYWORDS.contains(&&**text);
        let (mut parts, body) = (texts(self.tokens_in(clause.span.start..clause.body)), texts(self.body(clause)));
        parts.retain(|part| is_name(part) && body.contains(part) && self.definition(part).is_none());
        body.iter().all(|text| is_name(text) || GLUE.contains(&&**text))
            && body.iter().filter(|text| parts.contains(text)).eq(&parts)
    }
}
