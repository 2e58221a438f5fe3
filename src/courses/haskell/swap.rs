//! A second driver, in which each function calls correct ones in place of the project's own lower functions.
//!
//! The project's `acomp` is renamed where it is defined, and a correct `acomp` is added to its module. So all its
//! callers get the correct one, while the driver still calls the project's own, under the new name.

use super::binding::{self, DriverModule, ROLES};
use super::modules::{Module, Modules};
use super::{Attempt, Builder, scan};
use crate::courses::workshop::Workshop;
use crate::courses::{CourseError, Driver};

const DRIVER: &str = "./swapped";

/// The equations of each function that can be swapped. `@` is the function, and `'C` is the project's constructor `C`.
const CORRECT: [(&str, &[&str]); 5] = [
    (
        "acomp",
        &["@ ('N n) = ['LOADI (W.fromIntegral n)]", "@ ('V x) = ['LOAD x]", "@ ('Plus a b) = @ a W.++ @ b W.++ ['ADD]"],
    ),
    (
        "bcomp",
        &[
            "@ ('Bc v) f n = ['JMP (W.fromIntegral n) | v W.== f]",
            "@ ('Not b) f n = @ b (W.not f) n",
            "@ ('And a b) f n = let c = @ b f n in @ a W.False (W.fromIntegral (W.length c) W.+ if f then 0 else n) W.++ c",
            "@ ('Less a b) f n = acomp a W.++ acomp b W.++ [(if f then 'JMPLESS else 'JMPGE) (W.fromIntegral n)]",
        ],
    ),
    ("aval", &["@ ('N n) _ = W.fromIntegral n", "@ ('V x) s = W.fetch x s", "@ ('Plus a b) s = @ a s W.+ @ b s"]),
    (
        "bval",
        &[
            "@ ('Bc v) _ = v",
            "@ ('Not b) s = W.not (@ b s)",
            "@ ('And a b) s = @ a s W.&& @ b s",
            "@ ('Less a b) s = aval a s W.< aval b s",
        ],
    ),
    (
        "iexec",
        &[
            "@ ('LOADI n) (c, s, k) = (c W.+ 1, s, W.fromIntegral n : k)",
            "@ ('LOAD x) (c, s, k) = (c W.+ 1, s, W.fetch x s : k)",
            "@ 'ADD (c, s, a : b : k) = (c W.+ 1, s, b W.+ a : k)",
            "@ ('STORE x) (c, s, a : k) = (c W.+ 1, W.store x a s, k)",
            "@ ('JMP n) (c, s, k) = (c W.+ 1 W.+ W.fromIntegral n, s, k)",
            "@ ('JMPLESS n) (c, s, a : b : k) = (c W.+ 1 W.+ if b W.< a then W.fromIntegral n else 0, s, k)",
            "@ ('JMPGE n) (c, s, a : b : k) = (c W.+ 1 W.+ if b W.>= a then W.fromIntegral n else 0, s, k)",
        ],
    ),
];

/// The sources of that driver. It is built only when a mark depends on it.
pub(in crate::courses) struct Swap {
    files: Vec<DriverModule>,
    problems: Vec<Option<String>>,
}

impl Swap {
    pub(super) fn new(modules: &Modules, attempt: &Attempt) -> Self {
        let mut copies: Vec<Module> = modules.all().cloned().collect();
        let mut files = vec![("Whilecheck.Store".to_owned(), include_str!("driver/Store.hs").to_owned())];
        for (role, name) in ROLES.iter().zip(&attempt.names) {
            let Some(name) = name else { continue };
            let (reachable, mut bound) = (modules.reachable(name), role.bind(name, modules));
            let Some((part_name, mut part)) = bound.pop() else { continue };
            for (usual, equations) in CORRECT.iter().filter(|(it, _)| role.functions.iter().any(|(own, _)| own == it)) {
                let function = binding::spelling(usual, &reachable);
                let home = reachable.iter().find(|module| module.outline.top_level.contains(function));
                let Some(copy) = copies.iter_mut().find(|copy| home.is_some_and(|home| home.name == copy.name)) else {
                    continue;
                };
                let equations = equations.join("\n").replace("acomp", binding::spelling("acomp", &reachable));
                copy.set_text(swapped(copy, function, &equations, &reachable));
                let own = format!("{}.{}", copy.name, own_name(function));
                part = part.replace(&format!(" {function}\n"), &format!(" {own}\n"));
                part = part.replacen("\nimport ", &format!("\nimport qualified {}\nimport ", copy.name), 1);
            }
            files.push((part_name, part));
        }
        let extensions = [&attempt.extensions[..], &["FlexibleContexts".to_owned()]].concat();
        files.extend(copies.iter().map(|copy| (copy.name.clone(), copy.copy_text(&extensions))));
        Self { files, problems: attempt.problems.clone() }
    }

    /// In the workshop of the first driver, most of whose modules it shares.
    pub fn build(&self, workshop: &Workshop) -> Result<Driver, CourseError> {
        let builder = Builder { workshop, modules: Modules::default(), driver: DRIVER };
        self.files.iter().try_for_each(|file| builder.write(file))?;
        Ok(builder.start(&self.problems)?.map(|_| vec![DRIVER.to_owned()]))
    }
}

fn own_name(function: &str) -> String {
    format!("whilecheck_own_{function}")
}

/// The text of `module` with its `function` renamed, and with these `equations` under the old name.
fn swapped(module: &Module, function: &str, equations: &str, reachable: &[&Module]) -> String {
    let (tokens, own) = (scan::tokens(&module.text), own_name(function));
    let body = &tokens[scan::body_start(&tokens)..];
    let margin = body.iter().filter_map(|token| token.indent).min().unwrap_or(0);
    let mut edits = Vec::new();
    edits.extend(module.outline.exports_at.map(|at| (at..at, format!("{own},"))));
    let imports = "import qualified Prelude as Whilecheck; import qualified Whilecheck.Store as Whilecheck; ";
    // An import of the Prelude turns off the implicit one.
    let prelude = if module.outline.imports.iter().any(|name| name == "Prelude") { "" } else { "import Prelude; " };
    edits.extend(body.first().map(|first| (first.start..first.start, format!("{prelude}{imports}"))));

    let mut added = String::new();
    let declarations: Vec<_> = body.chunk_by(|_, next| next.indent != Some(margin)).collect();
    let family = with_helpers(function, &declarations);
    for declaration in declarations.iter().filter(|declaration| family.contains(&declaration[0].text)) {
        match declaration {
            [name, sign, .., last] if sign.text == "::" && name.text == function => {
                added +=
                    &format!("{own} {}\n", module.text[sign.start..last.start + last.text.len()].replace('\n', "\n "));
            }
            [_, comma, ..] if comma.text == "," => {}
            _ => {
                let uses = declaration.iter().filter(|token| token.text == function);
                edits.extend(uses.map(|token| (token.start..token.start + function.len(), own.clone())));
            }
        }
    }
    let equations = equations.replace("W.", "Whilecheck.").replace('@', function);
    added.extend(equations.lines().filter_map(|line| with_constructors(line, module, reachable)));

    let mut text = module.text.clone();
    edits.into_iter().rev().for_each(|(range, new)| text.replace_range(range, &new));
    added.lines().fold(text, |text, line| format!("{text}\n{:margin$}{line}", "")) + "\n"
}

/// The function, and all that it calls in its module. A helper that calls back must get the project's own function.
fn with_helpers<'s>(function: &'s str, declarations: &[&[scan::Token<'s>]]) -> Vec<&'s str> {
    let mut family = vec![function];
    let is_defined = |word: &&str| declarations.iter().any(|declaration| declaration[0].text == *word);
    let mut next = 0;
    while let Some(&name) = family.get(next) {
        let own = declarations.iter().filter(|declaration| declaration[0].text == name);
        for word in own.flat_map(|declaration| declaration.iter().map(|token| token.text)).filter(is_defined) {
            family.extend((!family.contains(&word)).then_some(word));
        }
        next += 1;
    }
    family
}

/// An equation with each constructor spelt as `module` spells it, unless the project lacks one.
fn with_constructors(equation: &str, module: &Module, reachable: &[&Module]) -> Option<String> {
    let mut pieces = equation.split('\'');
    let mut text = pieces.next()?.to_owned();
    for piece in pieces {
        let (name, rest) = piece.split_at(piece.find(|c: char| !c.is_alphanumeric()).unwrap_or(piece.len()));
        reachable.iter().find(|other| other.outline.words.contains(name))?;
        let qualified = module.outline.words.iter().find(|word| word.ends_with(&format!(".{name}")));
        text.extend([qualified.map_or(name, String::as_str), rest]);
    }
    Some(text + "\n")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_function_and_its_helpers_keep_to_it_and_its_callers_get_the_correct_one() {
        let text = "module C (f) where\nf :: B\n  -> Int\nf b = g b\ng b = f b\nh b = f b\n".to_owned();
        let module = Module { name: "C".into(), path: "C.hs".into(), outline: scan::outline(&text), text };
        let swapped = swapped(&module, "f", "@ _ = 0\n@ 'Absent = 1", &[&module]).replace("whilecheck_own_f", "own");
        assert!(swapped.starts_with("module C (own,f) where\nimport Prelude; "), "{swapped}");
        assert!(
            swapped.ends_with("own b = g b\ng b = own b\nh b = f b\n\nown :: B\n   -> Int\nf _ = 0\n"),
            "{swapped}"
        );
    }
}
