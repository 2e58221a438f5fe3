//! A case with what the reference does, and then with the verdict on the subject's answer.

use crate::property::{CaseStats, Kind, Verdict};
use crate::run::Run;
use crate::term::{Case, Digest, Term};

/// A case, and what the reference does with it.
#[derive(Clone)]
pub(crate) struct Prepared {
    pub case: Case<Term>,
    pub expected: Run,
    /// More states and inputs to run the subject's code from, which costs no further request.
    pub other_starts: Vec<Case<()>>,
}

#[derive(Clone)]
pub(crate) struct Judged {
    pub case: Case<Term>,
    pub verdict: Verdict,
    pub expected: Run,
    /// `None` if the subject gave neither code nor a result.
    pub actual: Option<Run>,
    /// The subject's code.
    pub code: Option<Term>,
    /// Whether `actual` was run here, and so can be traced.
    pub ran_here: bool,
    /// What the subject said or did in place of an answer; or why the case is not judged.
    pub complaint: Option<String>,
    pub noise: String,
    /// Whether the case cost the subject its process.
    pub was_stopped: bool,
}

/// The verdicts on the first of some cases, and why the subject gave none on the next, if that is its own doing.
#[derive(Default)]
pub(crate) struct Verdicts {
    pub judged: Vec<Judged>,
    pub unanswered: Option<Unanswered>,
}

#[derive(Clone)]
pub(crate) enum Unanswered {
    Unsupported(Term),
    Stalled,
}

impl Judged {
    pub fn kind(&self) -> Option<Kind> {
        if let Verdict::Failed(kind) = self.verdict { Some(kind) } else { None }
    }

    pub fn stats(&self) -> CaseStats {
        let rules = self.expected.rules | self.actual.as_ref().map_or(0, |actual| actual.rules);
        let excuse = self.complaint.as_deref().filter(|_| self.verdict == Verdict::Inconclusive).map(Box::from);
        CaseStats { verdict: self.verdict, digest: Digest::of(&self.case), steps: self.expected.steps, rules, excuse }
    }

    pub fn prepared(&self) -> Prepared {
        Prepared { case: self.case.clone(), expected: self.expected.clone(), other_starts: Vec::new() }
    }
}
