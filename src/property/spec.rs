//! What the engine knows of a property: whom it is about, and which cases.

use super::Language;
use crate::generate::{Config, Goal};
use crate::run::{Rule, Run, Stop, Stuck};
use crate::term::{Case, ConstructorSet, Content, Shape, Term, listing};

/// The part of an implementation that a property can put under test.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Part {
    Compiler,
    Interpreter,
    Machine,
    /// All the way from source text to a running program.
    Toolchain,
}

impl Part {
    pub fn name(self) -> &'static str {
        match self {
            Self::Compiler => "compiler",
            Self::Interpreter => "interpreter",
            Self::Machine => "machine",
            Self::Toolchain => "toolchain",
        }
    }

    /// Whether each request costs a build and a process.
    pub fn is_costly(self) -> bool {
        self == Self::Toolchain
    }

    /// Whether it takes no state, so that every case needs statements to set its values up and to print them.
    pub fn sets_up_by_statements(self) -> bool {
        self == Self::Toolchain
    }
}

/// What a subject is asked to do with a case.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Operation {
    Compile,
    /// Compile an arithmetic expression.
    Acomp,
    /// Compile a condition, to a jump.
    Bcomp,
    Eval,
    Exec,
    // The rest are asked of course projects only.
    /// Evaluate an arithmetic expression.
    Aval,
    /// Evaluate a condition.
    Bval,
    /// Run code an instruction at a time, for as many steps as the reference took.
    Iexec,
    /// Run code by the project's own loop over its instructions.
    ExecWhole,
    /// Evaluate with the garbage collector on.
    Collect,
    /// Compile to assembly, which is then built and run.
    Genasm,
}

impl Operation {
    /// As in the protocol.
    pub fn name(self) -> &'static str {
        match self {
            Self::Compile => "compile",
            Self::Acomp => "acomp",
            Self::Bcomp => "bcomp",
            Self::Eval => "eval",
            Self::Exec | Self::ExecWhole => "exec",
            Self::Aval => "aval",
            Self::Bval => "bval",
            Self::Iexec => "iexec",
            Self::Collect => "collect",
            Self::Genasm => "genasm",
        }
    }
}

/// Which runs of the reference a property is about.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Domain {
    /// Those that are not stuck.
    Defined,
    /// Those that are stuck.
    Undefined,
    /// Both, unless the fault is in the code itself, as with an empty stack.
    Either,
}

/// Whom a property is run against.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Against {
    /// The built-in implementation only.
    BuiltIn,
    /// The built-in implementation, or a subject in its place.
    Anyone,
    /// Subjects only: the built-in implementation is what they are compared with.
    Subjects,
    /// Course projects only.
    Courses,
}

/// All that the engine knows of a property.
#[derive(Clone)]
pub(crate) struct Spec {
    pub lang: &'static Language,
    /// As in `imp/compile`.
    pub name: String,
    pub claim: &'static str,
    pub against: Against,
    pub part: Part,
    /// The request that a subject is sent.
    pub op: Operation,
    pub content: Content,
    pub shape: Shape,
    pub domain: Domain,
    /// Whether cases start with a stack, and whether the final stack is compared.
    pub starts_with_stack: bool,
    pub compares_stack: bool,
    /// Whether cases say when and how far to jump.
    pub jumps: bool,
    /// The constructors that its cases never have.
    pub without: ConstructorSet,
    /// Whether the two sides are peers, so that neither can be said to take too long.
    pub symmetric: bool,
    /// Whether a campaign starts with all the smallest terms of its shape.
    pub enumerates: bool,
    /// The most steps of a generated case that a subject is asked to run.
    pub most_steps: u64,
    /// The width that generated integers should keep to, if the reference has one of its own.
    pub int_bits: Option<u32>,
    /// What to call the reference side and the other side.
    pub sides: [&'static str; 2],
    /// What must hold of a case that is not stuck, on paths taken or not.
    pub well_formed: fn(&Case<Term>) -> bool,
    pub rules: Vec<Rule>,
    /// The properties of the language that it rests on, by the last part of their names: a fault of `acomp` is bound
    /// to show in `compile` too.
    pub rests_on: &'static [&'static str],
    /// What every failure means, if it is about one mechanism and not about the constructs of the language.
    pub only_fault: Option<&'static str>,
}

impl Spec {
    /// The compiler theorem. Other properties are stated by how they differ from it.
    pub fn compile(lang: &'static Language, claim: &'static str) -> Self {
        Self {
            lang,
            name: format!("{}/compile", lang.name),
            claim,
            against: Against::Anyone,
            part: Part::Compiler,
            op: Operation::Compile,
            content: Content::Program,
            shape: (lang.program)(),
            domain: Domain::Defined,
            starts_with_stack: false,
            compares_stack: false,
            jumps: false,
            without: lang.lacking(),
            symmetric: false,
            enumerates: true,
            most_steps: u64::MAX,
            int_bits: None,
            sides: ["source", "machine"],
            well_formed: lang.well_scoped,
            rules: [lang.source_rules.concat(), lang.machine_rules()].concat(),
            rests_on: &[],
            only_fault: None,
        }
    }

    /// Like the compiler theorem, under another name.
    pub fn named(lang: &'static Language, name: &str, claim: &'static str) -> Self {
        Self { name: format!("{}/{name}", lang.name), ..Self::compile(lang, claim) }
    }

    pub fn undefined(lang: &'static Language) -> Self {
        let claim = "where the source has no meaning, the other side has none";
        Self {
            domain: Domain::Undefined,
            rests_on: &["compile", "interpreter"],
            ..Self::named(lang, "undefined", claim)
        }
    }

    pub fn interpreter(lang: &'static Language) -> Self {
        Self::named(lang, "interpreter", "a subject's interpreter agrees with the reference").asking_interpreter()
    }

    pub fn asking_interpreter(self) -> Self {
        Self {
            against: Against::Subjects,
            part: Part::Interpreter,
            op: Operation::Eval,
            sides: ["reference", "interpreter"],
            rules: self.lang.source_rules.concat(),
            ..self
        }
    }

    pub fn machine(lang: &'static Language) -> Self {
        Self {
            against: Against::Subjects,
            part: Part::Machine,
            op: Operation::Exec,
            content: Content::Code,
            shape: (lang.its_machine().code)(),
            starts_with_stack: true,
            compares_stack: true,
            sides: ["reference", "machine"],
            well_formed: |case| listing::jumps_land(&case.program),
            rules: lang.machine_rules(),
            ..Self::named(lang, "machine", "a subject's machine agrees with the reference")
        }
    }

    /// The program, expression or code of a case, on one line.
    pub fn text(&self, term: &Term) -> String {
        if self.content == Content::Code { self.lang.code_text(term) } else { self.lang.text(term) }
    }

    /// Whether it is one of this language's, by its name or by its terms.
    pub fn is_of(&self, lang: &Language) -> bool {
        self.lang.name == lang.name || self.name.split('/').next() == Some(lang.name)
    }

    /// The last part of its name.
    pub fn short_name(&self) -> &str {
        self.name.rsplit('/').next().unwrap_or_default()
    }

    /// What the generator may use, when it is to leave out the constructors in `without` too.
    pub fn config(&self, without: ConstructorSet, int_bits: Option<u32>, portable: bool) -> Config {
        let without = without | self.without;
        Config {
            without,
            roles: self.lang.grammar().roles(without),
            instructions: self.lang.instructions().roles(without),
            int_bits: int_bits.or(self.int_bits),
            goal: match (self.domain, self.part) {
                (Domain::Undefined, _) => Goal::GetStuck,
                (_, Part::Compiler) => Goal::HaltOrLoop,
                _ => Goal::Halt,
            },
            portable,
        }
    }

    /// Whether a subject's reply can say how this run of the reference ends.
    pub fn can_ask(&self, expected: &Run) -> bool {
        self.part == Part::Compiler || expected.halted() && self.admits_exit(expected) || expected.is_stuck()
    }

    /// Code must end at its end, unless the property is about where it goes from there.
    #[inline]
    fn admits_exit(&self, expected: &Run) -> bool {
        expected.exit == 0 || self.jumps || self.op == Operation::Iexec
    }

    /// Whether the property is about a case on which the reference does this.
    #[inline]
    pub fn admits(&self, expected: &Run) -> bool {
        match expected.stop {
            _ if self.symmetric => true,
            None => self.domain != Domain::Undefined && self.admits_exit(expected),
            Some(Stop::Stuck(why)) if self.domain == Domain::Either => {
                matches!(why, Stuck::DivisionByZero | Stuck::Unbound(_) | Stuck::NoInput)
            }
            Some(Stop::Stuck(_)) => self.domain == Domain::Undefined,
            Some(_) => self.domain != Domain::Undefined && self.part == Part::Compiler,
        }
    }
}
