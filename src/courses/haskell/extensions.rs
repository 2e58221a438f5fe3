//! The language extensions that a project's Cabal or Stack file turns on for all its modules.

use std::path::{Path, PathBuf};

use super::modules::SOURCE_FOLDERS;
use crate::courses::source;

/// What the editions add to Haskell 2010, as far as coursework uses it. Compilers before 9.2 do not know their names.
const GHC2021: &str = "BangPatterns BinaryLiterals ConstraintKinds DeriveFoldable DeriveFunctor DeriveGeneric \
                       DeriveTraversable EmptyCase ExistentialQuantification FlexibleContexts FlexibleInstances \
                       GADTSyntax GeneralizedNewtypeDeriving ImportQualifiedPost InstanceSigs KindSignatures \
                       MultiParamTypeClasses NumericUnderscores RankNTypes ScopedTypeVariables StandaloneDeriving \
                       TupleSections TypeApplications TypeOperators";
const GHC2024: &str = "DataKinds DerivingStrategies GADTs LambdaCase";

/// From the description beside the sources, or beside their `src`.
pub(super) fn defaults(folder: &Path) -> Vec<String> {
    let folder = folder.canonicalize().unwrap_or_else(|_| folder.to_owned());
    let above = folder.ancestors().take(3).find(|inner| SOURCE_FOLDERS.iter().any(|name| inner.ends_with(name)));
    let folders = [Some(folder.as_path()), above.and_then(Path::parent)];
    let mut found: Vec<String> = Vec::new();
    for text in folders.into_iter().flatten().flat_map(descriptions).filter_map(|file| source::read(&file).ok()) {
        for name in read(&text) {
            found.extend((!found.contains(&name)).then_some(name));
        }
    }
    found
}

fn descriptions(folder: &Path) -> Vec<PathBuf> {
    let files = folder.read_dir().into_iter().flatten().flatten().map(|entry| entry.path());
    let describes = |file: &PathBuf| file.ends_with("package.yaml") || file.extension().is_some_and(|e| e == "cabal");
    let mut files: Vec<_> = files.filter(describes).filter(|file| file.is_file()).collect();
    files.sort();
    files
}

/// Both formats give a field its value on the same line, or on lines that are indented further or start with a dash.
fn read(description: &str) -> Vec<String> {
    let has_library = description.lines().any(|line| line.to_lowercase().starts_with("library"));
    let other_targets: &[&str] = if has_library { &["test", "bench", "executable"] } else { &["test", "bench"] };
    let (mut names, mut applies, mut field) = (Vec::new(), true, None);
    for line in description.lines().map(|line| line.split(" -- ").next().unwrap_or("").split('#').next().unwrap_or(""))
    {
        let (text, indent) = (line.trim(), line.len() - line.trim_start().len());
        if text.is_empty() || text.starts_with("--") {
            continue;
        }
        let continues = field.as_ref().is_some_and(|(_, start)| indent > *start || text.starts_with('-'));
        let mut value = text;
        if !continues {
            if indent == 0 {
                applies = !other_targets.iter().any(|target| text.to_lowercase().starts_with(target));
            }
            let (key, rest) = text.split_once(':').unwrap_or_default();
            let key = key.trim().to_lowercase();
            let is_wanted = ["default-extensions", "extensions", "default-language", "language", "ghc-options"];
            (field, value) = (is_wanted.contains(&&*key).then_some((key, indent)), rest);
        }
        let Some((key, _)) = field.as_ref().filter(|_| applies) else { continue };
        let words = value.split(|c: char| !c.is_ascii_alphanumeric() && c != '-');
        let words = words.filter_map(|word| if key == "ghc-options" { word.strip_prefix("-X") } else { Some(word) });
        names.extend(words.filter(|word| word.starts_with(char::is_uppercase)).flat_map(expanded));
    }
    names
}

/// The same, with all that a recent GHC turns on unasked.
pub(super) fn with_ghc2021(extensions: &[String]) -> Vec<String> {
    let more = expanded("GHC2021").into_iter().filter(|name| !extensions.contains(name));
    more.chain(extensions.iter().cloned()).collect()
}

fn expanded(name: &str) -> Vec<String> {
    let names = match name {
        "Haskell2010" => String::new(),
        "GHC2021" => GHC2021.to_owned(),
        "GHC2024" => format!("{GHC2021} {GHC2024}"),
        _ => name.to_owned(),
    };
    names.split_whitespace().map(str::to_owned).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_the_library_s_extensions_are_taken() {
        let cabal = "name: x\ncommon all\n  ghc-options: -Wall -XCPP\nlibrary\n  Default-Extensions: LambdaCase,\n      \
                     -- Strict\n      GADTs\n  exposed-modules: Machine\ntest-suite t\n  default-extensions: Safe\n";
        assert_eq!(read(cabal), ["CPP", "LambdaCase", "GADTs"]);
        let stack = "default-extensions:\n- LambdaCase # why\n- \"GADTs\"\nlibrary:\n  default-extensions: [CPP]\n\
                     tests:\n  t:\n    default-extensions: Safe\n";
        assert_eq!(read(stack), ["LambdaCase", "GADTs", "CPP"]);
    }
}
