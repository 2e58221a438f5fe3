//! A correct project, the bugs that can be planted in it, and the copies that have some of them.

use std::fs;
use std::path::{Path, PathBuf};

use serde::Deserialize;

use crate::project::contents;

/// The most bugs in one copy.
const MOST_BUGS: usize = 4;

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Bug {
    pub name: String,
    pub file: String,
    /// A text that the file has once, and its replacement, which has as many lines.
    old: String,
    new: String,
    /// The first and last line of the clause or the helper that holds it. A clause that is removed has none.
    pub lines: Option<[u64; 2]>,
}

impl Bug {
    pub fn is_at(&self, file: &str, line: u64) -> bool {
        self.file == file && self.lines.is_some_and(|[first, last]| (first..=last).contains(&line))
    }
}

pub struct Original {
    pub name: String,
    folder: PathBuf,
    bugs: Vec<Bug>,
}

impl Original {
    /// Those of one set, by name.
    pub fn all(set: &str) -> Vec<Self> {
        let set = Path::new(env!("CARGO_MANIFEST_DIR")).join("benches/planted").join(set);
        let mut folders: Vec<_> = fs::read_dir(set).unwrap().map(|entry| entry.unwrap().path()).collect();
        folders.sort();
        folders.into_iter().map(Self::read).collect()
    }

    fn read(folder: PathBuf) -> Self {
        #[derive(Deserialize)]
        struct List {
            bug: Vec<Bug>,
        }
        let path = folder.join("bugs.toml");
        let list: List = toml::from_str(&fs::read_to_string(&path).unwrap())
            .unwrap_or_else(|error| panic!("{}: {error}", path.display()));
        Self { name: folder.file_name().unwrap().to_string_lossy().into_owned(), folder, bugs: list.bug }
    }

    /// Deals the bugs out to copies that have one, two, three and four of them in turn, so that each is used as often.
    pub fn deal(&self, seed: u64) -> Vec<Vec<&Bug>> {
        let mut left: Vec<&Bug> = self.bugs.iter().collect();
        fastrand::Rng::with_seed(seed).shuffle(&mut left);
        let counts = (1..=MOST_BUGS).cycle().skip(seed as usize % MOST_BUGS);
        counts.map_while(|count| (!left.is_empty()).then(|| left.split_off(left.len().saturating_sub(count)))).collect()
    }

    /// Writes the project to the folder `copy`, with these `bugs`.
    pub fn plant(&self, bugs: &[&Bug], copy: &Path) {
        let mut files = contents(&self.folder);
        for Bug { name, file, old, new, .. } in bugs {
            let bytes = files.get_mut(Path::new(file)).unwrap_or_else(|| panic!("{name}: there is no {file}"));
            let text = String::from_utf8_lossy(bytes);
            assert_eq!(text.matches(old).count(), 1, "{name}: {file} must have its old text once");
            assert_eq!(old.matches('\n').count(), new.matches('\n').count(), "{name} moves lines");
            *bytes = text.replace(old, new).into_bytes();
        }
        for (path, bytes) in files {
            fs::create_dir_all(copy.join(&path).parent().unwrap()).unwrap();
            fs::write(copy.join(path), bytes).unwrap();
        }
    }
}
