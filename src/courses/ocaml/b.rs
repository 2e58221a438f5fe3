//! A b project: one interpreter, which may have a garbage collector.

use std::path::Path;
use std::sync::Arc;

use super::binding::{B_INTERPRETER, B_MODULE};
use super::edit::{self, insertion};
use super::lexer::{Token, tokens};
use super::modules::{self, Module};
use super::{Builder, INT_BITS, Plan, START_ON_PLAIN_OCAML, labelled, path_of};
use crate::courses::clauses::{Call, outside_brackets};
use crate::courses::workshop::Workshop;
use crate::courses::{Built, CourseError, Task, Tasks, source};
use crate::notation::constructors::Host;
use crate::property::{Operation, Part, Spec};
use crate::subject::{Handler, Helper, Source};
use crate::term::{Case, ConstructorSet, Term};

const CALLED: &[&str] = &["runb", "rumb"];
const CALLED_IN_MODULE: &[&str] = &["run", "emptyMemory", "emptyEnv"];

/// Whether a file defines the interpreter, or is a `b.ml` about the B language that has yet to.
pub(in crate::courses) fn is_project(file: &Path) -> bool {
    let is_source = file.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("ml")) && file.is_file();
    let is_named_b = file.file_stem().is_some_and(|stem| stem.eq_ignore_ascii_case("b"));
    let in_module_b = |module: &Module| module.outline.values.iter().any(|(scope, _)| scope[1..] == ["B"]);
    // A b.ml that cannot be read, or has an unclosed comment, is better explained by the build.
    is_source
        && match Module::read("B", file) {
            Ok(module) if is_named_b => CALLED.iter().chain(&["LETF"]).any(|word| module.original.contains(word)),
            Ok(module) if is_module_edition(&module) => in_module_b(&module),
            Ok(module) => CALLED.iter().any(|entry| module.outline.defines(entry)),
            Err(_) => is_named_b,
        }
}

/// The older editions have `B.run (emptyMemory, emptyEnv, program)` in place of `runb program`.
fn is_module_edition(module: &Module) -> bool {
    let defines = |name: &&str| module.outline.defines(name);
    CALLED_IN_MODULE.iter().all(defines) && !CALLED.iter().any(defines)
}

fn read(file: &Path) -> Result<Vec<Module>, CourseError> {
    Module::read(&modules::module_name(file), file)?.with_dependencies()
}

/// With the collector off, if there is one.
pub(in crate::courses) fn modules(file: &Path) -> Result<Vec<Module>, CourseError> {
    read(file).map(|modules| with_switch(&modules).unwrap_or(modules))
}

pub(in crate::courses) fn build(root: &Path, file: &Path, workshop: &Workshop) -> Result<Built, CourseError> {
    let modules = read(file)?;
    let is_older = modules.last().is_some_and(is_module_edition);
    let (role, called) = if is_older { (&B_MODULE, CALLED_IN_MODULE) } else { (&B_INTERPRETER, CALLED) };
    let mut builder = Builder::new(workshop, &[], called);
    let mut build = |modules: Vec<Module>| {
        let plan = Plan { bindings: role.bindings(&modules), modules };
        builder.build(&[Ok(plan)]).map(|mut parts| parts.remove(0).driver)
    };
    let switched = with_switch(&modules).map(&mut build).transpose()?.filter(Result::is_ok);
    let has_collector = switched.is_some();
    let driver = switched.map_or_else(|| build(modules.clone()), Ok)?;

    let (scope, entry) = role.entry(&modules).map_or((&[][..], role.entries[0]), |(scope, name)| (scope, name));
    let home = modules.iter().find(|module| scope.first() == Some(&module.name)).or(modules.last());
    let functions = home.map(|module| super::functions(root, module));
    let task = |property, function| Task::new(property, function, functions.as_ref());
    let collector = has_collector.then(|| task("collector", "gc"));
    let tasks = Tasks([task("interpreter", entry), task("undefined", entry)].into_iter().chain(collector).collect());
    let homes = role.homes(&modules, scope).chain([scope]).map(<[String]>::to_vec).collect();
    let file = (modules.len() == 1).then(|| source::relative(root, file));
    Ok(Built {
        lang: &crate::languages::b::LANGUAGE,
        int_bits: INT_BITS,
        drivers: vec![(Part::Interpreter, driver)],
        source: Arc::new(Sources { tasks: tasks.clone(), file, homes, is_older }),
        tasks,
        lacks: ConstructorSet::EMPTY,
        variants: super::variants(&modules),
        swap: None,
        warnings: builder.warnings,
    })
}

/// The modules with each call of `gc` put under a switch, if there is such a call.
fn with_switch(modules: &[Module]) -> Option<Vec<Module>> {
    let (own, others) = modules.split_last().filter(|(own, _)| own.outline.defines("gc"))?;
    let source = own.text.as_ref()?;
    let (tokens, mut edits) = (tokens(source), Vec::new());
    for at in (1..tokens.len()).filter(|at| tokens[*at].text == "gc") {
        if !["let", "rec", "and", "val", "."].contains(&tokens[at - 1].text)
            && let Some((memory, end)) = collected_memory(source, &tokens[at + 1..tokens.len().min(at + 200)])
        {
            edits.push(insertion(tokens[at].start, "(if !Whilecheck_collector.on then "));
            edits.push(insertion(end, &format!(" else {})", memory.replace('\n', " "))));
        }
    }
    let text = (!edits.is_empty()).then(|| edit::apply(source, edits))?;
    Some([others, &[Module { text: Some(text), ..own.clone() }]].concat())
}

/// Of the arguments that these tokens start with, the text of the one that is the memory, and where the last ends.
fn collected_memory<'s>(source: &'s str, tokens: &[Token<'_>]) -> Option<(&'s str, usize)> {
    const KEYWORDS: [&str; 11] = ["in", "then", "else", "with", "let", "and", "end", "done", "do", "module", "type"];
    let texts: Vec<&str> = tokens.iter().map(|token| token.text).collect();
    let (mut outer, mut arguments) = (outside_brackets(&texts), Vec::new());
    while let Some(at) = outer.next() {
        match texts[at] {
            "(" => arguments.push(at..=outer.next()?),
            word if word.starts_with(char::is_lowercase) && !KEYWORDS.contains(&word) => arguments.push(at..=at),
            _ => break,
        }
    }
    let end = tokens[*arguments.last()?.end()].end();
    let mut parts: Vec<&[Token<'_>]> = arguments.iter().map(|range| &tokens[range.clone()]).collect();
    if let [[_, tuple @ .., _]] = parts[..] {
        parts = tuple.split(|token| token.text == ",").collect();
    }
    let text = |part: &&[Token<'_>]| source.get(part.first()?.start..part.last()?.end());
    let parts: Vec<&str> = parts.iter().filter_map(text).collect();
    Some((parts.iter().find(|part| part.starts_with('m')).or(parts.last())?, end))
}

struct Sources {
    tasks: Tasks,
    /// The project's file, if it has only one.
    file: Option<String>,
    /// The scopes of its types, and last that of its function.
    homes: Vec<Vec<String>>,
    is_older: bool,
}

impl Source for Sources {
    fn function(&self, spec: &Spec) -> Option<String> {
        self.tasks.function(spec)
    }

    fn handler(&self, spec: &Spec, _: &Case<Term>, culprit: &Term) -> Option<Handler> {
        // Either the collector is wrong or the place that calls it, and no case tells which.
        let task = self.tasks.of(spec).filter(|_| spec.op != Operation::Collect)?;
        task.file.as_ref()?.handler(&Call::of(&task.function, culprit))
    }

    fn missing_clauses(&self, spec: &Spec) -> ConstructorSet {
        self.tasks.missing_clauses(spec)
    }

    fn helpers(&self, spec: &Spec) -> Vec<Helper> {
        self.tasks.helpers(spec)
    }

    fn reproduction(&self, spec: &Spec, case: &Case<Term>) -> Vec<(String, String)> {
        let Some(task) = self.tasks.named("interpreter") else { return Vec::new() };
        let collector_is_off = self.tasks.named("collector").is_some() && spec.op != Operation::Collect;
        let file = self.file.as_ref().filter(|_| !collector_is_off);
        let first = match file {
            Some(file) => Some(format!("#use {file:?};;")),
            None => (spec.op == Operation::Collect).then(|| "Whilecheck_collector.on := true;;".to_owned()),
        };
        // `#use` makes no module of the file.
        let inner = self.homes.iter().filter_map(|scope| scope.get(usize::from(file.is_some())..));
        let mut opened: Vec<_> = inner.map(path_of).filter(|path| !path.is_empty()).collect();
        opened.dedup();
        let load = first.into_iter().chain(opened.iter().map(|path| format!("open {path};;")));
        let paste = match self.is_older {
            true => format!("run (emptyMemory, emptyEnv, {});;", Host::OCaml.text(&case.program)),
            false => format!("{} {};;", task.function, Host::OCaml.argument(&case.program)),
        };
        let start = if file.is_some() { "ocaml" } else { START_ON_PLAIN_OCAML };
        labelled([("start", start.into()), ("load", crate::text::join(load, "\n")), ("paste", paste)])
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_call_of_the_collector_gives_way_to_its_memory() {
        let switched = |call: &str| {
            let modules = with_switch(&[Module::of_text("B", &format!("let gc a b = b let f = {call} in 1"))])?;
            Some(modules[0].text.as_ref()?.split(" else ").nth(1)?.to_owned())
        };
        assert_eq!(switched("gc env (snd r)").unwrap(), "(snd r)) in 1");
        assert_eq!(switched("gc (mem', env)").unwrap(), "mem') in 1");
        assert_eq!(switched("1"), None);
    }
}
