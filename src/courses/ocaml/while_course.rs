//! A while project: `while.ml`, `m.ml` and `translation.ml`.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::binding::{self, Role, StateKind};
use super::modules::Module;
use super::{Builder, INT_BITS, Plan, START_ON_PLAIN_OCAML, arms, labelled, merged, path_of};
use crate::courses::clauses::Call;
use crate::courses::workshop::Workshop;
use crate::courses::{Built, CourseError, Task, Tasks, source};
use crate::notation::constructors::Host;
use crate::property::{Part, Spec};
use crate::subject::{Handler, Helper, Source};
use crate::term::{Case, ConstructorSet, Syntax, Term};
use crate::text::join;
use crate::value::Value;

/// Each part with its property, its module and its file.
const PARTS: [(Part, &str, &str, &str, Role); 3] = [
    (Part::Compiler, "compile", "Translation", "translation.ml", binding::WHILE_COMPILER),
    (Part::Interpreter, "interpreter", "While", "while.ml", binding::WHILE_INTERPRETER),
    (Part::Machine, "machine", "M", "m.ml", binding::WHILE_MACHINE),
];
const CALLED: &[&str] = &["trans", "eval_stmt", "next", "state_empty", "state_lookup", "state_bind"];

/// Those of the three files that a folder holds.
pub(in crate::courses) fn part_files(folder: &Path) -> Vec<PathBuf> {
    PARTS.iter().filter_map(|(.., file, _)| source::find(folder, file)).collect()
}

fn plans(folder: &Path) -> Result<Vec<Result<Plan, String>>, CourseError> {
    let plan = |(_, _, name, file, role): &(_, _, &str, &str, Role)| {
        let Some(path) = source::find(folder, file) else {
            return Ok(Err(format!("{} has no {file}", folder.display())));
        };
        let modules = Module::read(name, &path)?.with_dependencies()?;
        Ok(Ok(Plan { bindings: role.bindings(&modules), modules }))
    };
    PARTS.iter().map(plan).collect()
}

pub(in crate::courses) fn modules(folder: &Path) -> Result<Vec<Module>, CourseError> {
    Ok(merged(plans(folder)?.iter().flatten().flat_map(|plan| &plan.modules)).into_iter().cloned().collect())
}

pub(in crate::courses) fn build(root: &Path, folder: &Path, workshop: &Workshop) -> Result<Built, CourseError> {
    let (plans, mut builder) = (plans(folder)?, Builder::new(workshop, &[], CALLED));
    let (mut drivers, mut tasks, mut calls) = (Vec::new(), Vec::new(), Vec::new());
    for (((part, property, .., role), plan), bound) in PARTS.iter().zip(&plans).zip(builder.build(&plans)?) {
        let modules = plan.as_ref().map_or(&[][..], |plan| &plan.modules);
        let scope = role.entry(modules).map_or(&[][..], |(scope, _)| scope);
        let home = modules.iter().find(|module| scope.first() == Some(&module.name)).or(modules.last());
        tasks.push(Task::new(property, role.entries[0], home.map(|module| super::functions(root, module)).as_ref()));
        let state = binding::state_kinds(modules).nth(bound.binding);
        calls.push((*part, Toplevel::new(root, modules, scope, role, state)));
        drivers.push((*part, bound.driver));
    }
    let tasks = Tasks(tasks);
    Ok(Built {
        lang: &crate::languages::while_lang::LANGUAGE,
        int_bits: INT_BITS,
        drivers,
        source: Arc::new(Sources { tasks: tasks.clone(), calls }),
        tasks,
        lacks: ConstructorSet::EMPTY,
        variants: super::variants(plans.iter().flatten().flat_map(|plan| &plan.modules)),
        swap: None,
        warnings: builder.warnings,
    })
}

/// How to call one part from the toplevel.
struct Toplevel {
    start: &'static str,
    load: String,
    state: Option<&'static StateKind>,
}

impl Toplevel {
    fn new(root: &Path, modules: &[Module], scope: &[String], role: &Role, state: Option<&'static StateKind>) -> Self {
        let loads_as_it_is = modules.iter().all(Module::loads_as_it_is);
        let files = modules.iter().filter(|_| loads_as_it_is).map(|module| source::relative(root, &module.path));
        let mut opened: Vec<_> = role.homes(modules, scope).chain([scope]).map(path_of).collect();
        opened.dedup();
        let phrases = files.map(|file| format!("#mod_use {file:?};;"));
        let load = join(
            phrases.chain(opened.iter().filter(|path| !path.is_empty()).map(|path| format!("open {path};;"))),
            "\n",
        );
        Self { start: if loads_as_it_is { "ocaml" } else { START_ON_PLAIN_OCAML }, load, state }
    }
}

struct Sources {
    tasks: Tasks,
    calls: Vec<(Part, Toplevel)>,
}

fn stack_text(case: &Case<Term>) -> String {
    let number = |n: &crate::value::Int| format!("Z {}", Host::OCaml.argument(&n.to_term()));
    let entry = |value: &Value| value.as_int().map_or_else(|| format!("T {value}"), number);
    format!("[{}]", join(case.stack.iter().rev().map(entry), "; "))
}

impl Source for Sources {
    fn function(&self, spec: &Spec) -> Option<String> {
        self.tasks.function(spec)
    }

    fn handler(&self, spec: &Spec, case: &Case<Term>, culprit: &Term) -> Option<Handler> {
        let task = self.tasks.of(spec)?;
        let starts_the_code = spec.part == Part::Machine && case.program.children().first() == Some(culprit);
        let beside = starts_the_code.then(|| (arms::value(&stack_text(case)), &["Z", "T"][..]));
        task.file.as_ref()?.handler(&Call { beside, ..Call::of(&task.function, culprit) })
    }

    fn missing_clauses(&self, spec: &Spec) -> ConstructorSet {
        self.tasks.missing_clauses(spec)
    }

    fn helpers(&self, spec: &Spec) -> Vec<Helper> {
        self.tasks.helpers(spec)
    }

    fn reproduction(&self, spec: &Spec, case: &Case<Term>) -> Vec<(String, String)> {
        let Some((_, toplevel)) = self.calls.iter().find(|(part, _)| *part == spec.part) else { return Vec::new() };
        let term = Host::OCaml.argument(&case.program);
        let (given, shown) = toplevel.state.map(|kind| kind.texts(case)).unwrap_or_default();
        let paste = match spec.part {
            Part::Compiler => format!("trans {term};;"),
            Part::Machine => format!(
                "let rec go = function [], e, s -> e, {shown} | c -> go (next c) in go ({term}, {}, {given});;",
                stack_text(case)
            ),
            _ => format!("let s = eval_stmt {term} ({given}) in {shown};;"),
        };
        let typed = if spec.part == Part::Compiler { String::new() } else { join(&case.input, "\n") };
        labelled([("start", toplevel.start.into()), ("load", toplevel.load.clone()), ("paste", paste), ("type", typed)])
    }
}
