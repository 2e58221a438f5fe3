//! Builds the drivers of while, sm and b projects with OCaml.

mod arms;
pub(super) mod b;
mod binding;
mod camlp5;
mod compiler;
mod edit;
mod instrument;
mod items;
mod lexer;
mod modules;
mod program;
pub(super) mod sm;
mod start_up;
mod toplevel;
pub(super) mod while_course;

use std::path::Path;
use std::sync::Arc;

use compiler::Compiler;
use modules::Module;
pub(super) use program::for_toplevel;
use program::{Treatment, program};

use super::clauses::Functions;
use super::workshop::Workshop;
use super::{CourseError, Driver, source};

const INT_BITS: Option<u32> = Some(63);
/// The shell command that starts the toplevel on a project which it cannot load as it is.
const START_ON_PLAIN_OCAML: &str = "verify check . --plain-ocaml > project.ml && ocaml -rectypes -init project.ml";

/// A part's modules, its own last, and the texts that may bind it to the driver, likeliest first.
struct Plan {
    modules: Vec<Module>,
    bindings: Vec<String>,
}

/// A part's driver, and the index of the binding that served.
struct Bound {
    driver: Driver,
    binding: usize,
}

struct Builder<'a> {
    compiler: Compiler<'a>,
    /// The names that the bindings may look for in the project.
    called: &'static [&'static str],
    warnings: Vec<String>,
}

/// Each of the modules once, after those that it needs.
fn merged<'m>(modules: impl IntoIterator<Item = &'m Module>) -> Vec<&'m Module> {
    let mut found: Vec<&Module> = Vec::new();
    for module in modules {
        found.extend(found.iter().all(|seen| seen.name != module.name).then_some(module));
    }
    found
}

fn variants<'m>(modules: impl IntoIterator<Item = &'m Module>) -> Vec<Vec<String>> {
    modules.into_iter().flat_map(|module| &module.outline.variants).map(|(_, names)| names.clone()).collect()
}

fn functions(root: &Path, module: &Module) -> Arc<Functions> {
    Arc::new(arms::functions(source::relative(root, &module.path), module))
}

fn labelled<const N: usize>(texts: [(&str, String); N]) -> Vec<(String, String)> {
    texts.into_iter().filter(|(_, text)| !text.is_empty()).map(|(label, text)| (label.to_owned(), text)).collect()
}

/// A module's path as it is written in the toplevel, where nothing had to be moved out of the way.
fn path_of(scope: &[String]) -> String {
    crate::text::join(scope.iter().filter(|name| !name.starts_with(toplevel::EARLIER)), ".")
}

impl<'a> Builder<'a> {
    fn new(workshop: &'a Workshop, flags: &'static [&'static str], called: &'static [&'static str]) -> Self {
        Self { compiler: Compiler { workshop, flags }, called, warnings: Vec::new() }
    }

    /// One driver for all the parts if that works, and otherwise one for each. A part with no plan has the reason.
    fn build(&mut self, plans: &[Result<Plan, String>]) -> Result<Vec<Bound>, CourseError> {
        let planned: Vec<&Plan> = plans.iter().flatten().collect();
        let together = if planned.len() > 1 { self.together(&planned)?.ok() } else { None };
        let mut parts = Vec::new();
        for (index, plan) in plans.iter().enumerate() {
            parts.push(match (plan, &together) {
                (Ok(_), Some(command)) => Bound { driver: Ok(command.clone()), binding: 0 },
                (Ok(plan), None) => self.alone(&format!("part{index}"), plan)?,
                (Err(why), _) => Bound { driver: Err(why.clone()), binding: 0 },
            });
        }
        let workshop = self.compiler.workshop;
        workshop.vouch_for_tools(parts.iter().map(|part| &part.driver), || Ok(self.together(&[])?.err()))?;
        Ok(parts)
    }

    fn program(&self, modules: &[&Module], bindings: &[&str], treatment: Treatment) -> String {
        if !self.compiler.workshop.measures_coverage {
            return program(modules, bindings, self.called, treatment);
        }
        let copies: Vec<Module> =
            modules.iter().map(|&module| Module { text: instrument::instrumented(module), ..module.clone() }).collect();
        program(&copies.iter().collect::<Vec<_>>(), bindings, self.called, treatment)
    }

    /// One driver for every part, each bound in the likeliest way.
    fn together(&mut self, plans: &[&Plan]) -> Result<Driver, CourseError> {
        let modules = merged(plans.iter().flat_map(|plan| &plan.modules));
        let bindings: Vec<&str> = plans.iter().filter_map(|plan| plan.bindings.first()).map(String::as_str).collect();
        match self.compiler.compile("all", &self.program(&modules, &bindings, Treatment::Guarded))? {
            Ok(command) => self.started(command),
            failed => Ok(failed),
        }
    }

    /// A driver for one part, made in the first way that compiles and starts.
    fn alone(&mut self, folder: &str, plan: &Plan) -> Result<Bound, CourseError> {
        let modules: Vec<&Module> = plan.modules.iter().collect();
        let is_sealed = modules.iter().any(|module| module.is_sealed());
        let treatments = [Treatment::Guarded, Treatment::Pruned, Treatment::Unsealed, Treatment::Verbatim];
        let (mut misfit, mut false_start) = (None, None);
        for treatment in treatments.into_iter().filter(|&treatment| is_sealed || treatment != Treatment::Unsealed) {
            // Pruning cures only a failure to start, and unguarded code never does.
            if treatment == if false_start.is_some() { Treatment::Verbatim } else { Treatment::Pruned } {
                continue;
            }
            for (binding, text) in plan.bindings.iter().enumerate() {
                match self.compiler.compile(folder, &self.program(&modules, &[text], treatment))? {
                    Ok(command) => match self.started(command)? {
                        Ok(command) => return Ok(Bound { driver: Ok(command), binding }),
                        Err(message) => {
                            false_start.get_or_insert(message);
                            break;
                        }
                    },
                    Err(message) if misfit.is_none() => {
                        if let Some(error) = self.compiler.own_error(folder, &plan.modules)? {
                            return Ok(Bound { driver: Err(error), binding });
                        }
                        misfit = Some(message);
                    }
                    Err(_) => {}
                }
            }
        }
        let why = false_start.unwrap_or_else(|| {
            let file = plan.modules.last().map(|module| module.path.display().to_string()).unwrap_or_default();
            format!("{file} compiles, but not with the course's types:\n{}", misfit.unwrap_or_default())
        });
        Ok(Bound { driver: Err(why), binding: 0 })
    }

    /// The command, if the driver gets past the project's start-up code.
    fn started(&mut self, command: Vec<String>) -> Result<Driver, CourseError> {
        let replies = self.compiler.workshop.probe(&command, "{\"op\":\"probe\"}\n")?;
        Ok(replies.and_then(|replies| {
            let warnings = replies.iter().find_map(|reply| reply["warnings"].as_array());
            let warnings = warnings.ok_or("the project builds, but exits as it starts")?;
            self.warnings.extend(warnings.iter().filter_map(|warning| warning.as_str()).map(String::from));
            self.warnings.dedup();
            Ok(command)
        }))
    }
}
