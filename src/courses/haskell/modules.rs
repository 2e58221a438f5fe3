//! Gathers the modules of an imp project, and readies their copies for the driver.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use super::scan::{self, Outline};
use crate::courses::{CourseError, source};

/// The folders that one Stack or Cabal project spreads its modules over.
pub(super) const SOURCE_FOLDERS: [&str; 3] = ["src", "lib", "app"];
const DATA_TYPES: [&str; 4] = ["Instr", "AExp", "BExp", "Com"];
const FUNCTIONS: [&str; 10] =
    ["acomp", "acompile", "bcomp", "bcompile", "ccomp", "aval", "bval", "eval", "iexec", "exec"];

#[derive(Clone)]
pub(super) struct Module {
    pub name: String,
    pub path: PathBuf,
    pub outline: Outline,
    pub text: String,
}

/// A project's modules, by the names that they are imported under.
#[derive(Default)]
pub(super) struct Modules(BTreeMap<String, Module>);

pub(super) fn file_in(folder: &Path, module: &str) -> Option<PathBuf> {
    let (folder, stem) = match module.rsplit_once('.') {
        Some((qualifier, stem)) => (folder.join(qualifier.replace('.', "/")), stem),
        None => (folder.to_owned(), module),
    };
    source::find(&folder, &format!("{stem}.hs")).or_else(|| source::find(&folder, &format!("{stem}.lhs")))
}

fn file_near(folder: &Path, module: &str) -> Option<PathBuf> {
    file_in(folder, module).or_else(|| {
        let parent = folder.parent().filter(|_| SOURCE_FOLDERS.iter().any(|name| folder.ends_with(name)))?;
        SOURCE_FOLDERS.iter().find_map(|name| file_in(&parent.join(name), module))
    })
}

impl Module {
    fn read(name: &str, path: PathBuf) -> Result<Self, CourseError> {
        let mut text = source::read(&path)?;
        if path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("lhs")) {
            text = scan::unliterate(&text);
        }
        Ok(Self { name: name.into(), path, outline: scan::outline(&text), text })
    }

    pub(super) fn set_text(&mut self, text: String) {
        (self.outline, self.text) = (scan::outline(&text), text);
    }

    pub(super) fn copy_name(&self) -> String {
        format!("{}.hs", self.name.replace('.', "/"))
    }

    /// The text, exporting whatever the driver calls, and with no warning that can stop the build.
    pub(super) fn copy_text(&self, extensions: &[String]) -> String {
        let mut text = self.text.clone();
        if let Some(at) = self.outline.exports_at {
            let types = DATA_TYPES.iter().filter(|name| self.outline.data_types.contains(**name));
            let functions = FUNCTIONS.iter().filter(|name| self.outline.top_level.contains(**name));
            let exports = types
                .map(|name| format!("{}.{name}(..),", self.name))
                .chain(functions.filter(|name| self.is_home_of(name)).map(|name| format!("{}.{name},", self.name)));
            text.insert_str(at, &exports.collect::<String>());
        }
        let pragmas: String = extensions.iter().map(|name| format!("{{-# LANGUAGE {name} #-}} ")).collect();
        // An older GHC knows an edition's extensions, which are tried if the build fails, but not its name.
        let (header, body) = text.split_at(scan::tokens(&text).first().map_or(0, |first| first.start));
        pragmas + &(header.replace("GHC2021", "BangPatterns") + body).replace("-Werror", "-Wwarn")
    }

    /// A private helper elsewhere may share a function's name, and must stay private.
    fn is_home_of(&self, function: &str) -> bool {
        self.name.ends_with(match function {
            "iexec" | "exec" => "Machine",
            "aval" | "bval" | "eval" => "Interpreter",
            _ => "Compiler",
        })
    }
}

impl Modules {
    /// Reads the module in the file `stem`, with all that it imports from the project. Gives the module's name.
    pub(super) fn add(&mut self, folder: &Path, stem: &str) -> Result<Option<String>, CourseError> {
        let Some(path) = file_near(folder, stem) else { return Ok(None) };
        let mut first = Module::read(stem, path)?;
        let mut root = folder.to_owned();
        if let Some(declared) = first.outline.name.clone().filter(|name| name.ends_with(&format!(".{stem}"))) {
            root.extend(declared.matches('.').map(|_| ".."));
            first.name = declared;
        }
        let name = first.name.clone();
        let mut pending = first.outline.imports.clone();
        self.0.insert(name.clone(), first);
        while let Some(import) = pending.pop() {
            if let Some(path) = file_near(&root, &import).filter(|_| !self.0.contains_key(&import)) {
                let module = Module::read(&import, path)?;
                pending.extend(module.outline.imports.iter().cloned());
                self.0.insert(import, module);
            }
        }
        Ok(Some(name))
    }

    pub(super) fn all(&self) -> impl Iterator<Item = &Module> {
        self.0.values()
    }

    /// A module and those that it imports, nearest first.
    pub(super) fn reachable(&self, name: &str) -> Vec<&Module> {
        let mut found = Vec::from_iter(self.0.get(name));
        let mut next = 0;
        while let Some(&module) = found.get(next) {
            for import in module.outline.imports.iter().filter_map(|name| self.0.get(name)) {
                if found.iter().all(|seen| seen.name != import.name) {
                    found.push(import);
                }
            }
            next += 1;
        }
        found
    }

    /// A message from GHC, naming the user's files in place of their copies.
    pub(super) fn with_real_paths(&self, message: &str) -> String {
        let lines = message.lines().map(|line| {
            let real = self.all().find_map(|module| {
                let rest = line.trim_start_matches("./").strip_prefix(&module.copy_name())?;
                Some(format!("{}{rest}", module.path.display()))
            });
            real.unwrap_or_else(|| line.into())
        });
        lines.collect::<Vec<_>>().join("\n")
    }
}
