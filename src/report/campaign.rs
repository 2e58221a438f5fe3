//! From what a campaign found to the report on each property.

use super::{Counterexample, Progress, PropertyReport, Status, faults};
use crate::engine::{Campaign, Fault, Plan, Shard, Size, Slow, Tally, blame_helpers, layer, rests_on};
use crate::property::{Kind, Spec};
use crate::subject::CannotStart;
use crate::text::counted;

impl Campaign<'_, '_, Counterexample> {
    /// Runs from the beginning, and reports on each property.
    pub fn run_afresh(&self) -> Result<Vec<PropertyReport>, CannotStart> {
        let progress = self.run(self.oracles.iter().map(Progress::new).collect())?;
        Ok(self.reports(&progress))
    }

    pub fn reports(&self, progress: &[Progress]) -> Vec<PropertyReport> {
        let specs: Vec<&Spec> = self.oracles.iter().map(|oracle| oracle.spec()).collect();
        let mut reports = PropertyReport::all(&specs, progress, self.plan.shard);
        let is_done = self.is_done(progress);
        for ((report, progress), spec) in reports.iter_mut().zip(progress).zip(specs) {
            let is_open = progress.ended.is_none() && progress.next < self.plan.cases;
            if is_open && is_done && progress.next == 0 {
                *report = PropertyReport::not_reached(spec);
            } else if is_open && !is_done && self.plan.cases < Plan::UNBOUNDED && !crate::interrupt::requested() {
                report.warnings.push(format!("the time limit came after {}", counted(report.cases, "case")));
            }
        }
        reports
    }
}

impl PropertyReport {
    /// The reports on properties that were checked together, with each fault reported at the lowest that shows it.
    pub fn all(specs: &[&Spec], progress: &[Progress], shard: Shard) -> Vec<Self> {
        let mut reports: Vec<Option<Self>> = vec![None; specs.len()];
        // The faults of the properties reported so far, each with the summary of its root cause.
        let mut known: Vec<(&Spec, Fault, String)> = Vec::new();
        let mut order: Vec<usize> = (0..specs.len()).collect();
        order.sort_by_key(|at| layer(specs[*at], specs));
        for at in order {
            let (spec, progress, mut counterexamples) = (specs[at], &progress[at], Vec::<Counterexample>::new());
            let below = known.iter().filter(|(lower, ..)| rests_on(spec, lower));
            let (lower, summaries): (Vec<Fault>, Vec<String>) = below.map(|it| (it.1.clone(), it.2.clone())).unzip();
            let (mut accepted, mut is_excused) = (Vec::new(), !progress.findings.is_empty());
            let mut diagnoses = Vec::from_iter(progress.findings.iter().map(|finding| finding.diagnosis.clone()));
            blame_helpers(&mut diagnoses);
            for fault in Fault::group(&diagnoses, &lower) {
                let finding = &progress.findings[fault.reported];
                let mut found = finding.counterexample.clone();
                found.diagnose(spec, &fault, &progress.names);
                found.follows = fault.main().cause(&lower).map(|cause| summaries[cause].clone());
                // What is said of a fault's reach would not be true of one that only follows from another.
                found.remark = found.remark.filter(|_| found.follows.is_none());
                let is_accepted = fault.is_accepted(&lower);
                known.push((spec, fault, found.follows.clone().unwrap_or_else(|| found.summary())));
                let is_repeat = counterexamples.iter().any(|earlier| earlier.is_same_case(&found));
                if is_accepted {
                    accepted.push(found);
                } else if shard.owns(finding.index) && !is_repeat {
                    counterexamples.push(found);
                }
                is_excused &= is_accepted;
            }
            counterexamples.sort_by_key(|found| (found.follows.is_some(), found.nodes));
            let tally = if is_excused { &progress.tally.with_failures_excused() } else { &progress.tally };
            reports[at] = Some(Self {
                layer: layer(spec, specs),
                untested: untested(progress, &lower),
                known: accepted.iter().filter(|found| found.follows.is_none()).map(faults::Fault::of).collect(),
                mended: progress.mended.clone(),
                ..Self::new(spec, progress, tally, shard, counterexamples)
            });
        }
        reports.into_iter().flatten().collect()
    }

    /// A campaign holds if none of its cases failed, at least half were judged, and nothing ended it early.
    fn new(
        spec: &Spec,
        progress: &Progress,
        tally: &Tally,
        shard: Shard,
        counterexamples: Vec<Counterexample>,
    ) -> Self {
        let cut_short = "shrinking ran out of time, so there may be a smaller counterexample";
        let mut report = Self {
            note: progress.ended.clone(),
            follows: !counterexamples.is_empty() && counterexamples.iter().all(|found| found.follows.is_some()),
            warnings: progress
                .slow
                .iter()
                .map(slowness)
                .chain(progress.shrinking_cut_short.then(|| cut_short.to_owned()))
                .chain(progress.warnings.iter().chain(&progress.subject_warnings).cloned())
                .collect(),
            seconds: progress.seconds,
            cannot_start: progress.cannot_start.clone(),
            ..Self::of_every_case(spec, tally, counterexamples)
        };
        if report.failed > 0 {
            return report;
        }
        if progress.unsupported || progress.cannot_start.is_some() {
            return Self { cannot_start: report.cannot_start, ..Self::skipped(spec, report.note) };
        }
        let doubt = match (report.note.take(), progress.next) {
            (Some(ended), _) => Some(ended),
            (_, 0) => Some("the run ended before any of its cases".to_owned()),
            _ if report.inconclusive * 2 > report.cases => {
                Some("fewer than half of the cases could be judged".to_owned())
            }
            _ => None,
        };
        report.exhaustive_up_to = progress.exhaustive_up_to.filter(|_| shard == Shard::WHOLE);
        report.status = match (&doubt, report.cases) {
            (Some(_), _) => Status::Inconclusive,
            (None, 0) => Status::Skipped,
            (None, _) => Status::Held,
        };
        report.note = doubt;
        report
    }
}

fn untested(progress: &Progress, lower: &[Fault]) -> Vec<String> {
    let (steering, unseen) = (progress.steering(lower), progress.tally.unseen);
    let construct = |(bit, name): (&u8, &String)| match unseen.contains_bit(*bit) {
        true => Some(format!("`{name}`")),
        false => steering.banned.contains_bit(*bit).then(|| format!("`{name}` after its fault")),
    };
    let mut listed = std::collections::HashSet::new();
    let constructs = progress.names.iter().filter_map(construct).filter(|_| progress.tally.cases() > 0);
    let constructs = constructs.filter(|text| listed.insert(text.clone()));
    let sizes = measures(steering.ceiling).map(|most| format!("cases of more than {most}"));
    constructs.chain(sizes).chain(progress.subject_untested.iter().cloned()).collect()
}

fn measures(size: Size) -> impl Iterator<Item = String> {
    let nodes = (size.nodes < Size::ANY.nodes).then(|| counted(size.nodes as u64, "node"));
    nodes.into_iter().chain((1..Size::ANY.steps).contains(&size.steps).then(|| counted(size.steps, "step")))
}

fn slowness(Slow { at, kind, ceiling }: &Slow) -> String {
    let resource = match kind {
        Kind::Memory => "memory",
        Kind::StackOverflow => "stack",
        Kind::Flood => "room for what it prints",
        _ => "time",
    };
    let text = |size: &Size| crate::text::join(measures(*size), " and ");
    format!(
        "the subject is slow on large cases, which is no fault: it ran out of {resource} at {}. That case is not judged, \
         and later ones kept within {}",
        text(at),
        text(ceiling)
    )
}
