//! Finds and reads source files, whatever editor and system they came from.

use std::fs::{self, File};
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use super::CourseError;

/// Far more than any coursework, and little enough to hold in memory.
const LARGEST_SOURCE: u64 = 16 << 20;

/// The text of a source file, with Unix line ends and no byte order mark.
pub(super) fn read(path: &Path) -> Result<String, CourseError> {
    let mut bytes = Vec::new();
    File::open(path)
        .and_then(|file| file.take(LARGEST_SOURCE + 1).read_to_end(&mut bytes))
        .and_then(|size| if size as u64 > LARGEST_SOURCE { Err(io::Error::other("it is over 16 MB")) } else { Ok(()) })
        .map_err(|error| CourseError::io("read", path.display(), error))?;
    Ok(decode(&bytes).trim_start_matches('\u{feff}').replace("\r\n", "\n").replace('\r', "\n"))
}

fn decode(bytes: &[u8]) -> String {
    let utf16 = |unit: fn([u8; 2]) -> u16| {
        String::from_utf16_lossy(&bytes.chunks_exact(2).map(|pair| unit([pair[0], pair[1]])).collect::<Vec<_>>())
    };
    match bytes {
        [0xff, 0xfe, ..] => utf16(u16::from_le_bytes),
        [0xfe, 0xff, ..] => utf16(u16::from_be_bytes),
        // Unlike U+FFFD, an underscore fits in an OCaml character and cannot turn Haskell's `--` into an operator.
        _ => bytes.utf8_chunks().map(|chunk| chunk.valid().to_owned() + &"_".repeat(chunk.invalid().len())).collect(),
    }
}

/// The file of this name in a folder. Case is a last resort, as projects come from systems that ignore it.
pub(super) fn find(folder: &Path, name: &str) -> Option<PathBuf> {
    let exact = folder.join(name);
    if exact.is_file() {
        return Some(exact);
    }
    let entries = fs::read_dir(folder).ok()?.flatten();
    entries.filter(|entry| entry.file_name().eq_ignore_ascii_case(name)).map(|e| e.path()).filter(|p| p.is_file()).min()
}

/// The files of a folder that are not hidden, in order.
pub(super) fn files_in(folder: &Path) -> Vec<PathBuf> {
    let entries = fs::read_dir(folder).into_iter().flatten().flatten();
    let shown = entries.filter(|entry| !entry.file_name().as_encoded_bytes().starts_with(b"."));
    let mut files: Vec<PathBuf> = shown.map(|entry| entry.path()).filter(|path| path.is_file()).collect();
    files.sort();
    files
}

/// The folder that holds a file, even if the path is a bare name.
pub(super) fn folder_of(file: &Path) -> &Path {
    file.parent().filter(|parent| !parent.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

/// A file as it is named from the project's folder, in reports that may be read on another machine.
pub(super) fn relative(root: &Path, file: &Path) -> String {
    let [root, file] = [root, file].map(|path| std::path::absolute(path).unwrap_or_else(|_| path.to_owned()));
    let (climbs, inside) =
        root.ancestors().enumerate().find_map(|(up, top)| Some((up, file.strip_prefix(top).ok()?))).unzip();
    "../".repeat(climbs.unwrap_or(0)) + &inside.unwrap_or(&file).to_string_lossy()
}

/// Whether any of the files holds any of the words. One that cannot be read is better explained by the build.
pub(super) fn any_holds(files: &[PathBuf], words: &[&str]) -> bool {
    files.iter().any(|file| read(file).map_or(true, |text| words.iter().any(|word| mentions(&text, word))))
}

/// Whether a line of a driver holds this name, and not merely a longer one that starts with it.
pub(super) fn mentions(line: &str, name: &str) -> bool {
    line.match_indices(name).any(|(at, _)| !line[at + name.len()..].starts_with(|c: char| c.is_ascii_alphanumeric()))
}

/// A driver's text without the lines that mention any of these names.
pub(super) fn without_lines(text: &str, names: &[String]) -> String {
    text.split_inclusive('\n').filter(|line| !names.iter().any(|name| mentions(line, name))).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn read_back(bytes: &[u8]) -> String {
        let file = tempfile::NamedTempFile::new().unwrap();
        fs::write(file.path(), bytes).unwrap();
        read(file.path()).unwrap()
    }

    #[test]
    fn encodings_and_line_ends_are_made_plain() {
        assert_eq!(read_back(b"\xef\xbb\xbfa\r\nb\rc"), "a\nb\nc");
        assert_eq!(read_back(b"--\xb0\xa1 x"), "--__ x");
        assert_eq!(read_back(b"\xff\xfea\0\r\0\n\0"), "a\n");
    }

    #[test]
    fn only_lines_with_the_whole_name_are_left_out() {
        assert_eq!(without_lines("User.JMP n\nUser.JMPGE n\n", &["User.JMP".into()]), "User.JMPGE n\n");
    }
}
