//! `verify` with no subcommand: the main job.

use std::path::PathBuf;
use std::time::{Duration, Instant};

use clap::Args;

use super::arguments::{Destinations, LanguageName, Narrowing, Sampling};
use super::monitor::Monitor;
use super::subject_options::SubjectOptions;
use super::{Outcome, catch_signals, conclude, numbers, tell};
use crate::engine::{Campaign, Oracle, Plan, Shard};
use crate::generate::USUAL_SIZE;
use crate::languages::Selection;
use crate::notation::json::Document;
use crate::property::Language;
use crate::report::resumable::{Checkpoint, Settings, VERSION};
use crate::report::{Counterexample, Report, files, known};
use crate::subject::Subjects;
use crate::toolchains::Toolchain;

/// Toolchains differ a hundredfold in speed, so by default they get a time and not a number of cases.
const TOOLCHAIN_TIME: Duration = Duration::from_secs(30);

#[derive(Args)]
pub(super) struct Options {
    #[command(flatten)]
    sampling: Sampling,
    /// Check only this language; may be repeated [default: all]
    #[arg(long, value_name = "L", value_parser = LanguageName, value_delimiter = ',')]
    lang: Vec<&'static Language>,
    /// Check only this property, such as imp/compile; may be repeated
    #[arg(long, value_name = "P", value_delimiter = ',')]
    property: Vec<String>,
    /// The steps that the source of one case may take [default: 250000]
    #[arg(long, value_name = "F", value_parser = numbers::positive)]
    fuel: Option<u64>,
    /// About how many nodes a program has on average [default: 40]
    #[arg(long, value_name = "NODES", value_parser = clap::value_parser!(u32).range(1..=1000))]
    size: Option<u32>,
    /// Stop after this long, such as 10m or 8h. Without --cases, go on until then
    #[arg(long, value_name = "TIME", value_parser = numbers::duration)]
    time: Option<Duration>,
    #[command(flatten)]
    narrowing: Narrowing,
    /// Run only the I-th of N parts, for `verify merge` to join
    #[arg(long, value_name = "I/N", value_parser = numbers::shard)]
    shard: Option<Shard>,
    /// Carry on from the checkpoint in the --out folder, if there is one
    #[arg(long)]
    resume: bool,
    /// Accept the bugs whose counterexamples are in this folder: go round them, and fail only on new ones
    #[arg(long, value_name = "DIR")]
    known: Option<PathBuf>,
    #[command(flatten)]
    destinations: Destinations,
    #[command(flatten)]
    subject_options: SubjectOptions,
}

pub(super) fn run(mut options: Options) -> Outcome {
    let started = Instant::now();
    catch_signals()?;
    let (out, regressions) = (options.destinations.out(), options.destinations.regressions());
    let earlier =
        (options.resume && Checkpoint::path(&out).exists()).then(|| Checkpoint::read_from(&out)).transpose()?;
    let toolchain = options.subject_options.toolchain()?;
    let subjects = options.subject_options.subjects_with(toolchain.clone())?;
    if toolchain.is_some() && options.sampling.cases.is_none() && earlier.is_none() {
        options.time.get_or_insert(TOOLCHAIN_TIME);
    }
    let (start, oracles) = options.starting_point(earlier, &subjects)?;
    if regressions.exists() && !regressions.is_dir() {
        return Err(format!("--regressions: {} is not a folder", regressions.display()));
    }
    // Better to learn now than after a night that the report cannot be written.
    files::make_folder(&out)?;
    if !options.resume {
        Checkpoint::set_aside(&out)?.inspect(|warning| tell(warning));
    }
    start.write_to(&out)?;
    tell(&format!("seed {}", start.settings.seed));
    if options.shard.is_some() && options.sampling.seed.is_none() && !options.resume {
        tell("warning: shards can only be merged if they are all given the same --seed");
    }

    let other_version = Some(&start.settings.version).filter(|version| *version != VERSION).map(|version| {
        format!(
            "version {version} began this run: its counts and counterexamples are kept, and the remaining cases come \
             from this version's generator"
        )
    });
    other_version.iter().for_each(|warning| tell(warning));

    let (settings, time) = (&start.settings, start.time.and_then(|seconds| Duration::try_from_secs_f64(seconds).ok()));
    let plan = Plan {
        seed: settings.seed,
        cases: settings.cases.unwrap_or(Plan::UNBOUNDED),
        size: settings.size,
        shard: start.shard,
        fail_fast: settings.fail_fast,
        deadline: time.and_then(|time| started.checked_add(time)),
        ..options.sampling.plan()
    };
    let monitor = Monitor::new(Some(regressions)).with_checkpoints(start.clone(), out.clone());
    let total =
        settings.cases.map(|cases| (cases / u64::from(plan.shard.count)).saturating_mul(oracles.len() as u64).max(1));
    let campaign = Campaign { plan, oracles: &oracles, observer: &monitor };
    let has_no_time = time.is_some_and(|time| time.is_zero());
    let was_finished = options.resume && (campaign.is_done(&start.progress) || has_no_time);
    let old_news =
        was_finished.then(|| "the run had already finished, so nothing was run: these are its results".to_owned());
    old_news.iter().for_each(|warning| tell(warning));
    let progress =
        monitor.showing("", total, time, || campaign.run(start.progress.clone())).map_err(|error| error.to_string())?;

    let finished = !crate::interrupt::requested() && (settings.cases.is_none() || campaign.is_done(&progress));
    let checkpoint = monitor.write_checkpoint(finished).unwrap_or(start);
    let mut report = Report::new(Some(plan.seed), checkpoint.seconds, campaign.reports(&progress));
    report
        .properties
        .iter_mut()
        .for_each(|property| property.warnings.extend(other_version.iter().chain(&old_news).cloned()));
    report.shard =
        (options.shard.is_some() || plan.shard != Shard::WHOLE).then_some(Checkpoint { progress, ..checkpoint });
    report.errors = monitor.errors();
    monitor.note(report.write_to(&out));
    report.errors = monitor.errors();
    let exit = conclude(&report, options.destinations.json)?;
    toolchain.and_then(|toolchain| rejected_template(&toolchain, &report)).map_or(Ok(exit), Err)
}

/// The message for a run whose only trouble is that templates of the user's own are rejected.
fn rejected_template(toolchain: &Toolchain<'_>, report: &Report) -> Option<String> {
    let spec = toolchain.target().property().spec();
    let message = |found: &Counterexample| {
        let text = found.case.get();
        toolchain.rejected_template(&Document::file(text).case(text, spec.content, spec.shape).ok()?)
    };
    let all = report.properties.iter().flat_map(|property| &property.counterexamples);
    all.map(message).collect::<Option<Vec<_>>>()?.into_iter().next()
}

impl Options {
    /// The state to start from, and the oracles that go with it. What is not given is taken from an `earlier` run.
    fn starting_point(
        &self,
        earlier: Option<Checkpoint>,
        subjects: &Subjects<'static>,
    ) -> Outcome<(Checkpoint, Vec<Oracle<'static>>)> {
        let old = earlier.as_ref().map(|earlier| &earlier.settings);
        let mismatch =
            |how: String| format!("cannot resume from {}: {how}", Checkpoint::path(&self.destinations.out()).display());
        if let Some(old) = old.filter(|old| old.subject != self.subject_options.identity()) {
            let flags = shlex::try_join(old.subject.iter().map(String::as_str)).unwrap_or_default();
            return Err(mismatch(format!(
                "it was run with {}; give the same again",
                if flags.is_empty() { "no subject" } else { &flags }
            )));
        }
        let or_old = |given: &[String], omitted: bool, old: Option<&Vec<String>>| {
            old.filter(|_| omitted).map_or(given.to_vec(), Vec::clone)
        };
        let properties =
            or_old(&self.property, self.property.is_empty() && self.lang.is_empty(), old.map(|old| &old.properties));
        let without = or_old(&self.narrowing.without, self.narrowing.without.is_empty(), old.map(|old| &old.without));
        let fuel = self.fuel.or(old.map(|old| old.fuel)).unwrap_or(Plan::USUAL_FUEL);

        let selection = Selection { langs: &self.lang, properties: &properties, without: &without };
        let oracles = selection.oracles(subjects, fuel)?;
        selection.check_without(oracles.iter().map(|oracle| oracle.spec().lang))?;
        let settings = Settings {
            version: old.map_or(VERSION, |old| &old.version).to_owned(),
            seed: self.sampling.seed.or(old.map(|old| old.seed)).unwrap_or_else(crate::generate::fresh_seed),
            cases: self
                .sampling
                .cases
                .or(old.map_or(self.time.is_none().then_some(Plan::USUAL_CASES), |old| old.cases)),
            size: self.size.or(old.map(|old| old.size)).unwrap_or(USUAL_SIZE).clamp(1, 1000),
            fuel,
            properties: oracles.iter().map(|oracle| oracle.spec().name.clone()).collect(),
            without,
            subject: self.subject_options.identity(),
            fail_fast: self.narrowing.fail_fast || old.is_some_and(|old| old.fail_fast),
        };
        let time = self.time.map(|time| time.as_secs_f64());
        let Some(earlier) = earlier else {
            if self.resume {
                tell(&format!(
                    "there is no checkpoint in {}, so the run starts from the beginning",
                    self.destinations.out().display()
                ));
            }
            let mut start = Checkpoint::new(settings, self.shard.unwrap_or(Shard::WHOLE), time, &oracles);
            if let Some(folder) = &self.known {
                known::accept(folder, subjects, &oracles, &mut start.progress)?;
                if folder.canonicalize().ok() == self.destinations.regressions().canonicalize().ok() {
                    tell(
                        "warning: new counterexamples are saved in the --known folder, so the next run will accept them",
                    );
                }
            }
            return Ok((start, oracles));
        };
        let Shard { index, count } = earlier.shard;
        let other_shard =
            self.shard.filter(|shard| *shard != earlier.shard).map(|_| format!("it is of shard {index}/{count}"));
        if let Some(how) = other_shard.or_else(|| earlier.settings.difference(&settings)) {
            return Err(mismatch(how));
        }
        let time_left = earlier.time.filter(|_| settings.cases.is_none()).map(|time| (time - earlier.seconds).max(0.0));
        Ok((Checkpoint { time: time.or(time_left), finished: false, ..earlier }, oracles))
    }
}
