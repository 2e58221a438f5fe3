//! `verify equiv`.

use std::path::PathBuf;
use std::time::Instant;

use clap::Args;

use super::arguments::{LanguageName, Sampling};
use super::program::{language_of, read_file};
use super::watch::Watch;
use super::{Outcome, catch_signals, conclude, numbers, print};
use crate::engine::{Campaign, Plan, Trial};
use crate::lang::Language;
use crate::law::equivalence::Equivalence;
use crate::report::terminal::{self, Paint, count};
use crate::report::{Report, Status};
use crate::run::Limits;
use crate::subject::Defendant;

#[derive(Args)]
pub(super) struct Options {
    /// The two programs
    #[arg(value_name = "FILE", num_args = 2, required = true, action = clap::ArgAction::Set)]
    files: Vec<PathBuf>,
    /// The language [default: by the files' extension]
    #[arg(long, value_name = "L", value_parser = LanguageName)]
    lang: Option<&'static Language>,
    #[command(flatten)]
    sampling: Sampling,
    /// The steps that one run may take [default: 250000, or more for a large program]
    #[arg(long, value_name = "F", value_parser = numbers::positive)]
    fuel: Option<u64>,
    /// Print the report as JSON, and nothing else, on stdout
    #[arg(long)]
    json: bool,
}

pub(super) fn run(options: &Options) -> Outcome {
    let lang = options.lang.or_else(|| options.files.iter().find_map(|file| language_of(file)));
    let (lang, first) = read_file(&options.files[0], lang)?;
    let (_, second) = read_file(&options.files[1], Some(lang))?;
    catch_signals()?;
    let (depth, size) =
        (first.program.depth().max(second.program.depth()), first.program.size().max(second.program.size()));
    let fuel = options.fuel.unwrap_or(Plan::USUAL_FUEL.max(4 * size as u64));
    let law = Equivalence::new(lang, [first.program, second.program]);
    let limits = Limits { depth: depth + 200_000, ..Limits::campaign(fuel).stretched(fuel, 8) };
    let trials = [Trial::new(&law, Defendant::built_in(), limits)];
    let (plan, watch, started) =
        (Plan { fail_fast: true, depth, ..options.sampling.plan() }, Watch::new(None), Instant::now());
    let campaign = Campaign { plan, trials: &trials, watcher: &watch };
    let properties =
        watch.showing("", Some(plan.cases), None, || campaign.run_afresh()).map_err(|error| error.to_string())?;
    let report = Report::new(Some(plan.seed), started.elapsed().as_secs_f64(), properties);
    if options.json {
        return conclude(&report, true);
    }
    let found = &report.properties[0];
    let undecided = match found.inconclusive {
        0 => String::new(),
        some => format!(" On {} of them a program ran out of fuel, so they show nothing.", count(some)),
    };
    let tried = format!("{} cases, with seed {}", count(found.cases), plan.seed);
    print(&match found.status {
        Status::Failed => {
            terminal::counterexamples(&report.properties, Paint::for_stdout())
                + &format!("The programs differ. This took {tried}.\n")
        }
        Status::Held => format!("No difference found in {tried}.{undecided} This is testing, not a proof.\n"),
        _ => format!("No verdict after {tried}.{undecided}\n"),
    })?;
    Ok(report.status.into())
}
