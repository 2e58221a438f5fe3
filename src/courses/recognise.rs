//! Finds the course project at a path.

use std::path::{Path, PathBuf};

use super::hand_in::HandIn;
use super::{CourseError, Layout, Project, haskell, ocaml, source};
use crate::property::Language;

/// An archive may hold one more, as when a site packs up what was uploaded.
const DEEPEST_ARCHIVE: usize = 2;
/// A file or two with a course's names may be about something else, unless they hold one of the course's own words.
const IMP_WORDS: &[&str] = &["iexec", "LOADI", "aval", "bval", "acomp", "acompile", "ccomp"];
const WHILE_WORDS: &[&str] = &["eval_stmt", "ASSIGN", "Fetch", "Noop", "trans"];
const SM_WORDS: &[&str] = &["BINOP"];

/// What an assignment says of the project to look for.
#[derive(Clone, Copy, Default)]
pub(crate) struct Wanted<'a> {
    pub course: Option<&'static Language>,
    /// The folder to prefer, if there are several projects.
    pub sources: Option<&'a Path>,
}

/// A project, with the files by which it was recognised.
struct Candidate {
    project: Project,
    files: Vec<PathBuf>,
}

/// The project in a folder or an archive or a few folders below it, or the project that a source file belongs to.
pub(crate) fn recognise(path: &Path, wanted: Wanted<'_>) -> Result<Project, CourseError> {
    let hand_in = HandIn::at(path)?;
    let mut found = wanted.candidates(&hand_in, DEEPEST_ARCHIVE)?;
    if found.iter().any(|candidate| !candidate.is_lone()) {
        found.retain(|candidate| !candidate.is_lone());
    }
    if found.iter().any(|candidate| wanted.prefers(candidate)) {
        found.retain(|candidate| wanted.prefers(candidate));
    }
    let passed_over = hand_in.closed_folders();
    match &found[..] {
        [] if !passed_over.is_empty() => Err(CourseError::Closed { path: path.into(), why: passed_over }),
        [] => {
            let why = [hand_in.warnings, wanted.course.iter().map(|it| format!("the course is {}", it.name)).collect()];
            Err(CourseError::NotRecognised { path: path.into(), remarks: why.concat() })
        }
        [first, others @ ..] if others.iter().all(|other| other.texts() == first.texts()) => {
            let mut project = first.project.clone();
            project.hand_in.warnings.extend(passed_over);
            Ok(project)
        }
        _ => Err(CourseError::Unclear { path: path.into(), choices: found.iter().map(|it| it.name(&found)).collect() }),
    }
}

impl Candidate {
    fn folder(&self) -> &Path {
        source::folder_of(&self.files[0])
    }

    /// A lone `Compiler.hs` or `m.ml` is a project only if there is nothing better.
    fn is_lone(&self) -> bool {
        self.files.len() == 1 && !matches!(self.project.layout, Layout::B { .. })
    }

    fn texts(&self) -> Vec<Option<String>> {
        self.files.iter().map(|file| source::read(file).ok()).collect()
    }

    /// A path that stands for this one alone.
    fn name(&self, all: &[Self]) -> PathBuf {
        let is_alone = all.iter().filter(|other| other.folder().starts_with(self.folder())).count() == 1;
        self.project.hand_in.named(if is_alone { self.folder() } else { &self.files[0] }).into()
    }
}

impl Wanted<'_> {
    fn prefers(self, candidate: &Candidate) -> bool {
        let inner = candidate.folder().strip_prefix(&candidate.project.root).unwrap_or(candidate.folder());
        self.sources.is_some_and(|folder| inner.ends_with(folder) || Path::new(".").join(inner) == folder)
    }

    /// Files with a prefix count where plain ones are missing, and archives where there is nothing else.
    fn candidates(self, hand_in: &HandIn, archives_to_open: usize) -> Result<Vec<Candidate>, CourseError> {
        let mut found = self.plain_candidates(hand_in);
        let has_none = found.is_empty();
        for files in hand_in.prefixed() {
            let is_beside = |candidate: &Candidate| candidate.folder() == source::folder_of(&files[0]);
            if has_none || found.iter().any(is_beside) {
                found.retain(|candidate| !is_beside(candidate));
                found.extend(self.plain_candidates(&hand_in.strip_prefixes(&files)?));
            }
        }
        let has_none = found.is_empty();
        for archive in hand_in.archives() {
            if has_none && archives_to_open > 0 {
                found.extend(self.candidates(&hand_in.unpack(&archive)?, archives_to_open - 1)?);
            } else {
                let warning = format!("{} was not opened, as there are sources beside it", hand_in.named(&archive));
                found.iter_mut().for_each(|candidate| candidate.project.hand_in.warnings.push(warning.clone()));
            }
        }
        Ok(found)
    }

    fn plain_candidates(self, hand_in: &HandIn) -> Vec<Candidate> {
        let path = &hand_in.path;
        let (root, layouts) = if path.is_dir() {
            let folders = hand_in.walk().flatten().filter(|entry| entry.depth() == 0 || entry.file_type().is_dir());
            let mut folders: Vec<PathBuf> = folders.map(walkdir::DirEntry::into_path).collect();
            folders.sort_by_key(|folder| folder.components().count());
            (path.as_path(), folders.iter().flat_map(|folder| by_file_names(folder).chain(b_files(folder))).collect())
        } else {
            (source::folder_of(path), Vec::from_iter(layout_of_file(path)))
        };
        let is_wanted = |(layout, _): &(Layout, _)| self.course.is_none_or(|lang| layout.is_of(lang));
        let candidate = |(layout, files)| Candidate {
            project: Project { root: root.into(), layout, stage: self.course, hand_in: hand_in.clone() },
            files,
        };
        layouts.into_iter().filter(is_wanted).map(candidate).collect()
    }
}

/// The projects that a folder holds by the names of its files, each with those files.
fn by_file_names(folder: &Path) -> impl Iterator<Item = (Layout, Vec<PathBuf>)> {
    let courses = [
        (Layout::Imp { folder: folder.into() }, haskell::part_files(folder), IMP_WORDS),
        (Layout::While { folder: folder.into() }, ocaml::while_course::part_files(folder), WHILE_WORDS),
        (Layout::Sm { folder: folder.into() }, ocaml::sm::part_files(folder), SM_WORDS),
    ];
    let is_project =
        |(_, files, words): &(Layout, Vec<PathBuf>, &[&str])| files.len() >= 3 || source::any_holds(files, words);
    courses.into_iter().filter(is_project).map(|(layout, files, _)| (layout, files))
}

fn layout_of_file(file: &Path) -> Option<(Layout, Vec<PathBuf>)> {
    let is_among = |files: &[PathBuf]| files.iter().any(|other| other.file_name() == file.file_name());
    by_file_names(source::folder_of(file)).find(|(_, files)| is_among(files)).or_else(|| b_file(file.into()))
}

fn b_file(file: PathBuf) -> Option<(Layout, Vec<PathBuf>)> {
    ocaml::b::is_project(&file).then(|| (Layout::B { file: file.clone() }, vec![file]))
}

/// Beside a `b.ml`, other interpreters are taken for its drafts.
fn b_files(folder: &Path) -> Vec<(Layout, Vec<PathBuf>)> {
    match source::find(folder, "b.ml").and_then(b_file) {
        Some(project) => vec![project],
        None => source::files_in(folder).into_iter().filter_map(b_file).collect(),
    }
}

#[cfg(test)]
mod tests {
    use std::fs;

    use super::*;

    fn tree(files: &[&str]) -> tempfile::TempDir {
        let root = tempfile::tempdir().unwrap();
        for file in files {
            let path = root.path().join(file);
            fs::create_dir_all(path.parent().unwrap()).unwrap();
            let is_b = file.ends_with("b.ml") || file.contains("solution");
            let text = if is_b { "type exp = LETF let runb e = e" } else { "iexec Fetch" };
            fs::write(path, format!("{text} (* {} *)", file.replace("copy/", ""))).unwrap();
        }
        root
    }

    fn recognise(path: &Path) -> Result<Project, CourseError> {
        super::recognise(path, Wanted::default())
    }

    #[test]
    fn build_folders_and_lone_files_do_not_hide_a_project() {
        let root = tree(&["Compiler.hs", "a/src/Machine.hs", "a/src/interpreter.hs", "_build/b.ml", ".git/b.ml"]);
        let project = recognise(root.path()).unwrap();
        assert_eq!(project.layout, Layout::Imp { folder: root.path().join("a/src") });
    }

    #[test]
    fn a_file_that_only_has_a_course_s_name_is_no_project() {
        let root = tree(&[]);
        for file in ["m.ml", "Compiler.hs", "Language.ml", "SM.ml"] {
            fs::write(root.path().join(file), "let transpose x = x").unwrap();
        }
        assert!(matches!(recognise(root.path()), Err(CourseError::NotRecognised { .. })));
    }

    #[test]
    fn a_file_stands_for_its_project() {
        let root = tree(&["m.ml", "while.ml", "solution.ml", "notes.ml"]);
        assert_eq!(recognise(&root.path().join("m.ml")).unwrap().lang(), "while");
        assert_eq!(recognise(&root.path().join("solution.ml")).unwrap().lang(), "b");
        assert!(matches!(recognise(&root.path().join("notes.ml")), Err(CourseError::NotRecognised { .. })));
    }

    #[test]
    fn projects_that_differ_are_named_unless_the_assignment_chooses() {
        assert!(recognise(tree(&["b.ml", "solution.ml", "copy/b.ml"]).path()).is_ok());
        let root = tree(&["b.ml", "src/b.ml", "hw3/m.ml", "hw3/while.ml"]);
        let Err(CourseError::Unclear { choices, .. }) = recognise(root.path()) else { panic!() };
        assert_eq!(choices, ["b.ml", "hw3", "src"].map(|name| root.path().join(name)));
        let chosen = |course, sources| {
            let wanted = Wanted { course: crate::languages::named(course).ok(), sources: Some(Path::new(sources)) };
            super::recognise(root.path(), wanted).unwrap().layout
        };
        assert_eq!(chosen("while", "src"), Layout::While { folder: root.path().join("hw3") });
        assert_eq!(chosen("b", "src"), Layout::B { file: root.path().join("src/b.ml") });
        assert_eq!(chosen("b", "."), Layout::B { file: root.path().join("b.ml") });
    }

    #[test]
    fn a_prefix_is_dropped_and_two_students_are_kept_apart() {
        let root = tree(&["ann_1_Compiler.hs", "ann_2_Machine.hs", "ann_3_My_Util.hs", "bob_4_Compiler.hs"]);
        assert!(matches!(recognise(root.path()), Err(CourseError::Unclear { choices, .. }) if choices.len() == 2));
        let project = recognise(&root.path().join("ann_1_Compiler.hs")).unwrap();
        let names = ["Compiler.hs", "Machine.hs", "My_Util.hs"];
        assert_eq!(source::files_in(&project.root), names.map(|name| project.root.join(name)));
        assert!(source::read(&project.root.join("Compiler.hs")).unwrap().contains("ann_1"));
    }

    #[test]
    #[cfg(unix)]
    fn a_link_is_not_followed_and_that_is_said() {
        let (root, elsewhere) = (tree(&[]), tree(&["b.ml"]));
        std::os::unix::fs::symlink(elsewhere.path(), root.path().join("hw")).unwrap();
        assert!(recognise(root.path()).err().unwrap().to_string().contains("hw was passed over: it is a link"));
        assert!(recognise(&root.path().join("hw")).is_ok());
    }
}
