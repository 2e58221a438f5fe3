//! Gathers the modules of an OCaml project, in an order in which they compile.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use super::edit::{self, removal};
use super::items::{Item, Kind, is_capitalised, items};
use super::lexer::{Token, tokens};
use super::{camlp5, toplevel};
use crate::courses::{CourseError, source};

/// A file of one of these names may be another exercise in the same folder, rather than part of the project.
const LIBRARY_MODULES: &str = "Array Bool Buffer Char Format Fun Hashtbl Int Lazy List Map Option Printf Queue \
                               Random Result Scanf Seq Set Stack Str String Sys";

#[derive(Clone)]
pub(in crate::courses) struct Module {
    pub name: String,
    pub path: PathBuf,
    /// `None` for a module of types alone, which has only an interface.
    pub text: Option<String>,
    /// The file's text, of which `text` is the rewriting for the compiler.
    pub original: String,
    pub interface: Option<(PathBuf, String)>,
    pub(super) outline: Outline,
}

/// What a module defines and uses. A scope is a path of module names, from the file's own inwards.
#[derive(Clone, Default)]
pub(super) struct Outline {
    pub values: Vec<(Vec<String>, String)>,
    pub variants: Vec<(Vec<String>, Vec<String>)>,
    pub words: BTreeSet<String>,
    /// The modules that it uses, each with the member named, if any.
    uses: BTreeSet<(String, Option<String>)>,
    /// The modules that it opens or includes, in order.
    opens: Vec<String>,
    /// The modules that it defines, which hide any file of the same name from those that open it.
    inner_modules: Vec<String>,
}

pub(super) fn module_name(file: &Path) -> String {
    let stem = file.file_stem().unwrap_or_default().to_string_lossy();
    let name: String = stem.chars().map(|c| if c.is_ascii_alphanumeric() { c } else { '_' }).collect();
    match name.chars().next() {
        Some(first) if first.is_ascii_alphabetic() => format!("{}{}", first.to_ascii_uppercase(), &name[1..]),
        _ => format!("File_{name}"),
    }
}

/// The text without the signature of any `module M : S = struct`.
pub(super) fn unsealed(source: &str) -> String {
    let tokens = tokens(source);
    let seals = tokens.windows(6).filter_map(|six| match [0, 2, 4, 5].map(|at| six[at].text) {
        ["module", ":", "=", "struct"] => Some(removal(six[2].start, six[3].end())),
        _ => None,
    });
    edit::apply(source, seals.collect())
}

impl Outline {
    fn of(name: &str, source: &str) -> Self {
        let tokens = tokens(source);
        let words = tokens.iter().map(|token| token.text.into()).collect();
        let opens = tokens.windows(2).filter(|two| ["open", "include"].contains(&two[0].text));
        let opens = opens.map(|two| two[1].text.to_owned()).collect();
        let mut outline = Self { words, uses: uses(&tokens), opens, ..Self::default() };
        outline.add(&[name.into()], &items(&tokens));
        outline
    }

    fn add(&mut self, scope: &[String], items: &[Item]) {
        let owned = |names: &[&str]| names.iter().map(|&name| name.to_owned()).collect::<Vec<_>>();
        for item in items {
            match &item.kind {
                Kind::Values { names } => self.values.extend(owned(names).into_iter().map(|n| (scope.to_vec(), n))),
                Kind::Types { variants } => self.variants.extend(variants.iter().map(|v| (scope.to_vec(), owned(v)))),
                Kind::Module { name, items } => {
                    self.inner_modules.push((*name).to_owned());
                    self.uses.retain(|(used, _)| used != name);
                    self.add(&[scope, &owned(&[name])].concat(), items);
                }
                _ => {}
            }
        }
    }

    pub(super) fn defines(&self, value: &str) -> bool {
        self.values.iter().any(|(_, name)| name == value)
    }
}

fn uses(tokens: &[Token]) -> BTreeSet<(String, Option<String>)> {
    let text = |at: Option<usize>| at.and_then(|at| tokens.get(at)).map_or("", |token| token.text);
    let mut found = BTreeSet::new();
    for (at, token) in tokens.iter().enumerate().filter(|(_, token)| is_capitalised(token.text)) {
        let before = [3, 2, 1].map(|back| text(at.checked_sub(back)));
        let is_functor_argument = before[2] == "(" && is_capitalised(before[1]) && matches!(before[0], "." | "=");
        if before[2] != "." && text(Some(at + 1)) == "." {
            let member = Some(text(Some(at + 2))).filter(|member| member.starts_with(char::is_lowercase));
            found.insert((token.text.into(), member.map(Into::into)));
        } else if is_functor_argument
            || matches!(before, [_, _, "open" | "include"] | [_, "open", "!"] | ["module", _, "="])
        {
            found.insert((token.text.into(), None));
        }
    }
    found
}

impl Module {
    pub(super) fn read(name: &str, file: &Path) -> Result<Self, CourseError> {
        let is_interface = file.extension().is_some_and(|extension| extension == "mli");
        let original = source::read(file)?;
        let text = (!is_interface).then(|| toplevel::compilable(&camlp5::plain(&original)));
        let interface_path = Some(file.with_extension("mli")).filter(|path| path.is_file());
        let interface = interface_path.map(|path| source::read(&path).map(|text| (path, text))).transpose()?;
        let interface_text = interface.as_ref().map_or("", |(_, text)| text);
        let mut outline = Outline::of(name, text.as_deref().unwrap_or(interface_text));
        outline.uses.extend(uses(&tokens(interface_text)));
        Ok(Self { name: name.into(), path: file.into(), text, original, interface, outline })
    }

    /// A module that is in no file of the project.
    pub(super) fn of_text(name: &str, text: &str) -> Self {
        let (original, outline) = (text.to_owned(), Outline::of(name, text));
        Self { name: name.into(), path: PathBuf::new(), text: Some(text.into()), original, interface: None, outline }
    }

    /// The name of its file, fit to stand in a string.
    pub(super) fn file_name(&self) -> String {
        self.path.file_name().unwrap_or_default().to_string_lossy().replace(['"', '\n', '\\'], "_")
    }

    /// Whether the toplevel's `#mod_use` takes its file.
    pub(super) fn loads_as_it_is(&self) -> bool {
        self.text.as_ref() == Some(&self.original) && self.path.is_file() && module_name(&self.path) == self.name
    }

    /// Whether an interface or a signature may hide something in it.
    pub(super) fn is_sealed(&self) -> bool {
        self.interface.is_some() || self.text.as_ref().is_some_and(|text| unsealed(text) != *text)
    }

    fn uses(&self, module: &str) -> bool {
        self.outline.uses.iter().any(|(used, _)| used == module)
    }

    /// The module that a name used here stands for, unless it is a library's.
    fn resolve(&self, name: &str) -> Result<Option<Module>, CourseError> {
        let folder = source::folder_of(&self.path);
        let file_of = |name: &str| {
            let spellings = [format!("{}{}", name[..1].to_ascii_lowercase(), &name[1..]), name.into()];
            let exact = |extension| spellings.iter().map(move |stem| folder.join(format!("{stem}.{extension}")));
            let found = exact("ml").chain(exact("mli")).find(|path| path.is_file());
            found.or_else(|| source::find(folder, &format!("{name}.ml")))
        };
        let mut found = file_of(name).map(|file| Module::read(name, &file)).transpose()?;
        if name == "PMap" && found.as_ref().is_none_or(|pmap| pmap.uses("Enum") && file_of("Enum").is_none()) {
            return Ok(Some(Module::of_text(name, include_str!("driver/spare_pmap.ml"))));
        }
        if name == "GT" && found.is_none() {
            return Ok(Some(Module::of_text(name, include_str!("driver/spare_gt.ml"))));
        }
        if LIBRARY_MODULES.split_whitespace().any(|library| library == name) {
            let mut members = self.outline.uses.iter().filter(|(used, _)| used == name).flat_map(|(_, member)| member);
            found = found.filter(|module| members.all(|member| module.outline.words.contains(member)));
        }
        Ok(found)
    }

    /// All that this module needs, each after its own needs, and then the module itself.
    pub(super) fn with_dependencies(self) -> Result<Vec<Module>, CourseError> {
        let mut ordered = Vec::new();
        self.visit(&mut BTreeSet::new(), &mut ordered)?;
        Ok(ordered)
    }

    fn visit(self, seen: &mut BTreeSet<String>, ordered: &mut Vec<Module>) -> Result<(), CourseError> {
        seen.insert(self.name.clone());
        let Outline { opens, uses, .. } = &self.outline;
        for name in opens.iter().filter(|name| self.uses(name)).chain(uses.iter().map(|(name, _)| name)) {
            let hides_it = |other: &Module| opens.contains(&other.name) && other.outline.inner_modules.contains(name);
            if !seen.contains(name)
                && !ordered.iter().any(hides_it)
                && let Some(module) = self.resolve(name)?
            {
                module.visit(seen, ordered)?;
            }
        }
        ordered.push(self);
        Ok(())
    }
}
