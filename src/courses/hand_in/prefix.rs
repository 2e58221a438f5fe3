//! Source files whose names have a prefix, as in `name_123_Compiler.hs`.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};

use crate::courses::{CourseError, source};

const COURSE_FILES: [&str; 10] = [
    "Compiler.hs",
    "Interpreter.hs",
    "Machine.hs",
    "translation.ml",
    "while.ml",
    "m.ml",
    "Language.ml",
    "Syntax.ml",
    "SM.ml",
    "X86.ml",
];
const SOURCE_ENDINGS: [&str; 5] = ["hs", "lhs", "cabal", "ml", "mli"];
const SEPARATORS: [char; 3] = ['_', '-', ' '];

/// The words before a course's own file name, if the folder has no file of that plain name.
pub(super) fn of(file: &Path) -> Option<Vec<&str>> {
    let name = file.file_name()?.to_str().filter(|name| !name.starts_with('.'))?;
    let (prefix, plain) = name.rsplit_once(SEPARATORS)?;
    let is_course_file = COURSE_FILES.iter().any(|known| known.eq_ignore_ascii_case(plain));
    (is_course_file && source::find(source::folder_of(file), plain).is_none())
        .then(|| prefix.split(SEPARATORS).collect())
}

/// Copies the sources beside the `prefixed` files to `target`, under their plain names. Gives a warning that says so.
pub(super) fn strip(prefixed: &[PathBuf], target: &Path) -> Result<String, CourseError> {
    let folder = source::folder_of(&prefixed[0]);
    let prefixes: Vec<Vec<&str>> = prefixed.iter().filter_map(|file| of(file)).collect();
    // Only the first word is the same in each: a site may number every upload.
    let plain_name = |file: &Path| {
        let name = file.file_name()?.to_str()?;
        let own = of(file);
        match prefixes.iter().find(|prefix| name.split(SEPARATORS).next() == prefix.first().copied()) {
            Some(prefix) => Some(name.splitn(own.as_ref().unwrap_or(prefix).len() + 1, SEPARATORS).last()?.to_owned()),
            None => own.is_none().then(|| name.to_owned()),
        }
    };
    let mut chosen: BTreeMap<String, Vec<PathBuf>> = BTreeMap::new();
    for file in source::files_in(folder) {
        let is_source = file.extension().is_some_and(|ending| SOURCE_ENDINGS.iter().any(|known| ending == *known));
        if let Some(name) = plain_name(&file).filter(|_| is_source) {
            chosen.entry(name).or_default().push(file);
        }
    }
    if let Some(rivals) = chosen.values().find(|files| files.len() > 1) {
        return Err(CourseError::Unclear { path: folder.into(), choices: rivals.clone() });
    }
    let mut renamed = Vec::new();
    for (name, files) in &chosen {
        fs::copy(&files[0], target.join(name)).map_err(|error| CourseError::io("copy", files[0].display(), error))?;
        let given = files[0].file_name().unwrap_or_default().to_string_lossy();
        renamed.extend((given != **name).then(|| format!("{given} as {name}")));
    }
    Ok(format!("files were taken without their prefix: {}", renamed.join(", ")))
}
