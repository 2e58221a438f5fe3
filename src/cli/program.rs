//! A program named on the command line, and `verify compile`.

use std::path::{Path, PathBuf};

use clap::Args;

use super::arguments::LanguageName;
use super::{Exit, Outcome, print};
use crate::languages::LANGUAGES;
use crate::notation::{decode, json};
use crate::property::Language;
use crate::term::{Case, Term};
use crate::text::{join, written};

/// A text longer than this is not read again in every other language just to improve a message.
const LONGEST_GUESSED: usize = 1 << 20;

#[derive(Args)]
pub(super) struct Source {
    /// The program's file, or - for stdin
    #[arg(value_name = "FILE", required_unless_present = "text")]
    file: Option<PathBuf>,
    /// The program's text
    #[arg(short = 'e', value_name = "TEXT", conflicts_with = "file", allow_hyphen_values = true)]
    text: Option<String>,
    /// The language [default: by the file's extension]
    #[arg(long, value_name = "L", value_parser = LanguageName)]
    lang: Option<&'static Language>,
}

impl Source {
    pub fn is_stdin(&self) -> bool {
        self.file.as_deref() == Some(Path::new("-"))
    }

    pub fn read(&self) -> Outcome<(&'static Language, Case<Term>)> {
        match &self.file {
            Some(file) => read_file(file, self.lang),
            None => parse("-e", self.text.as_deref().unwrap_or(""), self.lang),
        }
    }
}

pub(super) fn language_of(file: &Path) -> Option<&'static Language> {
    LANGUAGES
        .into_iter()
        .rfind(|lang| file.extension().is_some_and(|extension| extension.eq_ignore_ascii_case(lang.extension)))
}

pub(super) fn read_file(file: &Path, lang: Option<&'static Language>) -> Outcome<(&'static Language, Case<Term>)> {
    let is_stdin = file == Path::new("-");
    let name = if is_stdin { "stdin".to_owned() } else { file.display().to_string() };
    let text = if is_stdin { decode::read(std::io::stdin()) } else { decode::read_file(file) };
    parse(&name, &text.map_err(|error| format!("cannot read {name}: {error}"))?, lang.or_else(|| language_of(file)))
}

fn parse(name: &str, text: &str, lang: Option<&'static Language>) -> Outcome<(&'static Language, Case<Term>)> {
    let hint = || {
        let others = if text.len() <= LONGEST_GUESSED { crate::languages::all_that_read(text) } else { Vec::new() };
        (!others.is_empty()).then(|| {
            format!(
                "\nhint: it is a program under {}",
                join(others.iter().map(|lang| format!("--lang {}", lang.name)), " or ")
            )
        })
    };
    let Some(lang) = lang else {
        let names = join(LANGUAGES.map(|lang| lang.name), ", ");
        return Err(format!(
            "{name}: the language is not known; give --lang with one of {names}{}",
            hint().unwrap_or_default()
        ));
    };
    lang.read_program(text)
        .map(|case| (lang, case))
        .map_err(|error| format!("{name}:{error}{}", hint().unwrap_or_default()))
}

#[derive(Args)]
pub(super) struct CompileOptions {
    #[command(flatten)]
    source: Source,
    /// Print the code as JSON
    #[arg(long)]
    json: bool,
}

pub(super) fn compile(options: &CompileOptions) -> Outcome {
    let (lang, case) = options.source.read()?;
    let code = lang.theorem().compile(&case).ok_or_else(|| format!("{} has no compiler and no machine", lang.name))?;
    let text = if options.json { written(|out| json::write(out, &code)) } else { lang.code_text(&code) };
    print(&(text + "\n")).and(Ok(Exit::Held))
}
