//! Builds the driver of an imp project with GHC.

mod binding;
mod equations;
mod extensions;
mod modules;
mod scan;
mod sources;
mod swap;

use std::cmp::Ordering;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use binding::{DriverModule, ROLES, Role};
use modules::Modules;
use sources::Sources;
pub(super) use swap::Swap;

use super::workshop::{Ran, Workshop};
use super::{Built, CourseError, Driver};
use crate::term::ConstructorSet;

/// Without optimisation a project builds in a fraction of the time, and still answers fast enough.
/// A package environment is left over from some other build, and may name packages that are gone.
const COMPILE: &str = "--make -v0 -w -O0 -fno-omit-yields -fdiagnostics-color=never -outputdir objects \
                       -package-env - -package containers -package bytestring";
/// The stack holds any honest recursion, and endless recursion overflows it before memory runs short.
const RUNTIME: &str = "-with-rtsopts=-K256m -A8m";
const DRIVER: &str = "./driver";

/// Those of the three parts' files that a folder holds.
pub(super) fn part_files(folder: &Path) -> Vec<PathBuf> {
    ROLES.iter().filter_map(|role| modules::file_in(folder, role.stem)).collect()
}

struct Builder<'a> {
    workshop: &'a Workshop,
    modules: Modules,
    /// The executable to make.
    driver: &'static str,
}

/// A build with one set of language extensions.
struct Attempt {
    extensions: Vec<String>,
    /// For each role, the name of its module, if the project has one.
    names: Vec<Option<String>>,
    /// For each role, why its part does not build.
    problems: Vec<Option<String>>,
    int_bits: Option<u32>,
}

impl Attempt {
    /// How many parts are there, and do not build.
    fn failures(&self) -> usize {
        self.names.iter().zip(&self.problems).filter(|(name, problem)| name.is_some() && problem.is_some()).count()
    }
}

pub(super) fn build(root: &Path, folder: &Path, workshop: &Workshop) -> Result<Built, CourseError> {
    let mut builder = Builder { workshop, modules: Modules::default(), driver: DRIVER };
    let declared = extensions::defaults(folder);
    let mut attempt = builder.attempt(folder, &declared)?;
    // The student's GHC may be newer than ours, and have more extensions on.
    if attempt.failures() > 0 {
        let newer = builder.attempt(folder, &extensions::with_ghc2021(&declared))?;
        attempt = match newer.failures().cmp(&attempt.failures()) {
            Ordering::Less => newer,
            Ordering::Equal => Attempt { extensions: attempt.extensions, ..newer },
            Ordering::Greater => builder.attempt(folder, &declared)?,
        };
    }
    let driver = |problem: &Option<String>| -> Driver { problem.clone().map_or(Ok(vec![DRIVER.to_owned()]), Err) };
    let drivers: Vec<_> = ROLES.iter().map(|role| role.part).zip(attempt.problems.iter().map(driver)).collect();
    workshop.vouch_for_tools(drivers.iter().map(|(_, driver)| driver), || {
        Ok(builder.start(&ROLES.map(|_| Some(String::new())))?.err())
    })?;
    let sources = Sources::new(root, &builder.modules, &attempt.names, &attempt.extensions);
    Ok(Built {
        lang: &crate::languages::imp::LANGUAGE,
        int_bits: attempt.int_bits,
        drivers,
        tasks: sources.tasks.clone(),
        lacks: ConstructorSet::EMPTY,
        source: Arc::new(sources),
        variants: builder.modules.all().flat_map(|module| module.outline.variants.clone()).collect(),
        swap: Some(Swap::new(&builder.modules, &attempt)),
        warnings: Vec::new(),
    })
}

impl Builder<'_> {
    /// Builds one driver for all the parts that build.
    fn attempt(&mut self, folder: &Path, extensions: &[String]) -> Result<Attempt, CourseError> {
        let extensions = self.known_to_ghc(extensions)?;
        let names = self.write_sources(folder, &extensions)?;
        let missing = |role: &Role| format!("{} has no {}.hs", folder.display(), role.stem);
        let mut problems: Vec<_> =
            ROLES.iter().zip(&names).map(|(role, name)| name.is_none().then(|| missing(role))).collect();
        let mut started = self.start(&problems)?;
        if started.is_err() {
            for (role, problem) in ROLES.iter().zip(&mut problems).filter(|(_, problem)| problem.is_none()) {
                *problem = self.ghc(&["-no-link", &role.driver_name()])?;
            }
            if problems.contains(&None) {
                started = self.start(&problems)?;
            }
        }
        let problems = problems.into_iter().map(|problem| problem.or_else(|| started.clone().err())).collect();
        Ok(Attempt { extensions, names, problems, int_bits: started.ok().filter(|bits| *bits > 0) })
    }

    /// One that this GHC does not know would stop the build, whether or not the project uses it.
    fn known_to_ghc(&self, extensions: &[String]) -> Result<Vec<String>, CourseError> {
        let mut extensions = extensions.to_vec();
        if !extensions.is_empty()
            && let Ran::Succeeded { stdout } = self.workshop.build("ghc", &["--supported-extensions"])?
        {
            extensions.retain(|name| stdout.lines().any(|known| known == name));
        }
        Ok(extensions)
    }

    /// Gives, for each role, the name of its module, if the project has one.
    fn write_sources(&mut self, folder: &Path, extensions: &[String]) -> Result<Vec<Option<String>>, CourseError> {
        let mut names = Vec::new();
        for role in &ROLES {
            let name = self.modules.add(folder, role.stem)?;
            name.iter().flat_map(|name| role.bind(name, &self.modules)).try_for_each(|module| self.write(&module))?;
            names.push(name);
        }
        binding::shared_modules().iter().try_for_each(|module| self.write(module))?;
        for module in self.modules.all() {
            self.workshop.write(&module.copy_name(), &module.copy_text(extensions))?;
        }
        Ok(names)
    }

    fn write(&self, (name, text): &DriverModule) -> Result<(), CourseError> {
        self.workshop.write(&format!("{}.hs", name.replace('.', "/")), text)
    }

    /// Builds and starts one driver for all the parts that have no known problem. Gives the width of its integers.
    fn start(&self, problems: &[Option<String>]) -> Result<Result<u32, String>, CourseError> {
        let left_out: Vec<&Role> = ROLES.iter().zip(problems).filter(|(_, p)| p.is_some()).map(|(r, _)| r).collect();
        self.write(&binding::main_module(&left_out))?;
        if let Some(message) = self.ghc(&["Whilecheck/Main.hs", "-o", self.driver, RUNTIME])? {
            return Ok(Err(message));
        }
        let width = |replies: Vec<serde_json::Value>| replies.first()?.as_u64()?.try_into().ok();
        Ok(self.workshop.probe(&[self.driver, "--probe"], "")?.map(|replies| width(replies).unwrap_or(64)))
    }

    /// Gives GHC's message if it fails.
    fn ghc(&self, targets: &[&str]) -> Result<Option<String>, CourseError> {
        let arguments: Vec<&str> = COMPILE.split_whitespace().chain(targets.iter().copied()).collect();
        match self.workshop.build("ghc", &arguments)? {
            Ran::Succeeded { .. } => Ok(None),
            Ran::Failed { message } if message.trim_start_matches("./").starts_with("Whilecheck/") => {
                Ok(Some(format!("the project's types are not the ones that the course defines:\n{message}")))
            }
            Ran::Failed { message } => Ok(Some(self.modules.with_real_paths(&message))),
            Ran::NotInstalled => Err(CourseError::ToolchainMissing {
                tool: "ghc",
                install: "GHC (on Debian or Ubuntu: apt install ghc; elsewhere: https://www.haskell.org/ghcup/)",
            }),
        }
    }
}
