//! Writes a program in its language's syntax, a template for each construct. `None` means that one is missing.

mod declarations;
mod expressions;
mod statements;

use rustc_hash::FxHashMap;

use super::description::{Description, Key, Template};
use crate::languages::proc::{Expr, Facts, Form, Section, Stmt};
use crate::value::Name;

/// What is declared where a list of declarations would be empty, which is seldom allowed. No case has this name.
const SPARE: &str = " spare";

type Fillings<'f> = [(&'f str, &'f str)];

pub(super) struct Printer<'d, 'p> {
    description: &'d Description,
    facts: &'p Facts,
    spellings: FxHashMap<Name, &'d str>,
    /// The records and the functions that have been met.
    definitions: Vec<&'p Stmt>,
    /// The counters of the function that is being written, if the language has them declared.
    counters: Vec<Name>,
    /// Whether a `skip` stands for any statement.
    is_pattern: bool,
    /// The templates that have been used.
    pub used: Vec<&'d Template>,
}

impl<'d, 'p> Printer<'d, 'p> {
    /// `names` are all those of the program, and `facts` what checking it has told.
    pub fn new(description: &'d Description, facts: &'p Facts, names: impl Iterator<Item = Name>) -> Option<Self> {
        let spellings = description.names.spell(names.chain([Name::new(SPARE)]))?;
        Some(Self { spellings, is_pattern: false, ..Self::for_a_pattern(description, facts) })
    }

    /// For a part of a program, with blanks.
    pub fn for_a_pattern(description: &'d Description, facts: &'p Facts) -> Self {
        let (spellings, definitions, counters, used) = Default::default();
        Self { description, facts, spellings, definitions, counters, used, is_pattern: true }
    }

    /// The whole file. At its end, it writes the variables of the state.
    pub fn program(&mut self, program: &'p Stmt) -> Option<String> {
        let all: Vec<&Stmt> = program.statements().collect();
        let (definitions, main) = all.split_at(all.partition_point(|it| it.section() != Section::Main));
        self.definitions.extend(definitions);
        let (head, main) = self.head(Key::Program, main);
        let are_global = self.description.dialect.has(Form::UnsetGlobal) && self.template(Key::UnsetGlobal).is_none();
        let is_declared = |it: &&&Stmt| are_global && matches!(it, Stmt::Global(.., Expr::Nothing));
        let (globals, definitions): (Vec<&Stmt>, Vec<&Stmt>) = definitions.iter().partition(is_declared);
        let has_records = self.description.templates.has_hole(Key::Program, "records");
        let (records, definitions) =
            definitions.split_at(definitions.partition_point(|it| has_records && it.section() == Section::Records));
        let (records, definitions) = (self.top_level(records)?, self.top_level(definitions)?);
        let mut body = self.lines(main)?;
        for x in &self.facts.finals {
            let x = self.variable(*x)?;
            body.push(self.fill(Key::Write, &[("value", &x)])?);
        }
        let body = self.joined(&body)?;
        let declarations = self.declarations(Key::Program, globals.iter().chain(head).copied(), &self.facts.state)?;
        let helpers = self.description.templates.helpers_of(&[&records, &definitions, &declarations, &body]);
        let heads = [("helpers", &*helpers), ("records", &records), ("definitions", &definitions)];
        let text =
            self.fill(Key::Program, &[&heads[..], &[("declarations", &declarations), ("body", &body)]].concat())?;
        Some(text + "\n")
    }

    fn template(&self, key: Key) -> Option<&'d Template> {
        self.description.templates.get(key)
    }

    fn fill(&mut self, key: Key, fillings: &Fillings<'_>) -> Option<String> {
        self.template(key).map(|template| self.fill_in(template, fillings))
    }

    fn fill_in(&mut self, template: &'d Template, fillings: &Fillings<'_>) -> String {
        if !self.used.iter().any(|used| std::ptr::eq(*used, template)) {
            self.used.push(template);
        }
        let mut text = template.fill(fillings);
        text.truncate(text.trim_end_matches('\n').len());
        text
    }

    /// The first of these templates that the language has.
    fn first_of(&self, keys: &[Key]) -> Key {
        keys.iter().copied().find(|key| self.template(*key).is_some()).unwrap_or(keys[0])
    }

    fn join(&mut self, items: &[String], separator: Key, then: &str) -> Option<String> {
        if items.len() < 2 { Some(items.concat()) } else { Some(items.join(&(self.separator(separator)? + then))) }
    }

    /// A separator may be a line end, which `fill` would take off.
    fn separator(&mut self, key: Key) -> Option<String> {
        self.fill(key, &[])?;
        Some(self.template(key)?.fill(&[]))
    }

    fn name(&self, name: Name) -> &'d str {
        self.spellings.get(&name).copied().unwrap_or(name.as_str())
    }

    /// A variable where it is declared or given a value.
    fn target(&mut self, x: Name) -> Option<String> {
        self.fill(self.first_of(&[Key::Target, Key::Variable]), &[("name", self.name(x))])
    }

    fn variable(&mut self, x: Name) -> Option<String> {
        self.fill(Key::Variable, &[("name", self.name(x))])
    }
}
