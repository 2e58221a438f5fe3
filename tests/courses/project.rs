//! Temporary copies of the correct projects, changed by text substitution, and runs of `verify` on them.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Output};

use serde_json::Value;
use tempfile::TempDir;

#[derive(Clone, Copy)]
pub enum Course {
    Imp,
    While,
    Sm,
    B,
}

/// A change to a file among a project's sources.
#[derive(Clone, Copy)]
pub enum Edit {
    /// Replaces every occurrence, of which there must be at least one.
    Replace(&'static str, &'static str, &'static str),
    /// Replaces all from the first occurrence of a text to the end of the file.
    ReplaceRest(&'static str, &'static str, &'static str),
    Prepend(&'static str, &'static [u8]),
    /// Creates the file if need be.
    Append(&'static str, &'static str),
    Rename(&'static str, &'static str),
    Remove(&'static str),
}

impl Course {
    pub fn name(self) -> &'static str {
        match self {
            Self::Imp => "imp",
            Self::While => "while",
            Self::Sm => "sm",
            Self::B => "b",
        }
    }

    pub fn properties(self) -> &'static [&'static str] {
        match self {
            Self::Imp => &[
                "imp/acomp",
                "imp/aval",
                "imp/bcomp",
                "imp/bval",
                "imp/compile",
                "imp/exec",
                "imp/interpreter",
                "imp/machine",
            ],
            Self::While => &["while/compile", "while/interpreter", "while/machine"],
            Self::Sm => {
                &["sm-flow/compile", "sm-flow/interpreter", "sm-flow/machine", "sm-flow/undefined", "sm-flow/x86"]
            }
            Self::B => &["b/interpreter", "b/undefined"],
        }
    }

    fn source_folder(self) -> &'static str {
        match self {
            Self::Imp | Self::Sm => "src",
            Self::While => "hw3",
            Self::B => "",
        }
    }
}

/// Every file under a folder, by its relative path.
pub fn contents(folder: &Path) -> BTreeMap<PathBuf, Vec<u8>> {
    let mut files = BTreeMap::new();
    for entry in fs::read_dir(folder).unwrap().map(Result::unwrap) {
        let name = PathBuf::from(entry.file_name());
        if entry.path().is_dir() {
            files.extend(contents(&entry.path()).into_iter().map(|(path, bytes)| (name.join(path), bytes)));
        } else {
            files.insert(name, fs::read(entry.path()).unwrap());
        }
    }
    files
}

/// A working directory for `verify`, holding projects and whatever it writes.
pub struct Workspace(TempDir);

impl Workspace {
    pub fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    /// Writes the course's correct project to the folder `name`, and then edits it.
    pub fn project(&self, name: &str, course: Course, edits: &[Edit]) {
        let original = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/courses").join(course.name());
        let sources = self.path(name).join(course.source_folder());
        fs::create_dir_all(&sources).unwrap();
        for (path, bytes) in contents(&original) {
            let path = self.path(name).join(path);
            fs::create_dir_all(path.parent().unwrap()).unwrap();
            fs::write(path, bytes).unwrap();
        }
        edits.iter().for_each(|edit| edit.apply(&sources));
    }

    /// The arguments are split at spaces.
    pub fn command(&self, arguments: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_verify"));
        command.args(arguments.split_whitespace()).current_dir(self.0.path());
        command
    }

    /// Checks a project that is edited so, with few cases. Gives its report, which must go with the exit code.
    #[track_caller]
    pub fn check(&self, course: Course, edits: &[Edit], options: &str, code: i32) -> Value {
        self.project("project", course, edits);
        let cases = if options.contains("--cases") { "" } else { "--cases 300" };
        self.verify(&format!("check project --seed 1 --json {cases} {options}")).exits(code).project()
    }

    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap_or_else(|error| panic!("{name}: {error}"))
    }

    /// Writes the shipped assignment of a course to `assignment.toml`, with these keys in place of its cases.
    pub fn assignment(&self, course: &str, keys: &str) {
        let shipped = self.verify(&format!("assignment {course}")).exits(0).text();
        fs::write(self.path("assignment.toml"), shipped.replace("cases = 2000", keys)).unwrap();
    }

    pub fn verify(&self, arguments: &str) -> Run {
        Run(self.command(arguments).output().unwrap())
    }
}

impl Edit {
    fn apply(self, folder: &Path) {
        let read = |file| fs::read(folder.join(file));
        match self {
            Self::Replace(file, old, new) => {
                let text = String::from_utf8(read(file).unwrap()).unwrap();
                assert!(text.contains(old), "{file} does not hold {old:?}");
                fs::write(folder.join(file), text.replace(old, new))
            }
            Self::ReplaceRest(file, old, new) => {
                let text = String::from_utf8(read(file).unwrap()).unwrap();
                fs::write(folder.join(file), [text.split_once(old).unwrap().0, new].concat())
            }
            Self::Prepend(file, bytes) => fs::write(folder.join(file), [bytes, &read(file).unwrap()].concat()),
            Self::Append(file, text) => {
                fs::write(folder.join(file), [&read(file).unwrap_or_default(), text.as_bytes()].concat())
            }
            Self::Rename(file, name) => fs::rename(folder.join(file), folder.join(name)),
            Self::Remove(file) => fs::remove_file(folder.join(file)),
        }
        .unwrap();
    }
}

/// A finished run of `verify`.
pub struct Run(pub Output);

impl Run {
    /// Both streams.
    pub fn text(&self) -> String {
        String::from_utf8_lossy(&[&self.0.stdout[..], &self.0.stderr].concat()).into_owned()
    }

    #[track_caller]
    pub fn exits(self, code: i32) -> Self {
        assert_eq!(self.0.status.code(), Some(code), "{}", self.text());
        self
    }

    pub fn json(&self) -> Value {
        serde_json::from_slice(&self.0.stdout).unwrap_or_else(|error| panic!("{error}: {}", self.text()))
    }

    /// The report of the first project.
    pub fn project(&self) -> Value {
        self.json()["projects"][0].take()
    }
}

/// The names of a project's properties that have this status, sorted.
pub fn with_status<'a>(project: &'a Value, status: &str) -> Vec<&'a str> {
    let properties = project["properties"].as_array().unwrap().iter().filter(|property| property["status"] == status);
    let mut names: Vec<&str> = properties.map(|property| property["name"].as_str().unwrap()).collect();
    names.sort_unstable();
    names
}

/// One member of each entry of one of a project's lists, as text.
pub fn each<'a>(project: &'a Value, list: &str, member: &str) -> Vec<&'a str> {
    project[list].as_array().unwrap().iter().map(|entry| entry[member].as_str().unwrap()).collect()
}

/// The properties of the marks that a project has lost, sorted.
pub fn marks_lost(project: &Value) -> Vec<&str> {
    let lost = project["marks"].as_array().unwrap().iter().filter(|mark| mark["earned"] == false);
    let mut names: Vec<&str> = lost.map(|mark| mark["properties"][0].as_str().unwrap()).collect();
    names.sort_unstable();
    names
}

/// The names of the rows that a project has lost, in order.
pub fn rows_lost(project: &Value) -> Vec<&str> {
    let lost = project["marks"].as_array().unwrap().iter().filter(|mark| mark["earned"] == false);
    lost.map(|mark| mark["name"].as_str().unwrap()).collect()
}
