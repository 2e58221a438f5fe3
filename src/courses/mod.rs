//! Recognises unmodified course projects, and builds drivers that make subjects of them.

mod clauses;
mod course;
mod coverage;
mod hand_in;
mod haskell;
mod native;
mod ocaml;
mod probes;
pub(crate) mod readable;
mod recognise;
mod source;
mod verdicts;
mod workshop;

use std::io;
use std::path::PathBuf;
use std::sync::Arc;

pub(crate) use course::{Build, Conditions, Course, Obstacle, properties_of};
pub(crate) use hand_in::HandIn;
pub(crate) use recognise::{Wanted, recognise};
use workshop::Workshop;

use crate::property::{Language, Part, Spec};
use crate::subject::{Helper, Source};
use crate::term::{Constructor, ConstructorSet, fold};
use crate::text::join;

/// The command line of a part's driver, to be run in the workshop, or why the part did not build.
type Driver = Result<Vec<String>, String>;

/// A course project on disk.
#[derive(Clone)]
pub(crate) struct Project {
    /// The folder from which its files are named.
    root: PathBuf,
    layout: Layout,
    /// The language that the assignment asks for, which for sm need not be the one that the project has got to.
    stage: Option<&'static Language>,
    hand_in: HandIn,
}

#[derive(Clone, Debug, PartialEq, Eq)]
enum Layout {
    Imp { folder: PathBuf },
    While { folder: PathBuf },
    Sm { folder: PathBuf },
    B { file: PathBuf },
}

impl Layout {
    fn is_of(&self, lang: &Language) -> bool {
        let names: &[&str] = match self {
            Self::Imp { .. } => &["imp"],
            Self::While { .. } => &["while"],
            Self::Sm { .. } => &["sm", "sm-flow"],
            Self::B { .. } => &["b"],
        };
        names.contains(&lang.name)
    }
}

/// A project's drivers, and what is known of its source.
struct Built {
    lang: &'static Language,
    /// The width of the project's integers, if they are not exact.
    int_bits: Option<u32>,
    drivers: Vec<(Part, Driver)>,
    tasks: Tasks,
    /// The constructors of the language that the project does without.
    lacks: ConstructorSet,
    source: Arc<dyn Source>,
    /// The constructors of each of its data types.
    variants: Vec<Vec<String>>,
    swap: Option<haskell::Swap>,
    warnings: Vec<String>,
}

/// A function of the assignment, under one of the properties that judge it.
#[derive(Clone)]
struct Task {
    /// The last part of the property's name.
    property: &'static str,
    /// As the assignment calls it, perhaps with its module.
    function: String,
    /// The file that holds it.
    file: Option<Arc<clauses::Functions>>,
}

#[derive(Clone)]
struct Tasks(Vec<Task>);

impl Task {
    fn new(property: &'static str, function: &str, file: Option<&Arc<clauses::Functions>>) -> Self {
        Self { property, function: function.to_owned(), file: file.cloned() }
    }

    /// The function's name within its module.
    fn bare_name(&self) -> &str {
        self.function.rsplit('.').next().unwrap_or_default()
    }
}

impl Tasks {
    fn named(&self, property: &str) -> Option<&Task> {
        self.0.iter().find(|task| task.property == property)
    }

    fn of(&self, spec: &Spec) -> Option<&Task> {
        self.named(spec.short_name())
    }

    fn function(&self, spec: &Spec) -> Option<String> {
        self.of(spec).map(|task| task.function.clone())
    }

    fn helpers(&self, spec: &Spec) -> Vec<Helper> {
        // An operator has a clause of its own. A function that tells other tokens apart only helps some clause.
        let mut constructors = spec.shape.constructors();
        constructors.retain(|it| !it.sort.is_token || fold::is_operator(it.role));
        let of = |task: &Task| Some(task.file.as_ref()?.helpers(task.bare_name(), &constructors));
        self.of(spec).and_then(of).unwrap_or_default()
    }

    fn missing_clauses(&self, spec: &Spec) -> ConstructorSet {
        let words =
            self.of(spec).and_then(|task| Some(task.file.as_ref()?.words(task.bare_name()))).unwrap_or_default();
        let is_named = |head: &&Constructor| words.iter().any(|word| word.rsplit('.').next() == Some(head.name));
        let (named, missing): (Vec<_>, Vec<_>) = spec.shape.heads().partition(is_named);
        if named.len() < 2 { ConstructorSet::EMPTY } else { missing.into_iter().collect() }
    }
}

/// Why no part of a project can be checked.
#[derive(Debug, thiserror::Error)]
pub(crate) enum CourseError {
    #[error(
        "{} is not a course project: looked for Machine.hs, Interpreter.hs and Compiler.hs (imp); while.ml, m.ml and \
         translation.ml (while); Language.ml and SM.ml (sm); and b.ml or another .ml file that defines runb (b){}",
        path.display(),
        join(remarks.iter().map(|remark| format!("\n{remark}")), "")
    )]
    NotRecognised { path: PathBuf, remarks: Vec<String> },
    #[error("no course project was found in {}, but {}", path.display(), why.join("; "))]
    Closed { path: PathBuf, why: Vec<String> },
    #[error(
        "it is not clear which sources in {} are meant: {}. Give one of these as the path, or name its folder with the \
         assignment's key `sources`",
        path.display(),
        join(choices.iter().map(|path| path.display()), ", ")
    )]
    Unclear { path: PathBuf, choices: Vec<PathBuf> },
    #[error(
        "this project is at a later stage of the course, which cannot be checked: {why}. Check the branch or commit of \
         its straight-line, control-flow, procedure or function stage"
    )]
    LaterStage { why: &'static str },
    #[error("{tool} is not on the PATH; to check this project, install {install}")]
    ToolchainMissing { tool: &'static str, install: &'static str },
    #[error("`setup` needs {tool}, which is not on the PATH of this machine:\n{message}")]
    SetupLacksTool { tool: String, message: String },
    #[error("the toolchain does not work here, even on a program that holds none of the project's code:\n{message}")]
    ToolchainBroken { message: String },
    #[error("the drivers of course projects need Unix; on Windows, run verify under WSL (https://aka.ms/wsl)")]
    NeedsUnix,
    #[error("the check was stopped before the project was built; if the time was up, a longer --time may help")]
    Stopped,
    #[error("cannot {action}: {source}")]
    Io { action: String, source: io::Error },
}

impl CourseError {
    pub(crate) fn io(verb: &str, object: impl std::fmt::Display, source: io::Error) -> Self {
        Self::Io { action: format!("{verb} {object}"), source }
    }
}

impl Project {
    /// The name of the course's language.
    pub(crate) fn lang(&self) -> &'static str {
        match &self.layout {
            Layout::Imp { .. } => "imp",
            Layout::While { .. } => "while",
            Layout::Sm { folder } => self.stage.unwrap_or_else(|| ocaml::sm::language(folder)).name,
            Layout::B { .. } => "b",
        }
    }

    /// An OCaml project as one file that the plain toplevel loads.
    pub(crate) fn plain_ocaml(&self) -> Result<Option<String>, CourseError> {
        let modules = match &self.layout {
            Layout::Imp { .. } => return Ok(None),
            Layout::While { folder } => ocaml::while_course::modules(folder)?,
            Layout::Sm { folder } => ocaml::sm::modules(folder)?,
            Layout::B { file } => ocaml::b::modules(file)?,
        };
        Ok(Some(ocaml::for_toplevel(&modules)))
    }

    /// Builds every part that can be built, from copies of the sources.
    fn build(&self, workshop: &Workshop) -> Result<Built, CourseError> {
        if cfg!(not(unix)) {
            return Err(CourseError::NeedsUnix);
        }
        let mut built = match &self.layout {
            Layout::Imp { folder } => haskell::build(&self.root, folder, workshop),
            Layout::While { folder } => ocaml::while_course::build(&self.root, folder, workshop),
            Layout::Sm { folder } => ocaml::sm::build(&self.root, folder, self.stage, workshop),
            Layout::B { file } => ocaml::b::build(&self.root, file, workshop),
        }?;
        built.warnings.extend(self.hand_in.warnings.iter().cloned());
        for why in built.drivers.iter_mut().filter_map(|(_, driver)| driver.as_mut().err()) {
            *why = self.hand_in.with_real_paths(why);
        }
        Ok(built)
    }
}
