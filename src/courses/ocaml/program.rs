//! Joins the project and the driver in one file, which compiles faster than many and lets no names clash.

use std::collections::BTreeSet;

use super::lexer::tokens;
use super::modules::{Module, unsealed};
use super::start_up;

const RUNTIME: [(&str, &str); 7] = [
    ("Json", include_str!("driver/json.ml")),
    ("Console", include_str!("driver/console.ml")),
    ("Rehearsal", include_str!("driver/rehearsal.ml")),
    ("Sandbox", include_str!("driver/sandbox.ml")),
    ("Transcript", include_str!("driver/transcript.ml")),
    ("Whilecheck_branches", include_str!("driver/branches.ml")),
    ("Server", include_str!("driver/server.ml")),
];

/// The switch of a b project's garbage collector.
const COLLECTOR: &str = "module Whilecheck_collector = struct let on : bool ref = ref false end\n";

/// How a project's modules are written into the program.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Treatment {
    /// Start-up code is guarded.
    Guarded,
    /// So is all that follows a part's function, even if other modules have a word in common with it.
    Pruned,
    /// Interfaces and signatures are dropped, as they may hide what the driver calls.
    Unsealed,
    /// The text is left alone, in case guarding it broke it.
    Verbatim,
}

pub(super) fn program(modules: &[&Module], bindings: &[&str], called: &[&str], treatment: Treatment) -> String {
    let mut text: String = RUNTIME.iter().map(|(name, text)| format!("module {name} = struct\n{text}end\n")).collect();
    text += COLLECTOR;
    text += "module Whilecheck_start_up = Rehearsal\nmodule Project = struct\nopen! Sandbox\n";
    text.extend(modules.iter().map(|module| nested(module, modules, called, treatment)));
    text += "end\n# 1 \"driver\"\n";
    text.extend(bindings.iter().enumerate().map(|(n, binding)| format!("module Part{n} = struct\n{binding}end\n")));
    text + "let () = Server.serve ()\n"
}

/// The modules with no driver. A statement that raises would stop the toplevel from loading them, so it is let fail.
pub(in crate::courses) fn for_toplevel(modules: &[Module]) -> String {
    let all: Vec<&Module> = modules.iter().collect();
    let start_up = "module Whilecheck_start_up = struct let start_up statement = try statement () with _ -> () end\n";
    let one = |module: &Module| {
        let names: Vec<&str> = module.outline.values.iter().map(|(_, name)| name.as_str()).collect();
        nested(module, &all, &names, Treatment::Unsealed) + ";;\n"
    };
    ["[@@@warning \"-a\"]\n", COLLECTOR, start_up, ";;\n"].concat() + &modules.iter().map(one).collect::<String>()
}

fn nested(module: &Module, all: &[&Module], called: &[&str], treatment: Treatment) -> String {
    let name = &module.name;
    let interface = module.interface.as_ref().map(|(_, text)| text.as_str());
    let Some(text) = &module.text else {
        return format!("module rec {name} : sig\n{}\nend = {name}\n", interface.unwrap_or_default());
    };
    let interface = interface.filter(|_| treatment != Treatment::Unsealed);
    let signature = interface.map(|text| format!(" : sig\n{text}\nend")).unwrap_or_default();
    let is_part = called.iter().any(|name| module.outline.defines(name));
    let body = if treatment == Treatment::Verbatim {
        text.clone()
    } else {
        let mut needed: BTreeSet<&str> = tokens(interface.unwrap_or_default()).iter().map(|token| token.text).collect();
        needed.extend(called);
        if !(is_part && treatment == Treatment::Pruned) {
            let later = all.iter().skip_while(|other| other.name != *name).skip(1);
            needed.extend(later.flat_map(|other| &other.outline.words).map(String::as_str));
        }
        if name == "PMap" {
            needed.extend(["empty", "add", "foldi"]);
        }
        start_up::guarded(&if treatment == Treatment::Unsealed { unsealed(text) } else { text.clone() }, &needed)
    };
    // The directive makes Match_failure and Assert_failure name the user's file and line.
    let file = module.file_name();
    format!("module {name}{signature} = struct\n# 1 \"{file}\"\n{body}\nend\n")
}
