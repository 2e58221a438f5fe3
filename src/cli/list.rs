//! `verify list`.

use clap::Args;
use serde_json::json;

use super::{Exit, Outcome, print};
use crate::languages::{self, LANGUAGES};
use crate::mutants::Mutant;
use crate::property::{Against, Spec};
use crate::report::files;
use crate::report::terminal::table;
use crate::term::Grammar;
use crate::text::join;
use crate::toolchains::SHIPPED;

#[derive(Args)]
pub(super) struct Options {
    /// Print the lists as JSON
    #[arg(long)]
    json: bool,
}

pub(super) fn run(options: &Options) -> Outcome {
    let mut properties: Vec<&Spec> = Vec::new();
    for spec in languages::properties().map(|property| property.spec()) {
        properties.extend(properties.iter().all(|known| known.name != spec.name).then_some(spec));
    }
    let names = |grammar: &Grammar| grammar.0.iter().map(|constructor| constructor.name).collect::<Vec<_>>();
    if options.json {
        let languages = LANGUAGES.map(|lang| {
            json!({"name": lang.name, "extension": lang.extension, "constructors": names(lang.grammar()), "instructions": names(lang.instructions())})
        });
        let properties: Vec<_> =
            properties.iter().map(|spec| json!({"name": spec.name, "claim": spec.claim})).collect();
        let mutants: Vec<_> = Mutant::all().map(|(lang, mutant)| json!({"name": mutant.name, "lang": lang.name, "role": mutant.part.name(), "fault": mutant.fault})).collect();
        let toolchains: Vec<_> = SHIPPED
            .iter()
            .map(|shipped| json!({"name": shipped.name, "summary": shipped.summary(), "features": shipped.features()}))
            .collect();
        let lists = json!({"format": crate::report::FORMAT, "languages": languages, "properties": properties, "mutants": mutants, "toolchains": toolchains});
        return print(&files::pretty(&lists)).and(Ok(Exit::Held));
    }
    let section = |title: &str, rows: Vec<Vec<String>>| {
        format!("{title}\n{}", table(&rows, usize::MAX).lines().map(|line| format!("  {line}\n")).collect::<String>())
    };
    let languages =
        LANGUAGES.map(|lang| vec![lang.name.to_owned(), format!(".{}", lang.extension), lang.summary.to_owned()]);
    let constructors = LANGUAGES.map(|lang| {
        vec![
            lang.name.to_owned(),
            format!("{}; {}", join(names(lang.grammar()), " "), join(names(lang.instructions()), " "))
                .trim_end_matches("; ")
                .to_owned(),
        ]
    });
    let sections = [
        section("Languages (--lang)", languages.into()),
        section(
            "Properties (--property)",
            properties.iter().map(|spec| vec![spec.name.clone(), subjects(spec), spec.claim.to_owned()]).collect(),
        ),
        section("Constructors (--without)", constructors.into()),
        section(
            "Toolchains (--toolchain)",
            SHIPPED.iter().map(|shipped| vec![shipped.name.to_owned(), shipped.summary().to_owned()]).collect(),
        ),
        section(
            "Mutants (--mutant)",
            Mutant::all()
                .map(|(_, mutant)| [mutant.name, mutant.part.name(), mutant.fault].map(str::to_owned).into())
                .collect(),
        ),
    ];
    print(&sections.join("\n")).and(Ok(Exit::Held))
}

/// Whom the properties of this name can be run against.
fn subjects(spec: &Spec) -> String {
    let same: Vec<&Spec> =
        spec.lang.properties().map(|property| property.spec()).filter(|other| other.name == spec.name).collect();
    let built_in = same
        .iter()
        .any(|spec| matches!(spec.against, Against::BuiltIn | Against::Anyone))
        .then(|| "built-in".to_owned());
    let others = same.iter().filter_map(|spec| match spec.against {
        Against::BuiltIn => None,
        Against::Courses => (same.len() == 1).then(|| "course projects only".to_owned()),
        _ => Some(format!("--{}", spec.part.name())),
    });
    join(built_in.into_iter().chain(others), ", ")
}
