//! Short names for the projects of a class.

use std::path::{Path, PathBuf};

use crate::text::clip;

#[derive(Clone)]
pub(crate) struct Name {
    /// Its path, less what all the paths have in common at either end.
    pub label: String,
    /// Fit for a file, and unlike any other even where case is ignored.
    pub file: String,
}

impl Name {
    pub fn all(paths: &[PathBuf]) -> Vec<Self> {
        let parts = |path: &PathBuf| -> Vec<String> {
            let path = if path.file_name().is_some() { path.clone() } else { path.canonicalize().unwrap_or_default() };
            path.iter().map(|part| part.to_string_lossy().into_owned()).collect()
        };
        let mut all: Vec<Vec<String>> = paths.iter().map(parts).collect();
        while all.iter().all(|parts| parts.len() > 1 && parts.first() == all[0].first()) {
            all.iter_mut().for_each(|parts| drop(parts.remove(0)));
        }
        while all.iter().all(|parts| parts.len() > 1 && parts.last() == all[0].last()) {
            all.iter_mut().for_each(|parts| drop(parts.pop()));
        }
        let mut taken = std::collections::BTreeSet::new();
        let name = |parts: Vec<String>| {
            let label = Path::new("").join(parts.iter().collect::<PathBuf>()).to_string_lossy().into_owned();
            let plain = clip(&label, 50).replace(|c: char| !c.is_alphanumeric() && !"_.".contains(c), "-");
            let plain = Some(plain.trim_matches(['.', '-'])).filter(|plain| !plain.is_empty()).unwrap_or("project");
            let mut files = std::iter::once(plain.to_owned()).chain((2..).map(|number| format!("{plain}-{number}")));
            Self { file: files.find(|file| taken.insert(file.to_lowercase())).unwrap_or_default(), label }
        };
        all.into_iter().map(name).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn files(paths: &[&str]) -> Vec<String> {
        Name::all(&paths.iter().map(PathBuf::from).collect::<Vec<_>>()).into_iter().map(|name| name.file).collect()
    }

    #[test]
    fn what_is_common_goes_and_no_two_files_are_alike() {
        assert_eq!(files(&["class/ann/hw", "class/late/bob/hw"]), ["ann", "late-bob"]);
        assert_eq!(files(&["class/ann/hw"]), ["hw"]);
        assert_eq!(files(&["a b", "A-b", "../<x>", "..."]), ["a-b", "A-b-2", "x", "project"]);
    }
}
