//! From the blamed node to the subject's own source: the clause that handles it, or code that the clause shares.

use super::TINY;
use super::blame::Tried;
use super::naming::{Naming, fresh_names, renamed_apart};
use crate::engine::shrink::Shrinker;
use crate::engine::{Judged, Oracle};
use crate::property::Kind;
use crate::subject::{CannotStart, Handler, Helper, Place};
use crate::term::{Case, Constructor, ConstructorSet, Content, Role, Term};

pub(super) struct Clause<'c, 'a> {
    oracle: &'c Oracle<'a>,
    case: &'c Case<Term>,
    blamed: &'c Tried,
    /// Empty for a subject whose source is not known.
    handler: Handler,
}

impl<'c, 'a> Clause<'c, 'a> {
    pub fn new(oracle: &'c Oracle<'a>, case: &'c Case<Term>, blamed: &'c Tried) -> Self {
        let handler = oracle.subject.source.handler(oracle.spec(), case, &blamed.site.term).unwrap_or_default();
        Self { oracle, case, blamed, handler }
    }

    /// What handles the blamed node once `other` is put at `path`, which is in that node.
    fn handler_with(&self, path: &[u16], other: &Term) -> Handler {
        let case = self.case.with(self.case.program.with_part(path, other.clone()));
        let node = self.blamed.site.term.with_part(&path[self.blamed.site.path.len()..], other.clone());
        self.oracle.subject.source.handler(self.oracle.spec(), &case, &node).unwrap_or_default()
    }

    /// Whether some other term at this position would go to another clause.
    pub fn is_chosen_by(&self, Tried { site, terms, .. }: &Tried) -> bool {
        let is_below = site.path.strip_prefix(&*self.blamed.site.path).is_some_and(|rest| !rest.is_empty());
        is_below && terms.iter().any(|(other, _)| self.handler_with(&site.path, other).place != self.handler.place)
    }

    /// As [`Handler::unfolds_into`]. Any machine with a loop instruction runs it as a conditional.
    pub fn unfolds_into(&self) -> ConstructorSet {
        let spec = self.oracle.spec();
        let is_loop = spec.content == Content::Code && self.blamed.site.term.role() == Role::While;
        self.handler.unfolds_into
            | if is_loop { spec.lang.instructions().with_roles(&[Role::If, Role::Skip]) } else { ConstructorSet::EMPTY }
    }

    /// Those of its helpers that could be the cause, when the constructor `head` is blamed with these `twins`.
    pub fn helpers(
        &self,
        shrinker: &Shrinker<'_, '_>,
        head: &Constructor,
        twins: ConstructorSet,
    ) -> Result<Vec<Helper>, CannotStart> {
        let Tried { site, naming, .. } = self.blamed;
        if self.handler.lines.is_empty() {
            return Ok(Vec::new());
        }
        let mut helpers = self.oracle.subject.source.helpers(self.oracle.spec());
        helpers.retain(|it| it.callers.contains(head) && !it.bypassed_at.contains(&self.handler.lines.start));
        helpers.retain(|it| it.recurses || *naming != Naming::Cures);
        // A helper is cleared if the other kind of call passes through it in this one's place.
        let other_calls = if is_call(&site.term) { shrinker.try_siblings(site, is_call)? } else { Vec::new() };
        for sound in other_calls.iter().filter(|(_, kind)| kind.is_none()).filter_map(|(call, _)| call.head()) {
            helpers.retain(|it| !it.callers.contains(sound));
        }
        // What both kinds of call get wrong may as well be in the procedure's definition.
        if !twins.is_empty() && is_call(&site.term) {
            helpers.iter_mut().for_each(|it| it.outweighs_callers = false);
            let definition = self.case.program.walk().find(|part| part.procedure().is_some() && !is_call(part));
            helpers.splice(..0, definition.and_then(|it| self.as_helper(it, twins)));
        }
        Ok(helpers)
    }

    /// The clause for a `node` of the case, as code that these `callers` rely on. It is named, but never blamed.
    pub fn as_helper(&self, node: &Term, callers: ConstructorSet) -> Option<Helper> {
        let place = self.oracle.subject.source.handler(self.oracle.spec(), self.case, node)?.place?;
        let name = node.head()?.name.to_owned();
        Some(Helper {
            name,
            place,
            callers,
            bypassed_at: Vec::new(),
            recurses: true,
            size: 0,
            outweighs_callers: false,
        })
    }

    /// Whether what a call gets wrong may be the doing of the procedure's definition, which both kinds of call share.
    /// It is not if the call fails at once or has no clause. Nor is it if the failure needs recursion, or one variable to
    /// hide another, since it is a call that builds the body's environment.
    fn may_be_in_the_definition(&self, shrinker: &mut Shrinker<'_, '_>) -> Result<bool, CannotStart> {
        let program = &self.case.program;
        if program.size() <= TINY || self.oracle.subject.source.function(self.oracle.spec()).is_none() {
            return Ok(program.size() > TINY);
        }
        let apart = self.case.with(renamed_apart(program, &mut fresh_names(program)));
        let recurses = program.walk().filter(|part| is_call(part)).count() > 1;
        Ok(self.handler.place.is_some() && !recurses && shrinker.equivalent_fails(apart)? != Some(false))
    }

    /// Whether the helper that gives the clause's result is called for some other constructor.
    fn shares_with_other_constructors(&self) -> bool {
        let Some(shared) = &self.handler.shared else { return false };
        let own = self.blamed.site.term.constructor().map_or(ConstructorSet::EMPTY, Constructor::set);
        let helpers = self.oracle.subject.source.helpers(self.oracle.spec());
        let is_it = |helper: &&Helper| helper.place == *shared && helper.callers.intersects(own);
        helpers.iter().find(is_it).is_some_and(|helper| helper.callers != own)
    }

    /// The blamed constructor and its twins, if it has any; and the place of the fault.
    pub fn locate(&self, shrinker: &mut Shrinker<'_, '_>) -> Result<(ConstructorSet, Option<Place>), CannotStart> {
        let (Tried { site, naming, .. }, Handler { place, shared, .. }) = (self.blamed, &self.handler);
        let handler = |sibling: &Term| self.handler_with(&site.path, sibling);
        let shares_a_definition = is_call(&site.term) && self.may_be_in_the_definition(shrinker)?;
        let serves_others = self.shares_with_other_constructors();
        let shares_code = |sibling: &Term| match shared {
            _ if shares_a_definition => is_call(sibling),
            // Operators that go through this one clause say nothing against code that other clauses use too.
            Some(_) if serves_others && sibling.constructor() == site.term.constructor() => false,
            Some(_) => handler(sibling).shared == *shared,
            // With no source to go by: constructors that mishandle their operands alike do so in one place.
            None => place.is_none() && *naming == Naming::Cures && !is_call(&site.term),
        };
        let (siblings, own) = (shrinker.try_siblings(site, shares_code)?, shrinker.evidence().and_then(Judged::kind));
        // Where it is only likely that they share code, they must also fail in the same way.
        let is_twin = |kind: Option<Kind>| kind.is_some() && (shared.is_some() || own.is_none() || kind == own);
        let heads = |fails| {
            let heads = siblings.iter().filter(|it| is_twin(it.1) == fails).filter_map(|it| it.0.head());
            ConstructorSet::from_iter(heads)
        };
        let (twins, is_elsewhere) = (heads(true), |other: &Term| !shares_code(other) && handler(other).place != *place);
        let place = match twins {
            // Where most operators fail, the clause for a few of them is not the place.
            _ if self.blamed.is_innocent() && self.blamed.failing_operators().any(is_elsewhere) => None,
            ConstructorSet::EMPTY => place.clone(),
            // The slip may be in the definition's clause, in a helper of the calls, or in both of them.
            _ if shares_a_definition => None,
            // If the shared code serves some well, the slip may be in what the others pass to it.
            _ => shared.clone().filter(|_| *naming == Naming::Cures || heads(false).is_subset_of(twins)),
        };
        Ok((site.term.head().filter(|_| !twins.is_empty()).map_or(twins, |own| twins | own.set()), place))
    }
}

fn is_call(term: &Term) -> bool {
    term.procedure().is_some() && term.children().len() == 2
}
