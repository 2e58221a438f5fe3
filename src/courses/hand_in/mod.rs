//! What a student handed in, as a plain folder: unpacked, and with plain file names.

mod archive;
mod prefix;
mod setup;

use std::path::{Path, PathBuf};
use std::sync::Arc;

use tempfile::TempDir;
use walkdir::{DirEntry, WalkDir};

use super::{CourseError, source};

const DEEPEST_FOLDER: usize = 6;
const SKIPPED_FOLDERS: [&str; 7] = ["dist-newstyle", "dist", "_build", "_opam", "__MACOSX", "node_modules", "target"];

#[derive(Clone, Debug)]
pub(crate) struct HandIn {
    /// Where its files are now.
    pub path: PathBuf,
    /// What to call that place.
    name: PathBuf,
    pub warnings: Vec<String>,
    /// Keeps a temporary copy for as long as it is needed.
    _copy: Option<Arc<TempDir>>,
}

fn is_searched(entry: &DirEntry) -> bool {
    let name = entry.file_name().to_string_lossy();
    entry.depth() == 0 || !(name.starts_with('.') || SKIPPED_FOLDERS.contains(&&*name))
}

impl HandIn {
    pub fn at(path: &Path) -> Result<Self, CourseError> {
        let unreadable = |error| CourseError::io("read", path.display(), error);
        if path.metadata().map_err(unreadable)?.is_dir() {
            path.read_dir().map_err(unreadable)?;
        }
        let given = Self { path: path.into(), name: path.into(), warnings: Vec::new(), _copy: None };
        match () {
            () if archive::is_archive(path) => given.unpack(path),
            () if path.is_file() && prefix::of(path).is_some() => given.strip_prefixes(&[path.into()]),
            () => Ok(given),
        }
    }

    /// Its files and folders, but for those that never hold sources.
    pub(super) fn walk(&self) -> impl Iterator<Item = Result<DirEntry, walkdir::Error>> + use<> {
        WalkDir::new(&self.path).max_depth(DEEPEST_FOLDER + 1).sort_by_file_name().into_iter().filter_entry(is_searched)
    }

    fn files(&self) -> impl Iterator<Item = PathBuf> + use<> {
        self.walk().flatten().filter(|entry| entry.depth() > 0 && entry.file_type().is_file()).map(DirEntry::into_path)
    }

    pub(super) fn archives(&self) -> Vec<PathBuf> {
        self.files().filter(|file| archive::is_archive(file)).collect()
    }

    /// The files that would be a course's but for a prefix, folder by folder.
    pub(super) fn prefixed(&self) -> Vec<Vec<PathBuf>> {
        let mut files: Vec<PathBuf> = self.files().filter(|file| prefix::of(file).is_some()).collect();
        files.sort_by(|a, b| a.parent().cmp(&b.parent()));
        files.chunk_by(|a, b| a.parent() == b.parent()).map(<[_]>::to_vec).collect()
    }

    /// Why each folder that may hold sources could not be looked into.
    pub(super) fn closed_folders(&self) -> Vec<String> {
        let why = |entry: Result<DirEntry, walkdir::Error>| match entry {
            Err(error) => Some((error.path()?.to_owned(), format!("it cannot be read: {}", error.io_error()?))),
            Ok(entry) => (entry.depth() > 0 && entry.path_is_symlink() && entry.path().is_dir())
                .then(|| (entry.into_path(), "it is a link; to check what it leads to, give it as a path".to_owned())),
        };
        self.walk().filter_map(why).map(|(path, why)| format!("{} was passed over: {why}", path.display())).collect()
    }

    /// The contents of one of its archives.
    pub(super) fn unpack(&self, file: &Path) -> Result<Self, CourseError> {
        self.derive(file, |target| {
            archive::unpack(file, target).map_err(|error| CourseError::io("unpack", self.named(file), error))
        })
    }

    pub(super) fn strip_prefixes(&self, files: &[PathBuf]) -> Result<Self, CourseError> {
        self.derive(source::folder_of(&files[0]), |target| Ok(vec![prefix::strip(files, target)?]))
    }

    /// A copy that may be built in. If all that it holds is one archive, or one folder that is not `expected`, that
    /// is opened.
    pub fn working_copy(&self, expected: impl Fn(&str) -> bool) -> Result<Self, CourseError> {
        let mut copy = self.derive(&self.path, |target| {
            let copied = match self.path.file_name().filter(|_| self.path.is_file()) {
                Some(name) => std::fs::copy(&self.path, target.join(name)).map(|_| Vec::new()),
                None => archive::copy(&self.path, target),
            };
            copied.map_err(|error| CourseError::io("copy", self.name.display(), error))
        })?;
        let mut has_unpacked = false;
        loop {
            match &copy.walk().flatten().filter(|entry| entry.depth() == 1).collect::<Vec<_>>()[..] {
                [only] if !has_unpacked && archive::is_archive(only.path()) => {
                    (copy, has_unpacked) = (copy.unpack(only.path())?, true);
                }
                [only] if only.file_type().is_dir() && !expected(&only.file_name().to_string_lossy()) => {
                    copy.path.push(only.file_name());
                    copy.name.push(only.file_name());
                }
                _ => return Ok(copy),
            }
        }
    }

    /// A new hand-in that stands for `origin`. `fill` writes its files and gives its warnings.
    fn derive(
        &self,
        origin: &Path,
        fill: impl FnOnce(&Path) -> Result<Vec<String>, CourseError>,
    ) -> Result<Self, CourseError> {
        let folder = tempfile::Builder::new().prefix("whilecheck-").tempdir();
        let folder = folder.map_err(|error| CourseError::io("create", "a temporary folder", error))?;
        let warnings = [self.warnings.clone(), fill(folder.path())?].concat();
        Ok(Self { path: folder.path().into(), name: self.named(origin).into(), warnings, _copy: Some(folder.into()) })
    }

    pub(super) fn named(&self, path: &Path) -> String {
        self.with_real_paths(&path.to_string_lossy())
    }

    /// A message that names the hand-in in place of its temporary copy.
    pub fn with_real_paths(&self, message: &str) -> String {
        message.replace(&*self.path.to_string_lossy(), &self.name.to_string_lossy())
    }
}
