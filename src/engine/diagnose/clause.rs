//! From a node of the case to the subject's own source: the clause that handles it, and the helpers that that calls.

use super::rank::Ranked;
use super::trials::Position;
use crate::engine::diagnosis::{Aspect, Diagnosis, Suspect};
use crate::engine::oracle::Oracle;
use crate::subject::{Handler, Helper};
use crate::term::{Case, Constructor, ConstructorSet, Operator, Term};

pub(super) struct Clauses<'c, 'a> {
    pub oracle: &'c Oracle<'a>,
    pub case: &'c Case<Term>,
}

impl Clauses<'_, '_> {
    /// What handles `node` in the place of `at`. It is empty for a subject whose source is not known.
    fn handler(&self, at: &Position, node: &Term) -> Handler {
        let case = self.case.with(self.case.program.with_part(&at.site.path, node.clone()));
        self.oracle.subject.source.handler(self.oracle.spec(), &case, node).unwrap_or_default()
    }

    pub fn suspect(&self, Ranked { at, head, .. }: &Ranked<'_>) -> Suspect {
        Suspect { constructors: head.set(), place: self.handler(at, &at.site.term).place, encloses: false }
    }

    /// Adds the place and the helpers of the culprit to its `diagnosis`. Other terms fail `alike` in its place.
    pub fn locate(&self, Ranked { at, head, .. }: &Ranked<'_>, alike: &[Term], diagnosis: &mut Diagnosis) {
        let (spec, source, own) = (self.oracle.spec(), &self.oracle.subject.source, self.handler(at, &at.site.term));
        let all_have = |same: &dyn Fn(Handler) -> bool| alike.iter().all(|other| same(self.handler(at, other)));
        diagnosis.place = match all_have(&|other| other.place == own.place) {
            true => own.place,
            false => own.shared.clone().filter(|_| all_have(&|other| other.shared == own.shared)),
        };
        diagnosis.missing_from =
            own.function.filter(|_| head.sort.is_token || source.missing_clauses(spec).contains(head));
        diagnosis.rivals.push(Suspect { constructors: own.unfolds_into, ..Suspect::default() });
        if own.lines.is_empty() {
            return;
        }

        let is_called =
            |it: &Helper| it.callers.intersects(diagnosis.blamed()) && !it.bypassed_at.contains(&own.lines.start);
        // Code that sees only values cannot mishandle an operand, and one clause's own cannot break the others.
        let could_be_it = |it: &Helper| {
            (it.runs_operands || diagnosis.aspect != Aspect::Operands) && (alike.is_empty() || it.callers.len() > 1)
        };
        // It is the call that binds the parameters, so a failure that needs hiding is not the definition's.
        let called = self
            .definition(head)
            .filter(|_| diagnosis.hiding.is_empty())
            .into_iter()
            .chain(source.helpers(spec))
            .filter(|it| is_called(it) && could_be_it(it));
        diagnosis.helpers = called.map(|helper| self.cleared_by_fewer(helper, head)).collect();
    }

    /// A call also runs the clause that defined its procedure, which so is a helper of all the constructors that call.
    fn definition(&self, head: &Constructor) -> Option<Helper> {
        let (spec, defines) = (self.oracle.spec(), |it: &&Term| it.constructor().is_some_and(Constructor::defines));
        let node = self.case.program.walk().find(defines).filter(|_| head.calls())?;
        Some(Helper {
            name: node.head()?.name.to_owned(),
            place: self.oracle.subject.source.handler(spec, self.case, node)?.place?,
            callers: spec.shape.constructors().into_iter().filter(|it| it.calls()).collect(),
            bypassed_at: Vec::new(),
            runs_operands: false,
            size: 0,
            outweighs_callers: true,
            rivals_caller: false,
        })
    }

    /// An operator that commutes passes though a helper has its operands in the wrong order, and so does not clear it.
    fn cleared_by_fewer(&self, helper: Helper, head: &Constructor) -> Helper {
        let commutes = |it: &Constructor| Operator::of(it.role).map(Operator::commutes);
        let commuting = self.oracle.spec().shape.constructors().into_iter().filter(|it| commutes(it) == Some(true));
        let callers = helper.callers - ConstructorSet::from_iter(commuting);
        if commutes(head) == Some(false) && callers.len() > 1 { Helper { callers, ..helper } } else { helper }
    }
}
