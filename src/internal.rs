//! For this project's own binary, benchmarks and fuzz targets. It is no part of the interface, and may change.

#[cfg(feature = "cli")]
pub use crate::cli::main;
use crate::engine::{Campaign, Oracle, Plan};
use crate::generate::Choices;
use crate::languages::{self, LANGUAGES};
use crate::notation::{decode, json};
use crate::property::Verdict;
use crate::report::files;
use crate::run::Budget;
use crate::subject::{Answer, Subject, Subjects, decode_reply};
use crate::term::{Case, ConstructorSet, Content};
use crate::text::written;

/// IMP programs from some other generator, for comparison with other tools.
pub trait Distribution {
    /// The case for one random word.
    fn draw(seed: u64) -> Case<languages::imp::Com>;
}

/// Runs `imp/compile` on a distribution, and gives the cases that agreed with their mean nodes and steps.
pub fn run_distribution<D: Distribution>(cases: u64, jobs: usize) -> Result<(u64, f64, f64), String> {
    let mut property = languages::imp::theorem(|choices, _| D::draw(choices.word()));
    property.spec.enumerates = false;
    let oracles = [Oracle::new(&property, Subject::built_in(), Budget::campaign(Plan::USUAL_FUEL))];
    let campaign = Campaign { plan: Plan { jobs, ..Plan::new(1, cases) }, oracles: &oracles, observer: &() };
    let report = campaign.run_afresh().map_err(|error| error.to_string())?.remove(0);
    Ok((report.agreed, report.mean_nodes, report.mean_steps))
}

/// Draws one case of one built-in property from `bytes`, and panics if it fails.
pub fn fuzz_theorems(bytes: &[u8]) {
    let properties: Vec<_> = languages::properties().collect();
    let Some((choice, bytes)) = bytes.split_first() else { return };
    let property = properties[usize::from(*choice) % properties.len()];
    let (budget, config) = (Budget::campaign(10_000), property.spec().config(ConstructorSet::EMPTY, None, false));
    if let Some(Verdict::Failed(kind)) =
        property.sample(&mut Choices::new(bytes), &config, budget).map(|sample| sample.verdict)
    {
        let case = property.draw(&mut Choices::new(bytes), &config);
        panic!(
            "{} fails ({kind:?}) on {{{}}}",
            property.spec().name,
            written(|out| json::case_fields(out, &case, property.spec().content))
        );
    }
}

/// Gives `bytes` to every reader. Panics if one does, or if what is read does not print and read back the same.
pub fn fuzz_readers(bytes: &[u8]) {
    let (text, budget) = (decode::text(bytes), Budget::campaign(200));
    for lang in LANGUAGES {
        if let Ok(case) = lang.read_program(&text) {
            // A name in quotes can be any text, which infix notation cannot write.
            let printed = if text.contains('"') || !text.is_ascii() {
                written(|out| json::write(out, &case.program))
            } else {
                lang.text(&case.program)
            };
            let again = lang.read_program(&printed).map(|again| again.program);
            assert!(
                again.as_ref().is_ok_and(|again| *again == case.program) || !printed.is_ascii(),
                "{}: {printed}: {again:?}",
                lang.name
            );
            lang.theorem().expected(&case, budget);
            lang.theorem().actual(&case, None, budget);
        }
        let empty = Case::new(crate::term::Term::Tuple([].into()));
        if let Some(Ok(code)) = lang.machine.as_ref().map(|_| lang.read_code(&text)) {
            lang.theorem().actual(&empty, Some(&code), budget);
        }
        for property in lang.properties().filter(|property| property.spec().content != Content::Expression) {
            if let Answer::Code(code) = decode_reply(property.spec(), &text) {
                lang.theorem().actual(&empty, Some(&code), budget);
                crate::term::listing::lines(&code);
            }
        }
    }
    if let Ok((property, _, case)) =
        files::from_text(&text, |document| files::read_case(document, &Subjects::default()))
    {
        property.expected(&case, budget.traced());
        property.actual(&case, None, budget.traced());
    }
}
