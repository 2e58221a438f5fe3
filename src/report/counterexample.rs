//! A failing case with all that a report shows of it, so that no renderer needs the subject.

use std::path::Path;

use serde::{Deserialize, Serialize};
use serde_json::value::RawValue;

use super::explain::Explanation;
use super::{faults, outcome, remarks};
use crate::engine::{Diagnosis, Judged, Oracle, Origin, Record};
use crate::notation::json;
use crate::property::{Against, Kind, Part, Spec};
use crate::subject::Place;
use crate::term::{Case, Content, Term};
use crate::text::clip;

#[derive(Clone, Serialize, Deserialize)]
pub(crate) struct Counterexample {
    pub kind: Kind,
    pub nodes: usize,
    pub file: Option<String>,
    pub case: Box<RawValue>,
    pub property: String,
    pub meaning: String,
    /// The case as labelled text: the program first, then whatever else it has.
    pub program: String,
    pub given: Vec<(String, String)>,
    /// The host language of the course, and the case as a call in it.
    pub call: Option<(String, String)>,
    pub code: Option<String>,
    pub expected: Box<RawValue>,
    pub actual: Option<Box<RawValue>>,
    /// Each side's name, and how it ended.
    pub outcomes: [(String, String); 2],
    pub difference: Option<String>,
    /// The end of what the subject printed besides its answer, on either stream.
    pub stderr: String,
    pub remark: Option<String>,
    pub explanation: Explanation,
    pub seed: Option<u64>,
    pub index: Option<u64>,
    pub original_nodes: Option<usize>,
    pub shrink_calls: Option<u64>,
    /// The arguments that select the subject.
    pub subject: Vec<String>,
    pub command: Option<String>,
    /// The subject's function, where its source is known, and what that does wrong.
    #[serde(default)]
    pub function: Option<String>,
    #[serde(default)]
    pub symptom: String,
    /// How to see the failure without `verify`, as labelled texts.
    #[serde(default)]
    pub reproduction: Vec<(String, String)>,
    /// The extension and the text of each file that is saved beside it.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub files: Vec<(String, String)>,
    /// The faulty part in the subject's own syntax, where that is not the language's.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub spelt: Option<String>,
    /// Whether those texts say it all, in a language that the user knows better than ours.
    #[serde(default)]
    pub is_source_text: bool,
    /// The rest is filled in once all the findings of its fault are known.
    #[serde(default)]
    pub summary: Option<String>,
    /// The property and the constructor at fault, by which the faults of a class are counted together.
    #[serde(skip)]
    pub topic: String,
    #[serde(default)]
    pub place: Option<Place>,
    #[serde(default)]
    pub related: Vec<faults::Related>,
    #[serde(default)]
    pub unwritten: bool,
    /// The summary of the fault, in a property below, that this one follows from.
    #[serde(default)]
    pub follows: Option<String>,
}

/// No text in a report is longer than this. The case itself, and a call to paste, are always whole.
const LONGEST_TEXT: usize = 20_000;

impl Record for Counterexample {
    fn new(oracle: &Oracle<'_>, judged: &Judged, origin: Option<Origin<'_>>) -> Self {
        let (spec, case, kind) = (oracle.spec(), &judged.case, judged.kind().unwrap_or(Kind::Flaky));
        let (lang, has_term) = (spec.lang, spec.content != Content::Nothing);
        let program = match spec.content {
            Content::Nothing => String::new(),
            Content::Code if case.program.size() == 0 => "[]".to_owned(),
            _ => spec.text(&case.program),
        };
        let given = [
            ("jump", case.jump.map(|jump| format!("by {} if {}", jump.offset, jump.when))),
            ("state", (!case.state.is_empty() || !has_term).then(|| case.state.to_string())),
            (
                "stack",
                (!case.stack.is_empty()).then(|| format!("[{}]", crate::text::join(case.stack.iter().rev(), ", "))),
            ),
            ("input", (!case.input.is_empty()).then(|| format!("{:?}", case.input))),
        ];
        let other_side = match (&judged.complaint, &judged.actual) {
            (Some(complaint), _) if kind == Kind::Error => {
                (spec.part.name(), format!("answers with an error: {complaint}"))
            }
            (Some(complaint), _) if spec.part == Part::Toolchain => (spec.sides[1], complaint.clone()),
            // The row's label is the subject of its sentence.
            (Some(complaint), _) => (spec.part.name(), complaint.strip_prefix("it ").unwrap_or(complaint).to_owned()),
            (None, actual) => {
                (spec.sides[1], actual.as_ref().map_or(String::new(), |actual| outcome::sentence(spec, actual)))
            }
        };
        let code = judged.code.clone().or_else(|| judged.ran_here.then(|| oracle.property.compile(case))?);
        let source = &oracle.subject.source;
        Self {
            kind,
            nodes: case.program.size(),
            file: None,
            case: json::raw(|out| {
                out.push('{');
                json::case_fields(out, case, spec.content);
                out.push('}');
            }),
            property: spec.name.clone(),
            meaning: match kind {
                _ if spec.symmetric => "the programs differ",
                // A toolchain's programs print their variables.
                Kind::WrongState if spec.part == Part::Toolchain => Kind::WrongOutput.meaning(),
                _ => kind.meaning(),
            }
            .to_owned(),
            program: clip(&program, LONGEST_TEXT),
            given: given
                .into_iter()
                .filter_map(|(label, text)| Some((label.to_owned(), clip(&text?, LONGEST_TEXT))))
                .collect(),
            call: has_term.then(|| (lang.notation.host.name().to_owned(), (lang.notation.call)(spec, case))),
            code: code.as_ref().map(|code| clip(&lang.code_text(code), LONGEST_TEXT)),
            expected: outcome::raw(&judged.expected),
            actual: judged.actual.as_ref().map(outcome::raw),
            outcomes: [(spec.sides[0], outcome::sentence(spec, &judged.expected)), other_side]
                .map(|(side, text)| (side.to_owned(), text)),
            difference: judged
                .actual
                .as_ref()
                .and_then(|actual| outcome::difference(spec, kind, case, &judged.expected, actual)),
            stderr: judged.noise.clone(),
            remark: remarks::of(oracle, judged, origin),
            explanation: Explanation::new(oracle, judged, code.as_ref(), origin.map(|origin| origin.diagnosis)),
            seed: origin.map(|origin| origin.seed),
            index: origin.map(|origin| origin.index),
            original_nodes: origin.map(|origin| origin.original_nodes),
            shrink_calls: origin.map(|origin| origin.shrink_calls),
            subject: oracle.subject.flags.clone(),
            command: None,
            function: source
                .function(spec)
                .or_else(|| (spec.content == Content::Expression).then(|| spec.op.name().to_owned())),
            symptom: faults::symptom(spec, judged, kind),
            reproduction: source.reproduction(spec, case),
            files: source.files(case),
            spelt: origin.and_then(|it| spelt(oracle, it.diagnosis, &case.program)),
            is_source_text: spec.part == Part::Toolchain && spec.against == Against::Subjects,
            summary: None,
            topic: String::new(),
            place: None,
            related: Vec::new(),
            unwritten: false,
            follows: None,
        }
    }

    fn case(&self, spec: &Spec) -> Option<Case<Term>> {
        json::Document::file(self.case.get()).case(self.case.get(), spec.content, spec.shape).ok()
    }

    fn explain(&mut self, oracle: &Oracle<'_>, diagnosis: &Diagnosis, program: &Term) {
        self.spelt = spelt(oracle, diagnosis, program);
    }
}

fn spelt(oracle: &Oracle<'_>, diagnosis: &Diagnosis, program: &Term) -> Option<String> {
    oracle.subject.source.spell(&diagnosis.pattern.example(oracle.spec(), program)?)
}

impl Counterexample {
    /// Two cases may differ, and yet be the same text in the user's language.
    pub(super) fn is_same_case(&self, other: &Self) -> bool {
        self.case.get() == other.case.get() || !self.files.is_empty() && self.files == other.files
    }

    pub fn saved_as(&mut self, file: &Path) {
        let file = file.to_string_lossy();
        let as_argument = if file.starts_with('-') { format!("./{file}") } else { file.to_string() };
        let words = ["replay", &as_argument].into_iter().chain(self.subject.iter().map(String::as_str));
        self.command = crate::text::own_command(words);
        self.file = Some(file.into_owned());
    }
}
