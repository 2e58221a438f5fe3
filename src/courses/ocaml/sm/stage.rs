//! What varies between forks of the sm course: the stage, the form of `repeat`, and the conditions of `CJMP`.

use super::super::lexer::tokens;
use super::super::modules::Module;
use crate::courses::CourseError;
use crate::notation::constructors::Host;
use crate::term::{Role, Term};
use crate::text::join;

const USUAL_STATEMENTS: [&str; 9] = ["Read", "Write", "Assign", "Seq", "Skip", "If", "While", "Call", "Return"];

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Stage {
    StraightLine,
    ControlFlow,
    Procedures,
    Functions,
}

/// A call of one of the course's functions, and the pattern of its result. Words in braces stand for the arguments.
pub(super) struct Signature {
    pub call: &'static str,
    pub result: &'static str,
}

/// How a fork writes the language.
#[derive(Clone)]
pub(super) struct Fork {
    pub stage: Stage,
    /// The constructor for `repeat`, and whether its guard comes first.
    pub repeat: Option<(String, bool)>,
    /// What `CJMP` takes for a jump on zero, and for one on anything else.
    pub conditions: [&'static str; 2],
}

impl Stage {
    /// The ways in which `Stmt.eval` may be called, likeliest first. With no calls, its definitions are never looked at.
    pub fn interpreters(self) -> &'static [Signature] {
        const PLAIN: Signature = Signature { call: "Stmt.eval ({state}, {input}, []) {term}", result: "s, _, output" };
        const WITH_DEFINITIONS: Signature =
            Signature { call: "Stmt.eval (Obj.magic ()) ({state}, {input}, []) {term}", ..PLAIN };
        const WITH_CONTINUATION: Signature = Signature {
            call: "Stmt.eval (Obj.magic ()) ({state}, {input}, [], None) Stmt.Skip {term}",
            result: "s, _, output, _",
        };
        const WITH_RESULT: Signature =
            Signature { call: "Stmt.eval (Obj.magic ()) ({state}, {input}, [], None) {term}", ..WITH_CONTINUATION };
        match self {
            Self::StraightLine => &[PLAIN],
            Self::ControlFlow => &[PLAIN, WITH_DEFINITIONS],
            Self::Procedures => &[WITH_DEFINITIONS, WITH_CONTINUATION],
            Self::Functions => &[WITH_CONTINUATION, WITH_RESULT, WITH_DEFINITIONS],
        }
    }

    /// The same for `SM.eval`, where `env` knows the labels of `code`.
    pub fn machines(self) -> &'static [Signature] {
        const PLAIN: Signature =
            Signature { call: "SM.eval ({stack}, ({state}, {input}, [])) code", result: "stack, (s, _, output)" };
        const WITH_LABELS: Signature =
            Signature { call: "SM.eval env ({stack}, ({state}, {input}, [])) code", ..PLAIN };
        const WITH_CALLS: Signature = Signature {
            call: "SM.eval env ([], {stack}, ({state}, {input}, [])) code",
            result: "_, stack, (s, _, output)",
        };
        const WITH_RESULT: Signature = Signature {
            call: "SM.eval env ([], {stack}, ({state}, {input}, [], None)) code",
            result: "_, stack, (s, _, output, _)",
        };
        match self {
            Self::StraightLine => &[PLAIN],
            Self::ControlFlow => &[WITH_LABELS, PLAIN, WITH_CALLS],
            Self::Procedures | Self::Functions => &[WITH_CALLS, WITH_RESULT],
        }
    }

    /// What binds `env`, given `code`.
    pub fn environment(self) -> &'static str {
        match self {
            Self::StraightLine => "",
            _ => {
                "let rec after l = function LABEL m :: rest when m = l -> rest | code -> after l (List.tl code) in \
                 let env = object method labeled l = after l code end in "
            }
        }
    }

    /// A statement as a whole program, which later has definitions before it.
    pub fn program(self, statement: &str) -> String {
        if self < Self::Procedures { statement.to_owned() } else { format!("([], {statement})") }
    }
}

impl Fork {
    pub fn of(modules: &[Module]) -> Result<Self, CourseError> {
        let variants = || modules.iter().flat_map(|module| &module.outline.variants);
        let statements = variants().find(|(_, names)| names.iter().any(|name| name == "Seq"));
        let names = statements.map_or(&[][..], |(_, names)| names);
        let has = |name: &str| names.iter().any(|other| other == name);
        let stage = match () {
            () if has("Binop") => return Err(CourseError::LaterStage { why: "its statements are expressions" }),
            () if has("Call") && !has("Write") => {
                return Err(CourseError::LaterStage { why: "its values include arrays, and `write` is a function" });
            }
            () if has("Return") => Stage::Functions,
            () if has("Call") => Stage::Procedures,
            () if has("If") => Stage::ControlFlow,
            () => Stage::StraightLine,
        };
        let others = || names.iter().filter(|name| !USUAL_STATEMENTS.contains(&name.as_str()));
        let repeat = others().find_map(|name| match fields(modules, name)[..] {
            [first, second] if first != second => Some((name.clone(), first == Field::Expression)),
            _ => None,
        });
        let takes_truths = fields(modules, "CJMP").first() == Some(&Field::Truth);
        Ok(Self { stage, repeat, conditions: if takes_truths { ["false", "true"] } else { ["\"z\"", "\"nz\""] } })
    }

    /// A term in the fork's own constructors, in brackets if it needs them as an argument.
    pub fn text(&self, term: &Term) -> String {
        let mut parts: Vec<String> = term.children().iter().map(|child| self.text(child)).collect();
        let name = match (term.constructor(), &self.repeat) {
            _ if matches!(term, Term::List(_)) => return format!("[{}]", join(parts.iter().map(|p| bare(p)), "; ")),
            (Some(head), _) if head.role == Role::False => return self.conditions[0].to_owned(),
            (Some(head), _) if head.role == Role::True => return self.conditions[1].to_owned(),
            (Some(head), Some((name, guard_is_first))) if head.role == Role::Repeat => {
                parts.rotate_left(usize::from(*guard_is_first));
                name
            }
            (Some(head), _) if !parts.is_empty() => head.name,
            _ => return Host::OCaml.argument(term),
        };
        match &parts[..] {
            [only] => format!("({name} {only})"),
            _ => format!("({name} ({}))", join(parts.iter().map(|part| bare(part)), ", ")),
        }
    }
}

fn bare(argument: &str) -> &str {
    argument.strip_prefix('(').and_then(|inner| inner.strip_suffix(')')).unwrap_or(argument)
}

#[derive(Clone, Copy, PartialEq)]
enum Field {
    Expression,
    Truth,
    Other,
}

/// The types of a constructor's fields, as it is declared.
fn fields(modules: &[Module], constructor: &str) -> Vec<Field> {
    let tokens = modules.iter().filter_map(|module| module.text.as_deref()).flat_map(tokens);
    let texts: Vec<&str> = tokens.map(|token| token.text).collect();
    let Some(at) = texts.windows(2).position(|two| two == [constructor, "of"]) else { return Vec::new() };
    let ends = |text: &&&str| ["|", "type", "let", "and", "end", "module", ";;", "exception", "class"].contains(text);
    let declared: Vec<&str> = texts[at + 2..].iter().take_while(|text| !ends(text)).copied().collect();
    let field = |words: &[&str]| match () {
        () if words.contains(&"Expr") => Field::Expression,
        () if words.contains(&"bool") => Field::Truth,
        () => Field::Other,
    };
    declared.split(|text| *text == "*").map(field).collect()
}
