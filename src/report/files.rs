//! Files on disk: whole or not there at all. Counterexample files are read and written here.

use std::fs;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};
use serde_json::value::RawValue;
use sha2::{Digest, Sha256};

use super::{Counterexample, FORMAT};
use crate::notation::json::Document;
use crate::notation::{Parsed, decode};
use crate::property::{Kind, Property};
use crate::subject::{Subject, Subjects};
use crate::term::{Case, Term};

/// All that `save` writes.
#[rustfmt::skip]
const SAVED_MEMBERS: [&str; 12] = [
    "format", "property", "case", "kind", "program", "expected", "actual", "outcomes", "reproduction", "seed", "index",
    "found_with",
];
/// Added to the length of any code, it still fits in 64 bits.
const LARGEST_OFFSET: i64 = 1 << 62;

pub(crate) fn pretty(value: &impl Serialize) -> String {
    serde_json::to_string_pretty(value).expect("reports have only strings as keys") + "\n"
}

pub(crate) fn make_folder(folder: &Path) -> Result<(), String> {
    fs::create_dir_all(folder).map_err(|error| format!("cannot make the folder {}: {error}", folder.display()))
}

/// Makes the folder, and finds out now, and not after the work, whether a file can be written in it.
#[cfg(feature = "cli")]
pub(crate) fn try_folder(folder: &Path) -> Result<(), String> {
    make_folder(folder)?;
    let written = tempfile::tempfile_in(folder).and_then(|mut file| file.write_all(b"\n"));
    written.map_err(|error| format!("cannot write in {}: {error}", folder.display()))
}

/// Replaces `path` in one step, so that no reader, crash or full disk ever leaves a part of a file.
pub(crate) fn write(path: &Path, contents: &str) -> Result<(), String> {
    write_with(path, &|out| out.write_all(contents.as_bytes()))
}

/// Writes all of a file, each time that it is called.
pub(crate) type Contents<'c> = &'c dyn Fn(&mut dyn Write) -> io::Result<()>;

/// As `write`, for a file that is too long to hold in memory.
pub(crate) fn write_with(path: &Path, contents: Contents<'_>) -> Result<(), String> {
    let folder = path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
    make_folder(folder)?;
    let staged = tempfile::Builder::new()
        .prefix(".")
        .suffix(".tmp")
        .make_in(folder, |name| create_whole(folder, name, contents));
    staged
        .and_then(|staged| staged.persist(path).map_err(|error| error.error))
        .map_err(|error| format!("cannot write {}: {error}", path.display()))
}

/// Moves what an unfinished run left at `path` into a new folder beside it, and gives the warning that says so.
pub(crate) fn set_aside(path: &Path) -> Result<String, String> {
    let folders = (1..).map(|number| path.with_file_name(format!("unfinished-{number}")));
    let folder = folders.into_iter().find(|folder| folder.symlink_metadata().is_err()).unwrap_or_default();
    make_folder(&folder)?;
    fs::rename(path, folder.join(path.file_name().unwrap_or_default()))
        .map_err(|error| format!("cannot move {}: {error}", path.display()))?;
    Ok(format!(
        "warning: {} is of an unfinished run, and was set aside. To carry that run on, give --resume --out {}",
        path.display(),
        folder.display()
    ))
}

/// Creates `name`. Where the system can, the file gets its name only once it is whole.
fn create_whole(folder: &Path, name: &Path, contents: Contents<'_>) -> io::Result<()> {
    let fill = |file: &fs::File| {
        let mut out = io::BufWriter::new(file);
        contents(&mut out).and_then(|()| out.flush()).and_then(|()| file.sync_all())
    };
    #[cfg(target_os = "linux")]
    {
        use std::os::fd::AsRawFd;

        use rustix::fs::{AtFlags, CWD, Mode, OFlags};
        if let Ok(unnamed) =
            rustix::fs::open(folder, OFlags::TMPFILE | OFlags::WRONLY | OFlags::CLOEXEC, Mode::from_raw_mode(0o666))
        {
            let file = fs::File::from(unnamed);
            fill(&file)?;
            if rustix::fs::linkat(
                CWD,
                format!("/proc/self/fd/{}", file.as_raw_fd()),
                CWD,
                name,
                AtFlags::SYMLINK_FOLLOW,
            )
            .is_ok()
            {
                return Ok(());
            }
        }
    }
    let _ = folder;
    fill(&fs::File::create_new(name)?).inspect_err(|_| _ = fs::remove_file(name))
}

/// Saves a counterexample under a name made from its case, unless that file is there already.
pub(crate) fn save(folder: &Path, counterexample: &mut Counterexample) -> Result<(), String> {
    #[derive(Serialize)]
    struct Saved<'a> {
        format: u64,
        property: &'a str,
        case: &'a RawValue,
        kind: Kind,
        program: &'a str,
        expected: &'a RawValue,
        actual: Option<&'a RawValue>,
        outcomes: Vec<String>,
        #[serde(skip_serializing_if = "<[_]>::is_empty")]
        reproduction: &'a [(String, String)],
        seed: Option<u64>,
        index: Option<u64>,
        /// For people to read. Replay takes its subject from its own command line.
        found_with: &'a [String],
    }
    let found = &*counterexample;
    let hash = Sha256::digest(format!("{}\n{}", found.property, found.case));
    let path = folder.join(format!("{}-{}.json", found.property.replace('/', "-"), &format!("{hash:x}")[..12]));
    let saved = Saved {
        format: FORMAT,
        property: &found.property,
        case: &found.case,
        kind: found.kind,
        program: &found.program,
        expected: &found.expected,
        actual: found.actual.as_deref(),
        outcomes: found.outcomes.iter().map(|(side, outcome)| format!("{side}: {outcome}")).collect(),
        reproduction: &found.reproduction,
        seed: found.seed,
        index: found.index,
        found_with: &found.subject,
    };
    if !fs::read_to_string(&path)
        .is_ok_and(|old| old.contains(found.case.get()) && serde_json::from_str::<&RawValue>(&old).is_ok())
    {
        write(&path, &pretty(&saved))?;
    }
    found.files.iter().try_for_each(|(extension, text)| write(&path.with_extension(extension), text))?;
    counterexample.saved_as(&path);
    Ok(())
}

/// `path` if it is a file; if it is a folder, the `.json` files under it, in order.
pub(crate) fn saved_cases(path: &Path) -> Vec<Result<PathBuf, String>> {
    let hidden =
        |entry: &walkdir::DirEntry| entry.depth() > 0 && entry.file_name().as_encoded_bytes().starts_with(b".");
    let entries = walkdir::WalkDir::new(path)
        .follow_links(true)
        .sort_by_file_name()
        .into_iter()
        .filter_entry(|entry| !hidden(entry));
    let wanted = |entry: &walkdir::DirEntry| match entry.depth() {
        0 => !entry.file_type().is_dir(),
        _ => {
            entry.file_type().is_file()
                && entry.path().extension().is_some_and(|extension| extension.eq_ignore_ascii_case("json"))
        }
    };
    let unreadable = |error: walkdir::Error| {
        let cause = error.io_error().map_or_else(|| error.to_string(), ToString::to_string);
        format!("cannot read {}: {cause}", error.path().unwrap_or(path).display())
    };
    entries
        .filter(|entry| entry.as_ref().map_or(true, wanted))
        .map(|entry| entry.map(walkdir::DirEntry::into_path).map_err(unreadable))
        .collect()
}

/// Reads a stored JSON file with `read`, once its format is known to be one that this version can open.
pub(crate) fn load<T>(path: &Path, read: impl Fn(Document<'_>) -> Parsed<T>) -> Result<T, String> {
    let text = decode::read_file(path).map_err(|error| format!("cannot read {}: {error}", path.display()))?;
    from_text(&text, read).map_err(|error| format!("{}:{error}", path.display()))
}

pub(crate) fn from_text<T>(text: &str, read: impl Fn(Document<'_>) -> Parsed<T>) -> Parsed<T> {
    #[derive(Deserialize)]
    #[serde(expecting = "an object with a `format`")]
    struct Header<'a> {
        #[serde(borrow)]
        format: &'a RawValue,
    }
    // Curly quotes are mended only in a file that needs it, since a sound one may have them inside a string.
    let text = if serde_json::from_str::<&RawValue>(text).is_ok() { text.into() } else { decode::plain(text) };
    let document = Document::file(&text);
    let format = document.read::<Header<'_>>(document.text)?.format.get();
    match document.read::<u64>(format)? {
        FORMAT => read(document),
        0 => Err(document.error(format, "there is no format 0")),
        later => Err(document.error(
            format,
            format!("this file is in format {later}, and this version reads format {FORMAT}: upgrade whilecheck"),
        )),
    }
}

pub(crate) type Loaded<'a> = (&'static dyn Property, Option<Subject<'a>>, Case<Term>);

/// Gives a warning, too, for each member that means nothing.
pub(crate) fn load_case<'a>(path: &Path, subjects: &Subjects<'a>) -> Result<(Loaded<'a>, Vec<String>), String> {
    #[derive(Deserialize)]
    struct Saved<'a> {
        #[serde(borrow)]
        case: &'a RawValue,
    }
    load(path, |document| {
        let outer = document.unknown_members(document.text, &SAVED_MEMBERS)?;
        let inner = document.unknown_members_of_case(document.read::<Saved<'_>>(document.text)?.case.get())?;
        let warning = |name| format!("{}: the member `{name}` is unknown, and was ignored", path.display());
        Ok((read_case(document, subjects)?, outer.iter().chain(&inner).map(warning).collect()))
    })
}

pub(crate) fn read_case<'a>(document: Document<'_>, subjects: &Subjects<'a>) -> Parsed<Loaded<'a>> {
    #[derive(Deserialize)]
    struct Saved<'a> {
        #[serde(borrow)]
        property: &'a RawValue,
        case: &'a RawValue,
    }
    let saved: Saved<'_> = document.read(document.text)?;
    let (property, part) = (saved.property.get(), saved.case.get());
    let (property, subject) = crate::languages::find_property(&document.read::<String>(property)?, subjects)
        .map_err(|why| document.error(property, why))?;
    let spec = property.spec();
    let mut case = document.case(part, spec.content, spec.shape)?;
    spec.lang.has_all_of(&case.program).map_err(|why| document.error(part, why))?;
    case.jump = case.jump.filter(|jump| spec.jumps && (0..=LARGEST_OFFSET).contains(&jump.offset));
    if spec.jumps && case.jump.is_none() {
        return Err(
            document.error(part, "this case needs `jump_if`, and an `offset` that is not negative and at most 2^62")
        );
    }
    Ok((property, subject, property.upgrade(case)))
}
