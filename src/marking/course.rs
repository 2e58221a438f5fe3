//! The rows of a project of one of the known courses.

use std::cell::RefCell;
use std::rc::Rc;

use super::assignment::Row;
use super::trials::{Finding, Trial};
use super::waivers::Waiver;
use super::{Marker, feedback};
use crate::courses::{Build, Course, Obstacle, properties_of};
use crate::engine::{Oracle, rests_on};
use crate::languages::Selection;
use crate::property::{Operation, Spec};
use crate::report::class::{Mark, ProjectReport};
use crate::term::ConstructorSet;
use crate::text::join;

/// All that decides which cases a trial has, and how they are judged.
#[derive(Clone)]
pub(super) struct Question {
    pub spec: &'static Spec,
    pub without: ConstructorSet,
    pub waivers: Vec<Waiver>,
    pub build: Build,
}

impl PartialEq for Question {
    fn eq(&self, other: &Self) -> bool {
        let [mine, theirs] = [self, other].map(|it| (&it.spec.name, it.without, &it.waivers, it.build));
        mine == theirs
    }
}

impl Question {
    pub fn of(row: &Row) -> Self {
        Self { spec: row.property.spec(), without: row.without, waivers: row.waivers.clone(), build: Build::Own }
    }

    /// The same sub-language, under another property.
    pub fn about(&self, spec: &'static Spec) -> Self {
        let waivers = self.waivers.iter().copied().filter(|waiver| waiver.bears_on(spec)).collect();
        Self { spec, waivers, ..*self }
    }

    pub fn swapped(&self) -> Self {
        Self { build: Build::Swapped, ..self.clone() }
    }
}

/// A project, with the trials that it has had. None is run twice.
pub(super) struct Examination<'a> {
    pub marker: &'a Marker<'a>,
    pub course: &'a Course,
    trials: RefCell<Vec<(Question, Rc<Trial>)>>,
}

pub(super) fn check(marker: &Marker<'_>, path: String, course: &Course) -> ProjectReport {
    let examination = Examination { marker, course, trials: RefCell::default() };
    let rows = marker.assignment.map_or_else(|| examination.usual_rows(), |assignment| assignment.rows.clone());
    let findings: Vec<Finding> = rows.iter().map(|row| examination.judge(&Question::of(row))).collect();
    let report = feedback::of_course(&examination, path, &rows, &findings);
    let mark = |(row, finding): (&Row, Finding)| {
        let (question, (earned, reason)) = (Question::of(row), finding.into_parts());
        let properties = [question.spec].into_iter().chain(examination.mechanisms(&question));
        let properties = properties.map(|spec| spec.name.clone()).collect();
        Mark { function: course.function(question.spec), properties, earned, reason, ..row.mark() }
    };
    let report = report.with_marks(rows.iter().zip(findings).map(mark).collect());
    if marker.assignment.is_some() { report.with_status_of_marks() } else { report }
}

impl Examination<'_> {
    /// A point for each function that the project has, on as much of the language as it has.
    fn usual_rows(&self) -> Vec<Row> {
        let (course, specs) = (self.course, self.course.specs());
        let without = Selection { without: self.marker.without, ..Selection::default() }.left_out(course.lang);
        let is_marked = |spec: &Spec| spec.only_fault.is_none() && specs.iter().any(|own| own.name == spec.name);
        let properties = properties_of(course.lang).into_iter().filter(|property| is_marked(property.spec()));
        let rows = properties.map(|property| Row {
            name: format!("{} ({})", course.function(property.spec()), property.spec().name),
            points: 1.0.into(),
            property,
            without: without | course.lacks,
            features: Vec::new(),
            waivers: [Waiver::Jumps].into_iter().filter(|waiver| waiver.bears_on(property.spec())).collect(),
        });
        rows.collect()
    }

    /// A mechanism such as a collector earns nothing by holding, which it does by doing nothing; but it can lose.
    pub fn mechanisms(&self, question: &Question) -> Vec<&'static Spec> {
        let is_mechanism = |upper: &&Spec| upper.only_fault.is_some() && rests_on(upper, question.spec);
        let is_on = !question.waivers.contains(&Waiver::Collector);
        self.course.specs().into_iter().filter(|upper| is_on && is_mechanism(upper)).collect()
    }

    pub fn oracle(&self, question: &Question) -> Result<Oracle<'static>, Obstacle> {
        let mut oracle = self.course.oracle(question.spec, question.build)?.avoiding(question.without);
        if question.waivers.contains(&Waiver::Jumps) {
            oracle = oracle.avoiding(self.course.ignored_jumps(question.build));
        }
        Ok(question.waivers.iter().fold(oracle, |oracle, waiver| waiver.soften(oracle)))
    }

    pub fn trial_so_far(&self, question: &Question) -> Option<Rc<Trial>> {
        self.trials.borrow().iter().find(|(asked, _)| asked == question).map(|(_, trial)| trial.clone())
    }

    fn trial(&self, question: &Question) -> Result<Rc<Trial>, Obstacle> {
        if let Some(trial) = self.trial_so_far(question) {
            return Ok(trial);
        }
        let trial = Rc::new(Trial::run(self.oracle(question)?, self.marker.plan, self.marker.observer));
        self.trials.borrow_mut().push((question.clone(), trial.clone()));
        Ok(trial)
    }

    fn finding(&self, question: &Question) -> Finding {
        match self.trial(question) {
            Ok(trial) => trial.finding.clone(),
            Err(Obstacle::Theirs(why)) => Finding::Failed(why),
            Err(Obstacle::Ours(why)) => Finding::NotJudged(why),
        }
    }

    fn judge(&self, question: &Question) -> Finding {
        let is_lacking =
            |it: &&crate::term::Constructor| !it.sort.is_token && (self.course.lacks - question.without).contains(it);
        let lacking: Vec<_> = question.spec.shape.constructors().into_iter().filter(is_lacking).collect();
        if !lacking.is_empty() {
            return Finding::Failed(format!("the project has no `{}`", join(lacking.iter().map(|it| it.name), "`, `")));
        }
        let mechanisms = self.mechanisms(question).into_iter().map(|spec| self.finding(&question.about(spec)));
        let mut findings = std::iter::once_with(|| self.judge_function(question)).chain(mechanisms);
        findings.find(|finding| *finding != Finding::Passed).unwrap_or(Finding::Passed)
    }

    fn judge_function(&self, question: &Question) -> Finding {
        let blocked = |lower| {
            let [own, lower] = [question.spec, lower].map(|spec| self.course.function(spec));
            Finding::Failed(match own == lower {
                true => format!("blocked by a fault that `{own}` has on defined programs"),
                false => format!("blocked by a fault in `{lower}`, without which `{own}` cannot be judged here"),
            })
        };
        // A back end is not asked about programs that the compiler gets wrong, so those could hide its own faults.
        if question.spec.op == Operation::Genasm
            && self.course.oracle(question.spec, Build::Own).is_ok()
            && let Some(lower) = self.faulty_lower(question)
        {
            return blocked(lower);
        }
        let own = self.finding(question);
        if own == Finding::Passed || self.trial_so_far(question).is_none_or(|trial| trial.was_cut_short) {
            return own;
        }
        // The swap is tried whether or not a lower function is faulty, or else a new fault there could raise this mark.
        match self.course.can_swap(question.spec) {
            Ok(true) => self.finding(&question.swapped()),
            Ok(false) => self.faulty_lower(question).map_or(own, blocked),
            Err(trouble) => Finding::NotJudged(trouble),
        }
    }

    /// A property below this one that fails on the same sub-language.
    pub fn faulty_lower(&self, question: &Question) -> Option<&'static Spec> {
        let shares_code = |lower: &Spec| lower.op == Operation::Eval && !self.course.excused(question.spec).is_empty();
        let is_below =
            |lower: &&Spec| rests_on(question.spec, lower) || question.spec.op == Operation::Exec && shares_code(lower);
        let mut lower = self.course.specs().into_iter().filter(is_below);
        lower.find(|lower| self.finding(&question.about(lower)).has_failed())
    }
}
