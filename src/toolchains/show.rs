//! Shows programs, and what came of them, in the user's own terms.

use std::fmt;
use std::path::Path;

use super::Toolchain;
use super::description::{Key, Printed, Step};
use super::outcome::{MOST_SURPLUS, Outcome};
use super::print::Printer;
use super::program::Program;
use super::target::Target;
use crate::languages::proc::{Expr, Facts, Op, Stmt, Type, Width, forms_for};
use crate::property::Spec;
use crate::subject::Source;
use crate::term::{Case, Constructor, Syntax, Term};
use crate::text::{clip, join};

/// A case as the toolchain is given it.
#[derive(serde::Serialize)]
pub(crate) struct Written {
    pub file: String,
    pub source: String,
    pub stdin: String,
    /// The numbers that it should print.
    pub expected: String,
    #[serde(skip)]
    lines: String,
}

impl Written {
    pub fn shows_something(&self) -> bool {
        !self.lines.is_empty()
    }

    /// The extension and the text of its source, of its input, and of its right output.
    pub fn files(self) -> Vec<(String, String)> {
        let extension = Path::new(&self.file).extension().map_or("txt".into(), |it| it.to_string_lossy());
        // A source file must not take the place of one of the others.
        let extension =
            if ["in", "out", "json"].contains(&&*extension) { format!("source.{extension}") } else { extension.into() };
        vec![(extension, self.source), ("in".to_owned(), self.stdin), ("out".to_owned(), self.lines)]
    }
}

impl fmt::Display for Written {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { file, source, stdin, expected, .. } = self;
        let stdin = if stdin.is_empty() { String::new() } else { format!("--- stdin\n{}\n", stdin.trim_end()) };
        writeln!(f, "--- {file}\n{source}{stdin}--- expected\n{expected}\n")
    }
}

impl Target {
    /// `None` if the language cannot write the case.
    pub fn written(&self, case: &Case<Term>) -> Option<Written> {
        let program = self.program(case)?;
        Some(Written {
            file: self.description.file.clone(),
            stdin: program.stdin(&self.description),
            expected: numbers(&program.output),
            lines: join(program.output.iter().map(|n| format!("{n}\n")), ""),
            source: program.text,
        })
    }

    /// A construct in the user's syntax. `None` for one that no run with these features has, or that has no text.
    fn construct(&self, constructor: &Constructor) -> Option<String> {
        let description = &self.description;
        let leaf =
            || constructor.sort.is_token.then(|| constructor.sort.constructors[usize::from(constructor.index)].leaf());
        (!description.dialect.left_out().contains(constructor)).then_some(())?;
        let template = match leaf() {
            Some(op) if Op::shape().fits(&op) => &description.operators.get(Op::from_term(&op))?.template,
            Some(width) if Width::shape().fits(&width) => {
                return description
                    .types
                    .iter()
                    .find(|it| it.of.width == Some(Width::from_term(&width)))
                    .map(|it| it.name.clone());
            }
            // It is written as an assignment is. Its place, such as an element, has a name of its own.
            _ if constructor.name == "Store" => return None,
            _ if constructor.name == "Record" => description.templates.get(Key::Record)?,
            _ if constructor.name == "Write" => description.templates.get(Key::Write)?,
            _ => forms_for(constructor).iter().find_map(|form| description.templates.get(Key::of_form(*form)?))?,
        };
        Some(on_one_line(&template.blank()))
    }
}

impl Source for Toolchain<'_> {
    fn reproduction(&self, _: &Spec, case: &Case<Term>) -> Vec<(String, String)> {
        let Some(program) = self.target.program(case) else { return Vec::new() };
        self.account(&program, self.outcome_of(&program).as_ref())
    }

    fn name_of(&self, constructor: &Constructor) -> Option<String> {
        self.target.construct(constructor)
    }

    fn spell(&self, part: &Term) -> Option<String> {
        let facts = Facts::default();
        let (statement, expression);
        let mut printer = Printer::for_a_pattern(&self.target.description, &facts);
        let text = if Stmt::shape().fits(part) {
            statement = Stmt::from_term(part);
            printer.block(&statement)
        } else if Expr::shape().fits(part) {
            expression = Expr::from_term(part);
            printer.condition(&expression)
        } else {
            Type::shape().fits(part).then(|| printer.whole_type(&Type::from_term(part))).flatten()
        };
        let text = text.filter(|text| text.chars().any(|c| c != '_' && !c.is_whitespace()));
        let named = || part.walk().filter_map(Term::constructor).find_map(|it| self.target.construct(it));
        Some(text.map(|text| clip(&on_one_line(&text), 100)).or_else(named).unwrap_or_else(|| "_".to_owned()))
    }

    fn files(&self, case: &Case<Term>) -> Vec<(String, String)> {
        self.target.written(case).map_or(Vec::new(), Written::files)
    }
}

impl Toolchain<'_> {
    /// All that it takes to run a program again by hand.
    pub(super) fn account(&self, program: &Program<'_>, outcome: Option<&Outcome>) -> Vec<(String, String)> {
        let description = &self.target.description;
        let commands = self.commands().map_or(String::new(), |commands| {
            let change = commands.folder.iter().map(|folder| Step::change_to(folder));
            join(change.chain(commands.steps().map(Step::line)), "\n")
        });
        let [expected, shown] =
            if description.output.is_exit_code { ["right code", "exit code"] } else { ["expected", "printed"] };
        let mut fields = vec![
            (description.file.as_str(), program.text.clone()),
            ("stdin", program.stdin(description)),
            ("commands", commands),
            (expected, numbers(&program.output)),
        ];
        if let Some(Outcome { printed, failure, said, .. }) = outcome {
            let more = if printed.len() == program.output.len() + MOST_SURPLUS { " …" } else { "" };
            let has_run = failure.as_ref().is_none_or(|failure| failure.key == "run");
            fields.extend(has_run.then(|| (shown, numbers(printed) + more)));
            // Where only a number is wrong, the rest of what was printed is beside the point.
            let is_puzzling = failure.is_some() || printed.len() != program.output.len();
            fields.extend(is_puzzling.then(|| ("messages", said.clone())));
        }
        let given = fields.into_iter().filter(|(_, text)| !text.is_empty());
        given.map(|(label, text)| (label.to_owned(), text.trim_end_matches('\n').to_owned())).collect()
    }
}

fn numbers(numbers: &[Printed]) -> String {
    if numbers.is_empty() { "no number".to_owned() } else { join(numbers, " ") }
}

fn on_one_line(text: &str) -> String {
    join(text.split_whitespace(), " ")
}
