//! The languages, and their registry. Nothing below this folder knows a language by name.

pub mod b;
mod code;
pub mod imp;
pub mod proc;
mod selection;
pub mod sm;
#[cfg(test)]
mod testing;
pub mod while_lang;

pub(crate) use selection::{Selection, find_property};

use crate::property::{Language, Property};
use crate::term::Term;
use crate::text::suggestion;
use crate::value::Name;

pub(crate) static LANGUAGES: [&Language; 6] =
    [&while_lang::LANGUAGE, &imp::LANGUAGE, &sm::STRAIGHT, &sm::FLOW, &b::LANGUAGE, &proc::LANGUAGE];

pub(crate) fn named(name: &str) -> Result<&'static Language, String> {
    let found = LANGUAGES.into_iter().find(|lang| lang.name.eq_ignore_ascii_case(name));
    found.ok_or_else(|| format!("there is no language `{name}`: {}", suggestion(name, LANGUAGES.map(|lang| lang.name))))
}

/// The languages in which `text` is a program.
pub(crate) fn all_that_read(text: &str) -> Vec<&'static Language> {
    LANGUAGES.into_iter().filter(|lang| lang.read_program(text).is_ok()).collect()
}

/// Every property of every language.
pub(crate) fn properties() -> impl Iterator<Item = &'static dyn Property> + Clone {
    LANGUAGES.into_iter().flat_map(Language::properties)
}

/// Every name that occurs in `program`.
fn every_name(program: &Term) -> Vec<Name> {
    program.names().collect()
}

/// Gives typed trees `Display` by the named writer, and the first of them `FromStr`.
macro_rules! textual {
    ($language:ident, $write:expr => $program:ty $(, $part:ty)*) => {
        impl std::str::FromStr for $program {
            type Err = $crate::notation::SyntaxError;

            fn from_str(text: &str) -> Result<Self, Self::Err> {
                $crate::limits::with_deep_stack(|| {
                    $language.read_program(text).map(|case| $crate::term::Syntax::from_term(&case.program))
                })
            }
        }
        $crate::languages::textual!($write => $program $(, $part)*);
    };
    ($write:expr => $($type:ty),*) => {$(
        impl std::fmt::Display for $type {
            fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                let write = |out: &mut String| $write(out, &$crate::term::Syntax::to_term(self));
                f.write_str(&$crate::limits::with_deep_stack(|| $crate::text::written(write)))
            }
        }
    )*};
}
use textual;
