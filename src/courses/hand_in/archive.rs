//! Unpacks `.zip` and `.tar.gz` files. Only folders and plain files are made, so nothing can lead out of the target.

use std::fs::{self, File};
use std::io::{self, BufReader, Read};
use std::path::{Path, PathBuf};

use crate::text::{clip, count};

const MOST_ENTRIES: usize = 20_000;
const MOST_BYTES: u64 = 256 << 20;
const TAR_ENDINGS: [&str; 3] = [".tar.gz", ".tgz", ".tar"];

pub(super) fn is_archive(path: &Path) -> bool {
    (has_ending(path, &[".zip"]) || has_ending(path, &TAR_ENDINGS)) && path.is_file()
}

fn has_ending(path: &Path, endings: &[&str]) -> bool {
    endings.iter().any(|ending| path.to_string_lossy().to_lowercase().ends_with(ending))
}

/// Gives a warning for each entry that it leaves out.
pub(super) fn unpack(archive: &Path, target: &Path) -> io::Result<Vec<String>> {
    let (file, mut out) = (BufReader::new(File::open(archive)?), Unpacker::new(target));
    if has_ending(archive, &[".zip"]) {
        let mut zip = zip::ZipArchive::new(file)?;
        for index in 0..zip.len() {
            let entry = zip.by_index(index)?;
            let kind = Entry::of(entry.is_dir(), entry.is_file(), entry.unix_mode().unwrap_or(0));
            let name = String::from_utf8_lossy(entry.name_raw()).into_owned();
            out.add(&name, kind, entry)?;
        }
    } else {
        let bytes: Box<dyn Read> = match has_ending(archive, &[".tar"]) {
            true => Box::new(file),
            false => Box::new(flate2::bufread::MultiGzDecoder::new(file)),
        };
        // This bounds the headers too, and the entries that are left out.
        for entry in tar::Archive::new(bytes.take(2 * MOST_BYTES)).entries()? {
            let entry = entry?;
            let (header, name) = (entry.header(), String::from_utf8_lossy(&entry.path_bytes()).into_owned());
            let (kind, mode) = (header.entry_type(), header.mode().unwrap_or(0));
            if !kind.is_pax_global_extensions() {
                out.add(&name, Entry::of(kind.is_dir(), kind.is_file(), mode), entry)?;
            }
        }
    }
    Ok(out.warnings)
}

/// Copies a folder under the same limits, and with the same entries left out.
pub(super) fn copy(folder: &Path, target: &Path) -> io::Result<Vec<String>> {
    let mut out = Unpacker::new(target);
    let walk = walkdir::WalkDir::new(folder).min_depth(1).sort_by_file_name().into_iter();
    for entry in walk.filter_entry(|entry| entry.file_name() != ".git") {
        let entry = entry?;
        let name = entry.path().strip_prefix(folder).unwrap_or(entry.path()).to_string_lossy();
        match Entry::of(
            entry.file_type().is_dir(),
            entry.file_type().is_file(),
            mode::of(&entry.path().symlink_metadata()?),
        ) {
            file @ Entry::File { .. } => out.add(&name, file, File::open(entry.path())?)?,
            other => out.add(&name, other, io::empty())?,
        }
    }
    Ok(out.warnings)
}

enum Entry {
    Folder,
    File { is_executable: bool },
    Other,
}

impl Entry {
    fn of(is_folder: bool, is_file: bool, mode: u32) -> Self {
        match () {
            () if is_folder => Self::Folder,
            () if is_file => Self::File { is_executable: mode & 0o100 != 0 },
            () => Self::Other,
        }
    }
}

struct Unpacker<'t> {
    target: &'t Path,
    entries: usize,
    bytes: u64,
    warnings: Vec<String>,
}

impl<'t> Unpacker<'t> {
    fn new(target: &'t Path) -> Self {
        Self { target, entries: 0, bytes: 0, warnings: Vec::new() }
    }

    fn add(&mut self, name: &str, entry: Entry, contents: impl Read) -> io::Result<()> {
        self.entries += 1;
        if self.entries > MOST_ENTRIES {
            return Err(io::Error::other(format!("it holds more than {} entries", count(MOST_ENTRIES as u64))));
        }
        match (inner_path(name).map(|path| self.target.join(path)), entry) {
            (None, _) => self.leave_out(name, "its name leads out of the project"),
            (_, Entry::Other) => self.leave_out(name, "it is a link or a special file"),
            (Some(path), Entry::Folder) => fs::create_dir_all(path)?,
            (Some(path), Entry::File { is_executable }) => {
                fs::create_dir_all(path.parent().unwrap_or(self.target))?;
                let mut file = mode::create(&path, is_executable)?;
                self.bytes += io::copy(&mut contents.take(MOST_BYTES + 1 - self.bytes), &mut file)?;
            }
        }
        if self.bytes > MOST_BYTES {
            return Err(io::Error::other(format!("it holds more than {} MiB", MOST_BYTES >> 20)));
        }
        Ok(())
    }

    fn leave_out(&mut self, name: &str, why: &str) {
        const MOST_WARNINGS: usize = 10;
        if self.warnings.len() < MOST_WARNINGS {
            self.warnings.push(format!("{} was passed over: {why}", clip(name, 200)));
        }
    }
}

/// An entry's path, unless it could name something outside. Some Windows programs write backslashes.
fn inner_path(name: &str) -> Option<PathBuf> {
    let parts = || name.split(['/', '\\']).filter(|part| !["", "."].contains(part));
    let escapes =
        name.starts_with(['/', '\\']) || parts().any(|part| part == ".." || cfg!(windows) && part.contains(':'));
    (!escapes).then(|| parts().collect())
}

#[cfg(unix)]
mod mode {
    use std::fs::{File, Metadata};
    use std::os::unix::fs::{MetadataExt, OpenOptionsExt};

    pub fn of(metadata: &Metadata) -> u32 {
        metadata.mode()
    }

    pub fn create(path: &std::path::Path, is_executable: bool) -> std::io::Result<File> {
        File::options()
            .write(true)
            .create(true)
            .truncate(true)
            .mode(if is_executable { 0o755 } else { 0o644 })
            .open(path)
    }
}

#[cfg(not(unix))]
mod mode {
    pub fn of(_: &std::fs::Metadata) -> u32 {
        0
    }

    pub fn create(path: &std::path::Path, _: bool) -> std::io::Result<std::fs::File> {
        std::fs::File::create(path)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn no_name_leads_out() {
        for name in ["../a", "a/../../b", "/a", "\\a", "a\\..\\..\\b"] {
            assert_eq!(inner_path(name), None, "{name}");
        }
        assert_eq!(inner_path("./a\\b//c"), Some(["a", "b", "c"].iter().collect()));
    }

    #[test]
    fn too_many_entries_or_bytes_are_refused() {
        let target = tempfile::tempdir().unwrap();
        let mut full = Unpacker { bytes: MOST_BYTES - 5, ..Unpacker::new(target.path()) };
        let error = full.add("big", Entry::File { is_executable: false }, io::repeat(0)).unwrap_err();
        assert!(error.to_string().contains("256 MiB") && target.path().join("big").metadata().unwrap().len() == 6);
        let mut crowded = Unpacker { entries: MOST_ENTRIES, ..Unpacker::new(target.path()) };
        assert!(crowded.add("one", Entry::Folder, io::empty()).unwrap_err().to_string().contains("20,000 entries"));
    }
}
