//! The commands that build and run a program.

use std::path::{Component, Path, PathBuf};

use super::keys::{Keys, Read, required};
use super::template::{Template, holes};
use crate::text::join;

const SHELL_WORDS: [&str; 9] = ["|", "||", "&&", ";", "&", ">>", "2>", "2>&1", "&>"];
/// Stands for the path of the fresh folder, until there is one. No command can hold a NUL.
const FRESH: &str = "\0fresh\0";

pub(in crate::toolchains) struct Commands {
    pub build: Vec<Step>,
    /// A file that the build must leave.
    pub makes: Option<String>,
    pub run: Step,
    /// Where the commands run, if not in the fresh folder.
    pub folder: Option<PathBuf>,
    pub any_exit_code: bool,
}

/// One command. It is run without a shell, but may have `< file` and `> file`.
pub(in crate::toolchains) struct Step {
    pub key: &'static str,
    /// At least one.
    pub words: Vec<String>,
    pub stdin: Option<String>,
    pub stdout: Option<String>,
}

impl Commands {
    pub(super) fn read(keys: &Keys, file: &str, here: &Path) -> Read<Self> {
        let here = here.to_string_lossy();
        let folder =
            keys.parsed("folder", |text| Ok(Template::parse("folder", text, "", "here")?.fill(&[("here", &here)])))?;
        // From another folder, the program's file is only found by its whole path.
        let file = if folder.is_some() { format!("{FRESH}/{file}") } else { file.to_owned() };
        let step = |key, line: &str| Step::parse(key, line, &[("file", &file), ("here", &here), ("fresh", FRESH)]);
        let build = keys.texts("build")?.into_iter().map(|line| step("build", line));
        let run = required("run", keys.parsed("run", |line| step("run", line))?)?;
        if run.stdout.is_some() {
            return Err("`run` cannot have >: its output is read".to_owned());
        }
        Ok(Self {
            build: build.collect::<Read<_>>().map_err(|why| format!("`build`: {why}"))?,
            makes: keys.parsed("makes", inside_folder)?,
            run,
            folder: folder.map(|folder| Path::new(&*here).join(folder)),
            any_exit_code: keys.flag("any_exit_code")?,
        })
    }

    pub fn steps(&self) -> impl Iterator<Item = &Step> {
        self.build.iter().chain([&self.run])
    }
}

impl Step {
    /// Whether its command is a file that the build has made, such as `./program`.
    pub fn runs_what_was_built(&self) -> bool {
        Path::new(&self.words[0]).is_relative() && self.words[0].contains(std::path::is_separator)
    }

    fn parse(key: &'static str, line: &str, fillings: &[(&str, &str)]) -> Read<Self> {
        let words = split_command(line, !cfg!(windows))
            .ok_or_else(|| format!("`{line}` has a quotation mark that is never closed"))?;
        // Holes are filled after the line is split, so a path with spaces stays one word.
        let fill = |word: &str| match holes(word).all(|(start, _)| word[..start].ends_with('$')) {
            true => Ok(word.to_owned()),
            false => Template::parse(key, word, "", "file here fresh").map(|word| word.fill(fillings)),
        };
        let (mut step, mut words) = (Self { key, words: Vec::new(), stdin: None, stdout: None }, words.iter());
        while let Some(word) = words.next() {
            let mut target = || fill(words.next().ok_or_else(|| format!("`{word}` needs a file after it"))?);
            match word.as_str() {
                "<" => step.stdin = Some(target()?),
                ">" => step.stdout = Some(inside_folder(&target()?)?),
                _ if SHELL_WORDS.contains(&word.as_str()) => {
                    return Err(format!("there is no shell to read `{word}`; list several commands, or use sh -c '…'"));
                }
                _ => step.words.push(fill(word)?),
            }
        }
        if step.words.first().is_none_or(String::is_empty) { Err("it needs a command".to_owned()) } else { Ok(step) }
    }

    /// The line that goes to the folder where the commands run.
    pub fn change_to(folder: &Path) -> String {
        format!("cd {}", quoted(&folder.to_string_lossy()))
    }

    /// One of its words, for a program in the `fresh` folder.
    pub fn resolved(word: &str, fresh: &Path) -> String {
        word.replace(FRESH, &fresh.to_string_lossy())
    }

    /// As it is typed into a shell, after a `cd` from the fresh folder if the commands run elsewhere.
    pub fn line(&self) -> String {
        let quoted = |word: &String| {
            join(
                word.split(FRESH).map(|part| if part.is_empty() { String::new() } else { quoted(part) }),
                "\"$OLDPWD\"",
            )
        };
        let redirections = [("<", &self.stdin), (">", &self.stdout)];
        let redirections =
            redirections.iter().filter_map(|(sign, file)| Some(format!("{sign} {}", quoted(file.as_ref()?))));
        join(self.words.iter().map(quoted).chain(redirections), " ")
    }
}

fn quoted(word: &str) -> String {
    // Neither of Windows's shells takes a backslash for an escape.
    match cfg!(windows) {
        true if word.contains(' ') => format!("\"{word}\""),
        true => word.to_owned(),
        false => shlex::try_quote(word).map_or_else(|_| word.to_owned(), Into::into),
    }
}

/// The words of a command, as a shell would split it. On Windows a backslash is part of a path, and escapes nothing.
pub(crate) fn split_command(text: &str, backslash_escapes: bool) -> Option<Vec<String>> {
    if backslash_escapes {
        return shlex::split(text);
    }
    // No command can hold a NUL, so it can stand in for a while.
    Some(shlex::split(&text.replace('\\', "\0"))?.iter().map(|word| word.replace('\0', "\\")).collect())
}

/// Jobs run side by side, so each must keep to its own folder.
pub(super) fn inside_folder(path: &str) -> Read<String> {
    let is_inside = Path::new(path).components().all(|part| matches!(part, Component::Normal(_) | Component::CurDir));
    match is_inside && Path::new(path).file_name().is_some() {
        true => Ok(path.to_owned()),
        false => Err(format!("`{path}` must name a file in the fresh folder that the commands run in")),
    }
}

#[cfg(test)]
mod tests {
    use super::split_command;

    #[test]
    fn a_backslash_escapes_only_where_it_is_asked_to() {
        let line = r#"bin\my.exe "C:\My Files\" 'a\b'"#;
        assert_eq!(split_command(line, false).unwrap(), [r"bin\my.exe", r"C:\My Files\", r"a\b"]);
        assert_eq!(split_command(line, true), None);
        assert_eq!(split_command(r"my\ compiler -O", true).unwrap(), ["my compiler", "-O"]);
    }
}
