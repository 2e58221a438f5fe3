//! Looks for faults that known ones would hide, since later cases are steered round all that has those.

use std::time::Instant;

use super::enumerate::{self, Alphabet};
use super::triage::Shrunk;
use super::{Aspect, Culprit, Diagnosis, Judged, Oracle, Pattern};
use crate::property::{Kind, Part};
use crate::subject::{CannotStart, Mode};
use crate::term::{Case, Constructor, ConstructorSet, Content, Label, Role, Term, listing};
use crate::value::{Int, Value, pool};

/// The most nodes of the plainest use of a constructor, and the most cases among which it is sought.
const PLAINEST: (usize, usize) = (4, 4000);
/// Enough to take a jump either way, and to see what it does to the values below its operands.
const STACKS: [&[i64]; 8] = [&[], &[0], &[1], &[0, 0], &[0, 1], &[1, 0], &[0, 0, 0], &[0, 0, 1]];

pub(super) struct Hidden<'h, 'a> {
    pub oracle: &'h Oracle<'a>,
    pub until: Option<Instant>,
}

impl Hidden<'_, '_> {
    /// The constructors that the subject's source has no clause for, and whose cases all have `broken` ones, as a field
    /// cannot be read without a record.
    pub fn missing_clauses(&self, broken: ConstructorSet) -> Result<Vec<Shrunk>, CannotStart> {
        let (spec, mut found) = (self.oracle.spec(), Vec::new());
        let missing = self.oracle.subject.source.missing_clauses(spec) - (broken | self.oracle.without | spec.without);
        let leaves = spec.lang.grammar().with_roles(&[Role::Num, Role::Skip, Role::False, Role::Truth]);
        for head in spec.shape.heads().filter(|head| missing.contains(head)) {
            let plainest_with = |other: &&Constructor| {
                let alphabet =
                    Alphabet::smallest(self.oracle.without | (head.set() | leaves | other.set() & broken).complement());
                let mut cases =
                    enumerate::smallest(self.oracle, alphabet, PLAINEST.0, PLAINEST.1).into_iter().flatten();
                cases.find(|case| case.program.constructor() == Some(head))
            };
            let case = spec.shape.constructors().iter().find_map(plainest_with);
            found.extend(self.first_failing(case, &[Kind::Error])?.map(|judged| {
                let pattern = Pattern::of(&judged.case.program, |_, _| Pattern::Hole);
                let (suspects, refused) = (head.set(), spec.part == Part::Compiler);
                let blamed = Diagnosis::blaming(Culprit::Constructor(head.bit));
                as_built(judged, Diagnosis { clause: pattern.clone(), pattern, suspects, refused, ..blamed })
            }));
        }
        Ok(found)
    }

    /// A jump may leave the wrong stack and also go to the wrong place. If `found` shows one of the two, this is the other.
    pub fn other_half_of_a_jump(&self, found: &mut Shrunk) -> Result<Option<Shrunk>, CannotStart> {
        let (spec, Shrunk { judged, diagnosis, .. }) = (self.oracle.spec(), found);
        let Some(jump) = (spec.content == Content::Code).then(|| blamed_jump(judged, diagnosis)).flatten() else {
            return Ok(None);
        };
        // Each is tried in code that could not show the other: a jump to the next instruction, and one over a mark that
        // is made in the state, with no look at the stack.
        let instructions = spec.lang.instructions();
        let mark = [instructions.num(7), instructions.make(Role::Assign, &[Term::Name(pool::name(0))])];
        let (mark, astray): (Vec<Term>, _) =
            (mark.into_iter().flatten().collect(), [Kind::WrongExit, Kind::WrongState]);
        let Some(popping) = self.first_failing(self.on_stacks(&self.over(jump, &[])), &[Kind::WrongStack])? else {
            return Ok(None);
        };
        let is_mark_sound = self.first_failing(self.on_stacks(&mark), &astray)?.is_none();
        let marked = self.on_stacks(&self.over(jump, &mark)).into_iter().filter(|_| is_mark_sound);
        let Some(jumping) =
            self.first_failing(self.on_stacks(&self.over(jump, &[])).into_iter().chain(marked), &astray)?
        else {
            return Ok(None);
        };
        let shows_popping =
            judged.kind() == popping.kind() && judged.case.program.size() <= popping.case.program.size();
        let (own, aspect, other) = match shows_popping {
            true => (Aspect::Result, Aspect::Control, jumping),
            false => (Aspect::Control, Aspect::Result, popping),
        };
        diagnosis.aspect = Some(own);
        let handler = self.oracle.subject.source.handler(spec, &other.case, &other.case.program.children()[0]);
        let place = handler.and_then(|handler| handler.place);
        Ok(Some(as_built(other, Diagnosis { aspect: Some(aspect), place, branch: None, ..diagnosis.clone() })))
    }

    /// Code in which `jump` chooses whether `passed` is run.
    fn over(&self, jump: &Term, passed: &[Term]) -> Vec<Term> {
        let label = Term::Label(Label::numbered(1));
        match jump.children() {
            [Term::List(_), _] => vec![jump.with_children([passed, &[]].map(|block| Term::List(block.into())))],
            [condition @ .., Term::Label(_)] => {
                let target = self.oracle.spec().lang.instructions().make(Role::Label, std::slice::from_ref(&label));
                [&[jump.with_child(condition.len(), label)], passed, target.as_slice()].concat()
            }
            _ => [&[jump.with_child(0, Term::Int((passed.len() as i64).into()))], passed].concat(),
        }
    }

    fn on_stacks(&self, code: &[Term]) -> Vec<Case<Term>> {
        let has_truths = self.oracle.spec().lang.instructions().make(Role::True, &[]).is_some();
        let value = |n: &i64| if has_truths { Value::from(*n != 0) } else { Int::from(*n).into() };
        let case = Case::new(Term::List(code.into()));
        STACKS.map(|stack| Case { stack: stack.iter().map(value).collect(), ..case.clone() }).into()
    }

    /// The first of the fair `cases` that fails in one of these ways.
    fn first_failing(
        &self,
        cases: impl IntoIterator<Item = Case<Term>>,
        kinds: &[Kind],
    ) -> Result<Option<Judged>, CannotStart> {
        let fair = cases.into_iter().filter_map(|case| self.oracle.prepare(case, self.oracle.budget)).collect();
        let judged = self.oracle.judge_all(fair, Mode::Quick { until: self.until })?.judged;
        Ok(judged.into_iter().find(|judged| judged.kind().is_some_and(|kind| kinds.contains(&kind))))
    }
}

fn blamed_jump<'j>(judged: &'j Judged, diagnosis: &Diagnosis) -> Option<&'j Term> {
    let lines = listing::lines(&judged.case.program);
    let blamed = lines
        .iter()
        .find(|line| !diagnosis.culprit_mask().is_empty() && diagnosis.pattern.matches(line.instruction))?;
    (blamed.target.is_some() || blamed.instruction.role() == Role::If).then_some(blamed.instruction)
}

/// A finding whose case was built to be small.
fn as_built(judged: Judged, diagnosis: Diagnosis) -> Shrunk {
    Shrunk { judged, diagnosis, calls: 0, was_cut_short: false }
}
