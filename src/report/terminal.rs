//! The short form, for a terminal and for other places that take plain text.

use std::fmt::Write;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use console::{Alignment, Style, measure_text_width, pad_str};

use super::explain::{Line, Step};
use super::{Counterexample, PropertyReport, Report, Status, faults};
use crate::property::Kind;
use crate::text::{clip, count, counted, join, printable};

const MOST_CODE_LINES: usize = 16;
const MOST_STEPS: usize = 7;
const MOST_NOISE_LINES: usize = 12;
const LONGEST_LINE: usize = 1000;

static VERBOSE: AtomicBool = AtomicBool::new(false);

/// Makes what is printed on stdout include listings, traces, and the failures that follow from other faults.
pub(crate) fn be_verbose() {
    VERBOSE.store(true, Relaxed);
}

/// How to render.
#[derive(Clone, Copy)]
pub(crate) struct Paint {
    colour: bool,
    pub verbose: bool,
}

impl Paint {
    pub const NONE: Self = Self { colour: false, verbose: false };

    pub fn for_stdout() -> Self {
        let colour = console::colors_enabled() && std::env::var_os("NO_COLOR").is_none_or(|value| value.is_empty());
        Self { colour, verbose: VERBOSE.load(Relaxed) }
    }

    fn with(self, style: Style, text: &str) -> String {
        style.force_styling(self.colour).apply_to(text).to_string()
    }

    fn alarm(self, text: &str) -> String {
        self.with(Style::new().red().bold(), text)
    }

    pub fn status(self, status: Status) -> String {
        let style = match status {
            Status::Held => Style::new().green(),
            Status::Failed | Status::Unbuildable => Style::new().red().bold(),
            Status::Inconclusive | Status::Skipped => Style::new().yellow(),
        };
        self.with(style, status.name())
    }
}

/// Rows in columns. The first `left` columns are aligned left, and the rest right.
pub(crate) fn table(rows: &[Vec<String>], left: usize) -> String {
    let width = |column: usize| {
        rows.iter().filter_map(|row| row.get(column)).map(|cell| measure_text_width(cell)).max().unwrap_or(0)
    };
    let widths: Vec<usize> = (0..rows.iter().map(Vec::len).max().unwrap_or(0)).map(width).collect();
    let line = |row: &Vec<String>| {
        let aligned = |(column, cell): (usize, &String)| {
            pad_str(cell, widths[column], if column < left { Alignment::Left } else { Alignment::Right }, None)
                .into_owned()
        };
        format!("{}\n", row.iter().enumerate().map(aligned).collect::<Vec<_>>().join("  ").trim_end())
    };
    rows.iter().map(line).collect()
}

pub(crate) fn report(report: &Report, paint: Paint) -> String {
    let mut out = counterexamples(&report.properties, paint) + &summary(&report.properties, paint);
    let verdict = match (report.interrupted, report.status) {
        (true, _) => "Interrupted: this report is partial",
        (_, Status::Held) if !report.errors.is_empty() => "What could be run held, but there are errors",
        (_, Status::Held) if !report.known.is_empty() => "No new bug was found, but the known ones above remain",
        (_, Status::Held) if report.properties.iter().any(|it| !it.gaps().is_empty()) => {
            "Everything held, apart from what is listed above as not judged or not tested"
        }
        (_, Status::Held) => "Everything held",
        (_, Status::Failed) => "A counterexample was found",
        _ => "No verdict: not all could be judged",
    };
    let cases = counted(report.properties.iter().fold(0, |sum, property| sum.saturating_add(property.cases)), "case");
    let seed = report.seed.map_or(String::new(), |seed| format!(", seed {seed}"));
    let _ = writeln!(out, "\n{verdict}. {cases} in {:.1} s{seed}.", report.seconds);
    out
}

/// The numbered list of faults, a line each, with its place as a compiler would give it.
pub(crate) fn fault_list(properties: &[PropertyReport], paint: Paint) -> String {
    let all = faults::of(properties);
    let is_one_property = all.iter().all(|fault| fault.property == all[0].property);
    let line = |(number, fault): (usize, &faults::Fault)| {
        let place = match &fault.place {
            Some(place) => format!("{}:{}: ", place.file, place.line),
            None if is_one_property => String::new(),
            None => format!("{}: ", fault.property),
        };
        format!("{number:>3}. {}\n", printable(&(place + &fault.summary)).replace('\n', "\\n"))
    };
    let heading = format!("{}\n", paint.alarm(&format!("{}:", counted(all.len() as u64, "fault"))));
    if all.is_empty() { String::new() } else { heading + &(1..).zip(&all).map(line).collect::<String>() + "\n" }
}

/// The list of faults, and then a counterexample for each.
pub(crate) fn counterexamples(properties: &[PropertyReport], paint: Paint) -> String {
    let own = faults::counterexamples(properties);
    let following =
        properties.iter().flat_map(|property| &property.counterexamples).filter(|found| found.follows.is_some());
    // A property that is shown without those below it has nothing else to show.
    let following = following.filter(|_| paint.verbose || own.is_empty()).map(|found| counterexample(found, paint));
    let numbered = own.iter().zip(1..).map(|(found, number)| titled(&format!("✗ {number}."), found, paint));
    fault_list(properties, paint) + &numbered.chain(following).map(|text| text + "\n").collect::<String>()
}

fn notes(property: &PropertyReport) -> String {
    let mut causes: Vec<&String> = property.counterexamples.iter().filter_map(|found| found.follows.as_ref()).collect();
    causes.sort();
    causes.dedup();
    let notes = causes.into_iter().map(|cause| format!("fails because {cause}")).chain(property.note.clone());
    let notes = notes.chain(property.gaps()).chain(property.accepted_bugs());
    let warnings = property.warnings.iter().map(|text| format!("warning: {}: {text}\n", property.name));
    printable(&notes.map(|note| format!("{}: {note}\n", property.name)).chain(warnings).collect::<String>())
}

pub(crate) fn summary(properties: &[PropertyReport], paint: Paint) -> String {
    let heading = [
        "property", "status", "cases", "agreed", "diverged", "inconcl.", "faults", "nodes", "steps", "distinct",
        "rules", "all ≤",
    ];
    let row = |property: &PropertyReport| {
        // Cases are steered round known faults, so how many failed says nothing of how often the subject does.
        let faults = property.counterexamples.iter().filter(|found| found.follows.is_none()).count() as u64;
        let counts = [property.cases, property.agreed, property.diverged, property.inconclusive, faults].map(count);
        let used = property.rules.iter().filter(|rule| rule.cases > 0).count();
        let measures = [
            format!("{:.1}", property.mean_nodes),
            format!("{:.1}", property.mean_steps),
            format!("{:.0}%", property.distinct * 100.0),
            format!("{used}/{}", property.rules.len()),
            property.exhaustive_up_to.map_or("-".to_owned(), |size| size.to_string()),
        ];
        [&[property.name.clone(), paint.status(property.status)], &counts[..], &measures[..]].concat()
    };
    let rows: Vec<_> = std::iter::once(heading.map(str::to_owned).to_vec()).chain(properties.iter().map(row)).collect();
    table(&rows, 2) + &properties.iter().map(notes).collect::<String>()
}

/// One property in full, without colour.
pub(crate) fn plain_account(property: &PropertyReport) -> String {
    let property = std::slice::from_ref(property);
    counterexamples(property, Paint::NONE) + &summary(property, Paint::NONE)
}

pub(crate) fn counterexample(found: &Counterexample, paint: Paint) -> String {
    titled("✗", found, paint)
}

fn titled(mark: &str, found: &Counterexample, paint: Paint) -> String {
    let shrunk = found
        .original_nodes
        .filter(|nodes| *nodes > found.nodes)
        .map_or(String::new(), |nodes| format!(", shrunk from {nodes}"));
    let size = if found.program.is_empty() {
        String::new()
    } else {
        format!("; {}{shrunk}", counted(found.nodes as u64, "node"))
    };
    let mut out = format!(
        "{} ({}{size})\n",
        paint.alarm(&format!("{mark} {}: {}", found.property, found.meaning)),
        found.kind.name()
    );
    let mut field = |label: &str, text: &str| {
        for (index, line) in text.lines().enumerate() {
            let _ = writeln!(out, "  {:<11} {line}", if index == 0 { label } else { "" });
        }
    };
    let safe = |text: &str| printable(&clip(text, LONGEST_LINE));
    if found.is_source_text && !paint.verbose {
        found.reproduction.iter().for_each(|(label, text)| field(label, &printable(text)));
        field(
            "outcome",
            &safe(if found.actual.is_none() || found.kind == Kind::Flaky { &found.outcomes[1].1 } else { "" }),
        );
        field("replay", &printable(found.command.as_deref().unwrap_or("")));
        return out;
    }
    if let Some(place) = &found.place {
        field("at", &safe(&format!("{}:{}\n{} | {}", place.file, place.line, place.line, place.text.trim_end())));
    }
    let related = found.related.iter().map(|it| format!("`{}` at {}:{}", it.name, it.place.file, it.place.line));
    field("perhaps in", &safe(&join(related, ", ")));
    field("program", &safe(&found.program));
    found.given.iter().for_each(|(label, text)| field(label, &safe(text)));
    // What is to be pasted is never cut short.
    let call = found.call.iter().filter(|_| found.reproduction.is_empty());
    found.reproduction.iter().chain(call).for_each(|(label, text)| field(label, &printable(text)));
    field(
        "code",
        &found.code.as_deref().map_or(String::new(), |code| safe(if code.is_empty() { "(none)" } else { code })),
    );
    found.outcomes.iter().for_each(|(side, outcome)| field(side, &safe(outcome)));
    field("≠", &found.difference.as_deref().map_or(String::new(), |difference| paint.alarm(&safe(difference))));
    let explanation = &found.explanation;
    field("cause", &safe(explanation.cause.as_deref().unwrap_or("")));
    if paint.verbose || explanation.cause.is_none() {
        field(
            "shows when",
            &safe(explanation.parting.as_deref().filter(|_| explanation.parting != explanation.cause).unwrap_or("")),
        );
    }
    let has_listing =
        !explanation.reference_code.is_empty() || explanation.code.iter().any(|line| line.target.is_some());
    if paint.verbose && has_listing {
        let [ours, theirs] = [&explanation.code, &explanation.reference_code].map(|code| code_column(code, paint));
        field(
            "listing",
            &side_by_side(["the code", if theirs.is_empty() { "" } else { "the reference's" }], [ours, theirs]),
        );
    }
    if paint.verbose && explanation.traces.iter().flatten().any(|step| step.marked) {
        let columns = explanation.traces.each_ref().map(|trace| trace_column(trace, paint));
        field("trace", &side_by_side([&found.outcomes[0].0, &found.outcomes[1].0], columns));
    }
    let noise: Vec<&str> = found.stderr.lines().collect();
    field(
        "it printed",
        &noise[noise.len().saturating_sub(if paint.verbose { MOST_NOISE_LINES } else { MOST_NOISE_LINES / 3 })..]
            .iter()
            .map(|line| printable(&clip(line, 200)) + "\n")
            .collect::<String>(),
    );
    field("because", &safe(found.follows.as_deref().unwrap_or("")));
    field("note", &safe(found.remark.as_deref().unwrap_or("")));
    field("replay", &printable(found.command.as_deref().unwrap_or("")));
    out
}

fn side_by_side(headings: [&str; 2], columns: [Vec<String>; 2]) -> String {
    let cell = |side: usize, row: usize| columns[side].get(row).cloned().unwrap_or_default();
    let rows = (0..columns[0].len().max(columns[1].len())).map(|row| vec![cell(0, row), cell(1, row)]);
    table(&std::iter::once(headings.map(|heading| format!("  {heading}")).to_vec()).chain(rows).collect::<Vec<_>>(), 2)
}

fn marked(mark: Option<&str>, text: &str, paint: Paint) -> String {
    let text = printable(text).replace('\n', "\\n");
    mark.map_or_else(|| format!("  {text}"), |mark| paint.alarm(&format!("{mark} {text}")))
}

/// The lines round the first that differs.
fn code_column(code: &[Line], paint: Paint) -> Vec<String> {
    let first = code
        .iter()
        .position(|line| line.differs)
        .unwrap_or(0)
        .saturating_sub(4)
        .min(code.len().saturating_sub(MOST_CODE_LINES));
    let line = |(at, line): (usize, &Line)| {
        let target = line.target.as_ref().map_or(String::new(), |target| format!("  → {target}"));
        marked(line.differs.then_some("!"), &format!("{at:<2} {}{target}", clip(&line.text, 50)), paint)
    };
    let more = (code.len() > first + MOST_CODE_LINES).then(|| "  …".to_owned());
    code.iter().enumerate().skip(first).take(MOST_CODE_LINES).map(line).chain(more).collect()
}

/// The steps that lead to the marked one.
fn trace_column(trace: &[Step], paint: Paint) -> Vec<String> {
    let end = trace.iter().position(|step| step.marked).map_or(trace.len(), |at| at + 1);
    let shown = &trace[end.saturating_sub(MOST_STEPS)..end];
    let line = |step: &Step| {
        let place = step.at.map_or(String::new(), |at| format!("{at:<2} "));
        let writes = step.writes.as_ref().map_or(String::new(), |writes| format!("  «{}»", clip(writes, 30)));
        marked(step.marked.then_some(">"), &format!("{place}{}{writes}", clip(&step.text, 40)), paint)
    };
    shown
        .first()
        .filter(|first| first.number > 1)
        .map(|_| "  …".to_owned())
        .into_iter()
        .chain(shown.iter().map(line))
        .collect()
}
