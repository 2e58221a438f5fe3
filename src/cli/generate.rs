//! `verify generate`.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use clap::Args;

use super::arguments::LanguageName;
use super::{Exit, Outcome, numbers, print, tell};
use crate::engine::{Oracle, covering, random_cases};
use crate::generate::{USUAL_SIZE, fresh_seed};
use crate::languages::Selection;
use crate::notation::json;
use crate::property::Language;
use crate::report::files;
use crate::run::Budget;
use crate::subject::{Subject, Subjects};
use crate::term::{Case, Term};
use crate::text::counted;
use crate::toolchains::{Description, Target, Toolchain};

/// After this many indices in a row without a case, there are taken to be none.
const MOST_MISSES: usize = 200;
const NO_CASE: &str = "no case can be made under these options";

#[derive(Args)]
pub(super) struct Options {
    /// The language
    #[arg(long, value_name = "L", value_parser = LanguageName, required_unless_present_any = ["property", "toolchain"])]
    lang: Option<&'static Language>,
    /// The property whose cases to print [default: the language's first]
    #[arg(long, value_name = "P")]
    property: Option<String>,
    /// Write the cases as this toolchain is given them, each with its input and output
    #[arg(long, value_name = "NAME|FILE", conflicts_with_all = ["property", "code"])]
    toolchain: Option<String>,
    #[command(flatten)]
    features: super::toolchain::FeatureOptions,
    /// Write a test suite here: a source, a .in and a .out file for each case. Its cases are chosen to cover the constructs
    #[arg(long, value_name = "DIR", requires = "toolchain", conflicts_with = "json")]
    out: Option<PathBuf>,
    /// How many cases
    #[arg(long, value_name = "N", value_parser = numbers::positive, default_value = "10")]
    cases: u64,
    /// The seed of the cases [default: a fresh one, which is printed]
    #[arg(long, value_name = "S", value_parser = numbers::natural)]
    seed: Option<u64>,
    /// About how many nodes a program has on average
    #[arg(long, value_name = "NODES", value_parser = clap::value_parser!(u32).range(1..=1000), default_value_t = USUAL_SIZE)]
    size: u32,
    /// Leave out these constructors
    #[arg(long, value_name = "CONSTRUCTOR,...", value_delimiter = ',')]
    without: Vec<String>,
    /// Keep to cases whose values all fit in this many bits
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(2..=1 << 20))]
    int_bits: Option<u32>,
    /// Add the reference compiler's code to each case
    #[arg(long)]
    code: bool,
    /// Print a toolchain's cases as JSON too
    #[arg(long)]
    json: bool,
}

pub(super) fn run(options: &Options) -> Outcome {
    let load = |name| {
        Description::load(name, &options.features.overrides(options.int_bits)).map(Toolchain::idle).map(Arc::new)
    };
    let toolchain = options.toolchain.as_deref().map(load).transpose()?;
    let property = match (&toolchain, &options.property, options.lang) {
        (Some(toolchain), ..) => toolchain.target().property(),
        (_, Some(name), _) => crate::languages::find_property(name, &Subjects::default())?.0,
        (.., lang) => lang.ok_or("give --lang or --property")?.theorem(),
    };
    let spec = property.spec();
    if options.lang.is_some_and(|lang| !spec.is_of(lang)) {
        return Err(format!("{} is not a property of the language given with --lang", spec.name));
    }
    let selection = Selection { without: &options.without, ..Selection::default() };
    selection.check_without(std::iter::once(spec.lang))?;
    let built_in = || Subject { int_bits: options.int_bits, ..Subject::built_in() };
    let subject = toolchain.clone().and_then(|it| it.subjects(Vec::new()).subject(property)).unwrap_or_else(built_in);
    let mut oracle = Oracle::new(property, subject, Budget::campaign(crate::engine::Plan::USUAL_FUEL));
    // These cases are for other people's implementations.
    (oracle.without, oracle.portable) = (selection.left_out(spec.lang) | oracle.subject.implementation.lacks(), true);
    let seed = options.seed.unwrap_or_else(fresh_seed);
    if options.seed.is_none() && console::user_attended_stderr() {
        tell(&format!("seed {seed}"));
    }
    let mut drawn = random_cases(&oracle, seed, options.size);
    let mut cases = std::iter::from_fn(|| drawn.by_ref().take(MOST_MISSES).flatten().next());
    if let Some((folder, toolchain)) = options.out.as_ref().zip(toolchain.as_ref()) {
        return write_suite(folder, toolchain.target(), cases, options.cases);
    }
    let mut out = String::new();
    for remaining in (0..options.cases).rev() {
        let case = cases.next().ok_or(NO_CASE)?;
        match toolchain.as_ref().and_then(|toolchain| toolchain.target().written(&case)) {
            Some(written) if !options.json => out.push_str(&written.to_string()),
            written => {
                out.push('{');
                json::case_fields(&mut out, &case, spec.content);
                if let Some(code) = options.code.then(|| property.compile(&case)).flatten() {
                    out.push_str(r#","code":"#);
                    json::write(&mut out, &code);
                }
                out.extend(written.map(|written| format!(r#","written":{}"#, serde_json::json!(written))));
                out.push_str("}\n");
            }
        }
        if (remaining == 0 || out.len() > 1 << 15) && !print(&std::mem::take(&mut out))? {
            break;
        }
    }
    Ok(Exit::Held)
}

fn write_suite(folder: &Path, target: &Target, drawn: impl Iterator<Item = Case<Term>>, wanted: u64) -> Outcome {
    // A language that allows few programs must not keep this drawing for ever.
    let drawn = drawn.take(MOST_MISSES.saturating_mul(wanted as usize + 100));
    // A test that prints nothing would pass with a compiler that does nothing.
    let telling = drawn.filter(|case| target.written(case).is_some_and(|written| written.shows_something()));
    let (digits, mut count) = (wanted.to_string().len().max(3), 0);
    for written in covering(telling, wanted as usize).filter_map(|case| target.written(&case)) {
        count += 1;
        for (extension, text) in written.files() {
            files::write(&folder.join(format!("test{count:0digits$}.{extension}")), &text)?;
        }
    }
    if count < wanted {
        return Err(NO_CASE.to_owned());
    }
    tell(&format!("wrote {} to {}", counted(count, "case"), folder.display()));
    Ok(Exit::Held)
}
