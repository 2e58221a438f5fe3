//! A fork of the sm course: `Language.ml`, `SM.ml` and perhaps `X86.ml`.

mod binding;
mod sources;
mod stage;

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use binding::Binder;
use sources::Sources;
use stage::{Fork, Stage};

use super::edit::{self, Edit, removal};
use super::items::{Item, Kind, items};
use super::lexer::tokens;
use super::modules::{self, Module};
use super::{Bound, Builder, INT_BITS, Plan, merged};
use crate::courses::workshop::Workshop;
use crate::courses::{Built, CourseError, Task, Tasks, source};
use crate::languages::sm::{FLOW, STRAIGHT};
use crate::property::{Language, Part};
use crate::term::ConstructorSet;

const CALLED: &[&str] = &["eval", "compile", "genasm", "empty", "update"];
/// The course's own build has this flag.
const FLAGS: &[&str] = &["-rectypes"];
/// Those of the stages with calls, which get a warning of their own.
const LATER_CONSTRUCTORS: [&str; 6] = ["Call", "Return", "BEGIN", "END", "CALL", "RET"];
const NO_PARSER: &str = "the parser is not checked: programs are given to the project as trees";

/// The files of the language, of the machine and of the back end. The first was `Syntax.ml` early in the course.
fn files(folder: &Path) -> [Option<PathBuf>; 3] {
    let find = |name| source::find(folder, name);
    [find("Language.ml").or_else(|| find("Syntax.ml")), find("SM.ml"), find("X86.ml")]
}

pub(in crate::courses) fn part_files(folder: &Path) -> Vec<PathBuf> {
    let files = files(folder);
    // Many a compiler has a Syntax.ml and an X86.ml.
    files.iter().flatten().filter(|_| files[1].is_some()).cloned().collect()
}

pub(in crate::courses) fn language(folder: &Path) -> &'static Language {
    let is_straight = |modules: Vec<Module>| Fork::of(&modules).is_ok_and(|fork| fork.stage == Stage::StraightLine);
    if modules(folder).is_ok_and(is_straight) { &STRAIGHT } else { &FLOW }
}

/// In plain OCaml, and without what only the parser and the course's executable need.
pub(in crate::courses) fn modules(folder: &Path) -> Result<Vec<Module>, CourseError> {
    let mut all = Vec::new();
    for file in files(folder).iter().flatten() {
        let name = modules::module_name(file);
        let name = if ["sm", "x86"].contains(&&*name.to_lowercase()) { name.to_uppercase() } else { name };
        all.extend(Module::read(&name, file)?.with_dependencies()?);
    }
    let mut modules: Vec<Module> = merged(&all).into_iter().cloned().collect();
    let mut needed: BTreeSet<String> = CALLED.iter().map(|name| (*name).to_owned()).collect();
    for module in modules.iter_mut().rev().filter(|module| module.interface.is_none()) {
        let mut edits = Vec::new();
        let Some(text) = &module.text else { continue };
        drop_unused(&items(&tokens(text)), &mut needed, &mut edits);
        module.text = Some(edit::apply(text, edits));
    }
    Ok(modules)
}

fn drop_unused(items: &[Item<'_>], needed: &mut BTreeSet<String>, edits: &mut Vec<Edit>) {
    for item in items.iter().rev() {
        match &item.kind {
            Kind::Module { items, .. } => drop_unused(items, needed, edits),
            Kind::Values { names } if !names.iter().any(|name| needed.contains(*name)) => {
                edits.push(removal(item.start(), item.end()));
            }
            _ => needed.extend(item.tokens.iter().map(|token| token.text.to_owned())),
        }
    }
}

pub(in crate::courses) fn build(
    root: &Path,
    folder: &Path,
    asked: Option<&'static Language>,
    workshop: &Workshop,
) -> Result<Built, CourseError> {
    let mut modules = modules(folder)?;
    let machine = modules.iter_mut().find(|module| module.name == "SM" && module.outline.defines("compile"));
    if let Some(text) = machine.filter(|_| workshop.measures_coverage).and_then(|module| module.text.as_mut()) {
        text.push_str("\nlet compile program = Whilecheck_branches.cut_short (compile program)\n");
    }
    let mut fork = Fork::of(&modules)?;
    let position = |file: &Option<PathBuf>| modules.iter().position(|module| Some(&module.path) == file.as_ref());
    let [language, machine, native] = files(folder).each_ref().map(position);
    // The back end learns of procedures a stage or two after the rest, and until then is not part of the assignment.
    let native = native.filter(|at| fork.stage < Stage::Procedures || modules[*at].outline.words.contains("BEGIN"));
    let parts = [(Part::Compiler, machine), (Part::Interpreter, language), (Part::Machine, machine)];
    let parts: Vec<_> = parts.into_iter().chain(native.map(|at| (Part::Toolchain, Some(at)))).collect();

    let mut builder = Builder::new(workshop, FLAGS, CALLED);
    let mut build = |fork: &Fork| {
        let plan = |(part, at): &(Part, Option<usize>)| {
            let modules = modules[..=at.ok_or_else(|| format!("{} has no Language.ml", folder.display()))?].to_vec();
            Ok(Plan { bindings: Binder { fork, modules: &modules }.bindings(*part), modules })
        };
        builder.build(&parts.iter().map(plan).collect::<Vec<_>>())
    };
    let mut bound = build(&fork)?;
    if fork.conditions[0] == "false" && jumps_the_other_way(workshop, &bound[2])? {
        fork.conditions.reverse();
        bound = build(&fork)?;
    }

    let [language, machine, native] = [language, machine, native].map(|at| Some(super::functions(root, &modules[at?])));
    let mut tasks = vec![
        Task::new("interpreter", "Stmt.eval", language.as_ref()),
        Task::new("compile", "SM.compile", machine.as_ref()),
        Task::new("undefined", "SM.compile", machine.as_ref()),
        Task::new("machine", "SM.eval", machine.as_ref()),
    ];
    tasks.extend(native.map(|file| Task::new("x86", "X86.genasm", Some(&file))));
    let lang = asked.unwrap_or(if fork.stage == Stage::StraightLine { &STRAIGHT } else { &FLOW });
    let lacks = match fork.stage {
        Stage::StraightLine => STRAIGHT.lacking() - lang.lacking(),
        _ if fork.repeat.is_none() => lang.constructors_named("Repeat"),
        _ => ConstructorSet::EMPTY,
    };
    let lacks_repeat = fork.stage > Stage::StraightLine && fork.repeat.is_none();
    let remarks = [
        Some(NO_PARSER),
        lacks_repeat.then_some("Stmt.t has no constructor for `repeat`, so no program holds one"),
        (fork.stage >= Stage::Procedures).then_some("calls are not checked: only the sm-flow part of the language is"),
    ];
    let is_of_the_course =
        |name: &str| LATER_CONSTRUCTORS.contains(&name) || fork.repeat.as_ref().is_some_and(|(own, _)| own == name);
    let variants = modules.iter().flat_map(|module| &module.outline.variants).map(|(_, names)| names.iter());
    let signatures = [bound[1].binding, bound[2].binding];
    let sources = Sources::new(Tasks(tasks.clone()), Binder { fork: &fork, modules: &modules }, signatures);
    Ok(Built {
        lang,
        int_bits: INT_BITS,
        drivers: parts.iter().zip(bound).map(|((part, _), bound)| (*part, bound.driver)).collect(),
        tasks: Tasks(tasks),
        lacks,
        variants: variants.map(|names| names.filter(|name| !is_of_the_course(name)).cloned().collect()).collect(),
        swap: None,
        source: Arc::new(sources),
        warnings: remarks.into_iter().flatten().map(str::to_owned).chain(builder.warnings).collect(),
    })
}

/// Nothing says which truth value stands for a jump on zero, so the fork's own machine is asked.
fn jumps_the_other_way(workshop: &Workshop, machine: &Bound) -> Result<bool, CourseError> {
    let Ok(command) = &machine.driver else { return Ok(false) };
    let code = r#"[{"CJMP":["z","l"]},{"CONST":1},"WRITE",{"LABEL":"l"}]"#;
    let request = format!(r#"{{"op":"exec","code":{code},"state":{{}},"stack":[0],"input":[]}}"#);
    let replies = workshop.probe(command, &(request + "\n"))?.unwrap_or_default();
    Ok(replies.first().is_some_and(|reply| reply["output"] == serde_json::json!([1])))
}
