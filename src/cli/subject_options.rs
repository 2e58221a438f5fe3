//! From flags to the subjects under test.

use std::sync::Arc;

use clap::{Args, ValueEnum};

use super::Outcome;
use super::process_options::ProcessOptions;
use super::toolchain::FeatureOptions;
use crate::mutants::Mutant;
use crate::property::{Observe, Part};
use crate::subject::{Process, Subject, Subjects};
use crate::toolchains::{Conditions, Description, Toolchain, split_command};

#[derive(Args)]
#[command(next_help_heading = "Subjects")]
pub(super) struct SubjectOptions {
    /// A command that compiles: by the line protocol, or once for each program if it has the word {}
    #[arg(long, value_name = "CMD")]
    compiler: Option<String>,
    /// A command that interprets programs, by the line protocol
    #[arg(long, value_name = "CMD")]
    interpreter: Option<String>,
    /// A command that runs machine code, by the line protocol
    #[arg(long, value_name = "CMD")]
    machine: Option<String>,
    /// A compiler that takes source text: a description in TOML, or the name of a shipped one, such as c or python
    #[arg(long, value_name = "NAME|FILE", conflicts_with_all = ["compiler", "interpreter", "machine", "mutant"])]
    toolchain: Option<String>,
    #[command(flatten)]
    features: FeatureOptions,
    /// The width of the subject's integers. Cases that leave that range are not held against it
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(2..=1 << 20))]
    int_bits: Option<u32>,
    /// What a program and its code must agree on. A toolchain's programs print their variables
    #[arg(long, value_name = "WHAT", value_enum, default_value_t)]
    observe: Observe,
    /// A built-in faulty implementation; `verify list` names them
    #[arg(long, value_name = "NAME", conflicts_with_all = ["compiler", "interpreter", "machine"])]
    mutant: Option<String>,
    #[command(flatten)]
    pub process: ProcessOptions,
}

impl SubjectOptions {
    fn commands(&self) -> impl Iterator<Item = (Part, &String)> {
        let commands = [
            (Part::Compiler, &self.compiler),
            (Part::Interpreter, &self.interpreter),
            (Part::Machine, &self.machine),
            (Part::Toolchain, &self.toolchain),
        ];
        commands.into_iter().filter_map(|(part, command)| Some((part, command.as_ref()?)))
    }

    /// The flags that say what is held against a subject, if they are not at their defaults.
    fn judging_flags(&self) -> Vec<String> {
        let width = self.int_bits.map(|bits| ["--int-bits".to_owned(), bits.to_string()]);
        let observe = self.observe.to_possible_value().filter(|_| self.observe != Observe::default());
        let observe = observe.map(|value| ["--observe".to_owned(), value.get_name().to_owned()]);
        width.into_iter().chain(observe).flatten().collect()
    }

    /// The flags that decide what is under test.
    pub fn identity(&self) -> Vec<String> {
        let mutant = self.mutant.iter().flat_map(|name| ["--mutant".to_owned(), name.clone()]);
        self.commands()
            .flat_map(|(part, command)| [format!("--{}", part.name()), command.clone()])
            .chain(mutant)
            .chain(self.features.flags())
            .chain(self.judging_flags())
            .collect()
    }

    pub fn toolchain(&self) -> Outcome<Option<Arc<Toolchain<'static>>>> {
        let Some(name) = &self.toolchain else { return Ok(None) };
        let description = Description::load(name, &self.features.overrides(self.int_bits))?;
        let conditions = Conditions { limits: self.process.limits(), launcher: Vec::new() };
        Ok(Some(Arc::new(Toolchain::by_commands(description, conditions)?)))
    }

    pub fn subjects(&self) -> Outcome<Subjects<'static>> {
        self.subjects_with(self.toolchain()?)
    }

    /// The same, where the caller keeps the `toolchain`.
    pub fn subjects_with(&self, toolchain: Option<Arc<Toolchain<'static>>>) -> Outcome<Subjects<'static>> {
        if let Some(toolchain) = toolchain {
            return Ok(toolchain.subjects([self.identity(), self.process.flags()].concat()));
        }
        if let Some(name) = &self.mutant {
            let (lang, mutant) = Mutant::named(name)?;
            let mut subjects = mutant.subjects(lang);
            for (_, subject) in &mut subjects.parts {
                (subject.int_bits, subject.observe, subject.flags) = (self.int_bits, self.observe, self.identity());
            }
            return Ok(subjects);
        }
        // One command in several roles is one subject.
        let mut processes: Vec<(&String, Arc<Process>)> = Vec::new();
        let mut subjects = Subjects::default();
        for (part, command) in self.commands() {
            let flag = format!("--{}", part.name());
            let words = split_command(command, !cfg!(windows))
                .ok_or_else(|| format!("{flag}: `{command}` has a quotation mark that is never closed"))?;
            if words.first().is_none_or(|program| program.is_empty() || program == "{}") {
                return Err(format!("{flag} needs a command"));
            }
            let known = processes.iter().find(|(other, _)| *other == command).map(|(_, process)| process.clone());
            let process = known.unwrap_or_else(|| Arc::new(Process::new(words, None, self.process.limits())));
            if process.runs_once_per_program() && part != Part::Compiler {
                return Err(format!(
                    "{flag}: only a compiler can be run once for each program with {{}}; this role needs the line protocol"
                ));
            }
            processes.push((command, process.clone()));
            let flags = [vec![flag, command.clone()], self.judging_flags(), self.process.flags()].concat();
            subjects.parts.push((
                part,
                Subject { int_bits: self.int_bits, observe: self.observe, flags, ..Subject::new(process) },
            ));
        }
        Ok(subjects)
    }
}
