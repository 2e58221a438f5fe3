//! Speaks of an imp project in its author's terms: functions, lines, and what to type into GHCi.

use std::collections::BTreeMap;
use std::path::Path;
use std::sync::Arc;

use super::binding::{self, ROLES};
use super::equations;
use super::modules::Modules;
use crate::courses::clauses::{Call, Pattern};
use crate::courses::{Task, Tasks, source};
use crate::notation::constructors::Host;
use crate::property::{Operation, Part, Spec};
use crate::run::Budget;
use crate::subject::{Handler, Helper, Source};
use crate::term::{Case, ConstructorSet, Term};
use crate::text::join;

pub(super) struct Sources {
    pub tasks: Tasks,
    /// For each property, the command that loads its function.
    loads: BTreeMap<&'static str, String>,
    /// The function that makes a state of a list.
    from_list: &'static str,
}

impl Sources {
    /// `names` has the module of each role.
    pub fn new(root: &Path, modules: &Modules, names: &[Option<String>], extensions: &[String]) -> Self {
        let (mut tasks, mut loads) = (Vec::new(), BTreeMap::new());
        for (role, name) in ROLES.iter().zip(names) {
            let reachable = name.as_ref().map_or(Vec::new(), |name| modules.reachable(name));
            let files: Vec<_> = reachable.iter().map(|module| source::relative(root, &module.path)).collect();
            let flags = extensions.iter().map(|name| format!("-X{name}"));
            let words: Vec<_> = ["ghci".to_owned()].into_iter().chain(flags).chain(files.iter().cloned()).collect();
            for (usual, property) in role.functions {
                let function = binding::spelling(usual, &reachable);
                let home = reachable.iter().zip(&files).find(|(module, _)| module.outline.top_level.contains(function));
                let file = home.or(reachable.iter().zip(&files).next());
                let file = file.map(|(module, file)| Arc::new(equations::functions(file.clone(), &module.text)));
                tasks.push(Task::new(property, function, file.as_ref()));
                loads.insert(*property, shlex::try_join(words.iter().map(String::as_str)).unwrap_or_default());
            }
        }
        let has_map = modules.all().any(|module| module.outline.words.iter().any(|word| word.ends_with("Map")));
        let is_list = modules.all().any(|module| module.text.contains("type State = ["));
        let from_list = if has_map && !is_list { "Data.Map.fromList" } else { "GHC.Exts.fromList" };
        Self { tasks: Tasks(tasks), loads, from_list }
    }

    fn call(&self, function: &str, spec: &Spec, case: &Case<Term>) -> String {
        let term = Host::Haskell.argument(&case.program);
        let bindings = join(case.state.iter().map(|(name, n)| format!("({name:?},{n})")), ",");
        let state = format!("{} [{bindings}]", self.from_list);
        let start = format!("(0, {state}, [{}])", join(case.stack.iter().rev(), ","));
        match (spec.part, case.jump, case.program.children()) {
            (Part::Compiler, Some(jump), _) => {
                format!("{function} {term} {} {}", if jump.when { "True" } else { "False" }, jump.offset)
            }
            (Part::Compiler, ..) => format!("{function} {term}"),
            (Part::Machine, _, [only]) if spec.op == Operation::Iexec => {
                format!("iexec {} {start}", Host::Haskell.argument(only))
            }
            (Part::Machine, ..) if spec.op == Operation::Iexec => {
                let steps = crate::courses::probes::expected(spec, case, Budget::program(10_000_000)).steps;
                let instruction = format!("Prelude.lookup pc (zip [0..] {term})");
                format!("iterate (\\c@(pc,_,_) -> maybe c (`iexec` c) ({instruction})) {start} !! {steps}")
            }
            (Part::Machine, ..) => format!("exec {term} {start}"),
            _ => format!("{function} {term} ({state})"),
        }
    }
}

impl Source for Sources {
    fn function(&self, spec: &Spec) -> Option<String> {
        self.tasks.function(spec)
    }

    fn handler(&self, spec: &Spec, case: &Case<Term>, culprit: &Term) -> Option<Handler> {
        let task = self.tasks.of(spec)?;
        let (file, mut call) = (task.file.as_ref()?, Call::of(&task.function, culprit));
        match spec.op {
            Operation::ExecWhole => {
                // If it leaves the work to a helper, its own equations are not the place, and it treats all instructions alike.
                let helpers = &file.words("exec") - &file.words("iexec");
                let delegates = file.definitions.iter().any(|one| one.name != "exec" && helpers.contains(&*one.name));
                if delegates {
                    return Some(Handler { unfolds_into: ConstructorSet::ALL, ..Handler::default() });
                } else if culprit.constructor().is_some() {
                    call.term = Pattern::cons(call.term, Pattern::Any);
                }
                return Some(Handler { place: file.equation(&call), ..Handler::default() });
            }
            Operation::Iexec => {
                if case.program.children().len() == 1 {
                    let stack = Pattern::list(case.stack.iter().rev().map(Pattern::literal).collect());
                    call.rest.push(Pattern::Tuple(vec![Pattern::literal(0), Pattern::Any, stack]));
                }
            }
            // A part of another sort is handled by another function, which has a property of its own.
            _ if !spec.shape.fits(culprit) => return None,
            _ => {
                let jump = case.jump.filter(|_| *culprit == case.program);
                call.rest
                    .extend(jump.iter().flat_map(|jump| [Pattern::literal(jump.when), Pattern::literal(jump.offset)]));
            }
        }
        file.handler(&call)
    }

    fn missing_clauses(&self, spec: &Spec) -> ConstructorSet {
        self.tasks.missing_clauses(spec)
    }

    fn helpers(&self, spec: &Spec) -> Vec<Helper> {
        self.tasks.helpers(spec)
    }

    fn reproduction(&self, spec: &Spec, case: &Case<Term>) -> Vec<(String, String)> {
        let Some(task) = self.tasks.of(spec) else { return Vec::new() };
        let load = self.loads.get(task.property).cloned().unwrap_or_default();
        vec![("start".to_owned(), load), ("paste".to_owned(), self.call(&task.function, spec, case))]
    }
}
