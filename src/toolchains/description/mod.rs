//! What a description says: how a language is written, what it lacks, and how its programs are built and run.

mod commands;
mod dialect;
mod keys;
mod names;
mod operators;
mod output;
mod shipped;
mod template;
mod templates;

use std::path::{Path, PathBuf};

pub(crate) use self::commands::split_command;
pub(super) use self::commands::{Commands, Step};
pub(super) use self::dialect::SizedType;
pub(super) use self::keys::{Author, Keys};
use self::keys::{Read, required};
pub(super) use self::names::{Names, in_consonants};
pub(super) use self::operators::{OPERATORS, Operators, key_of};
pub(super) use self::output::{Output, Printed};
pub(crate) use self::shipped::{SHIPPED, STARTER, Shipped};
pub(super) use self::template::Template;
pub(super) use self::templates::{Key, Templates};
use crate::languages::proc::Dialect;
use crate::notation::decode;

pub(crate) struct Description {
    /// As it was given on the command line.
    pub(super) name: String,
    pub(super) keys: Keys,
    /// The folder that `{here}` stands for.
    pub(super) here: PathBuf,
    /// The name of the source file.
    pub(super) file: String,
    pub(super) output: Output,
    pub(super) templates: Templates,
    pub(super) names: Names,
    pub(super) operators: Operators,
    pub(super) types: Vec<SizedType>,
    pub(crate) dialect: Dialect,
    pub(super) limits: Limits,
}

/// What the command line, or an assignment, may say in place of the description.
#[derive(Clone, Default)]
pub(crate) struct Overrides {
    pub int_bits: Option<u32>,
    /// `all`, `none`, or some by name.
    pub features: Option<Vec<String>>,
    pub here: Option<PathBuf>,
}

/// The most that one program has.
#[derive(Clone, Copy)]
pub(super) struct Limits {
    pub nodes: usize,
    /// Names that are in scope at once.
    pub variables: usize,
    /// Statements inside statements.
    pub nesting: usize,
    /// Operators inside operators.
    pub depth: usize,
    /// Bytes in a line.
    pub line: usize,
    pub steps: usize,
    pub cases: usize,
}

impl Description {
    /// `name` is that of a shipped description, or else of a file. Nothing is run.
    pub fn load(name: &str, overrides: &Overrides) -> Result<Self, String> {
        let (keys, folder) = match Shipped::named(name) {
            Ok(shipped) => (Keys::shipped(shipped), Path::new("")),
            Err(unknown) if !name.contains(['/', '\\', '.']) && !Path::new(name).is_file() => {
                return Err(format!("--toolchain: {unknown}"));
            }
            Err(_) => {
                let path = Path::new(name);
                let text = decode::read_file(path).map_err(|error| format!("cannot read {name}: {error}"))?;
                (Keys::parse(&text), path.parent().unwrap_or(path))
            }
        };
        let folder = Path::new(".").join(overrides.here.as_deref().unwrap_or(folder));
        let here = std::path::absolute(folder).map_err(|error| format!("{name}: {error}"))?.components().collect();
        keys.and_then(|keys| Self::read(name, keys, here, overrides)).map_err(|why| format!("{name}: {why}"))
    }

    /// The description that is this `text`, for a compiler that needs no commands.
    pub fn parse(text: &str, overrides: &Overrides) -> Result<Self, String> {
        const NAME: &str = "the description";
        let read = |keys| Self::read(NAME, keys, PathBuf::new(), overrides);
        Keys::parse(text).and_then(read).map_err(|why| format!("{NAME}: {why}"))
    }

    fn read(name: &str, keys: Keys, here: PathBuf, overrides: &Overrides) -> Read<Self> {
        let (templates, operators) = (Templates::read(&keys)?, Operators::read(&keys)?);
        let (integers, types) = dialect::integers(&keys, overrides.int_bits)?;
        let mut dialect = dialect::read(&keys, &templates, &operators, integers)?;
        dialect.features = match &overrides.features {
            Some(names) => dialect::features(&dialect, names).map_err(|why| format!("--features: {why}"))?,
            None => {
                dialect::features(&dialect, &keys.texts("features")?).map_err(|why| format!("`features`: {why}"))?
            }
        };
        Ok(Self {
            name: name.to_owned(),
            file: keys.parsed("file", commands::inside_folder)?.unwrap_or_else(|| "program".to_owned()),
            here,
            output: Output::read(&keys)?,
            templates,
            names: Names::read(&keys)?,
            operators,
            types,
            dialect,
            limits: Limits::read(&keys)?,
            keys,
        })
    }

    /// The commands that build and run a program.
    pub(super) fn commands(&self) -> Result<Commands, String> {
        let commands =
            required("file", self.keys.text("file")?).and_then(|_| Commands::read(&self.keys, &self.file, &self.here));
        let commands = commands.map_err(|why| format!("{}: {why}", self.name))?;
        if commands.run.stdin.is_some() && self.templates.get(Key::Read).is_some() {
            return Err(format!(
                "{}: `run` has a file on its stdin, so programs cannot read; set `syntax.read` to false",
                self.name
            ));
        }
        Ok(commands)
    }
}

impl Limits {
    fn read(keys: &Keys) -> Read<Self> {
        let limit = |name: &str, least: i64, most: i64, usual: usize| {
            keys.number(&format!("limits.{name}"), least..=most).map(|n| n.map_or(usual, |n| n as usize))
        };
        Ok(Self {
            nodes: limit("nodes", 40, 20_000, 8_000)?,
            variables: limit("variables", 4, 10_000, 300)?,
            nesting: limit("nesting", 1, 1_000, 30)?,
            depth: limit("depth", 1, 1_000, 60)?,
            line: limit("line", 20, i64::MAX, usize::MAX)?,
            steps: limit("steps", 100, 100_000, 100_000)?,
            cases: limit("cases", 1, 1_000, 128)?,
        })
    }
}
