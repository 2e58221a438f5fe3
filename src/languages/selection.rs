//! Which properties run, and against whom.

use crate::engine::Oracle;
use crate::property::{Against, Language, Part, Property, Spec};
use crate::run::Budget;
use crate::subject::{Subject, Subjects};
use crate::term::ConstructorSet;
use crate::text::suggestion;

/// The property called `name`, with whoever answers for it.
pub(crate) fn find_property<'a>(
    name: &str,
    subjects: &Subjects<'a>,
) -> Result<(&'static dyn Property, Option<Subject<'a>>), String> {
    let mut named = super::properties().filter(|property| property.spec().name == name);
    let unknown = || {
        format!(
            "there is no property `{name}`: {}",
            suggestion(name, super::properties().map(|property| &*property.spec().name))
        )
    };
    let first = named.clone().next().ok_or_else(unknown)?;
    Ok(named
        .find_map(|property| Some((subjects.tailored(property), Some(subjects.subject(property)?))))
        .unwrap_or((first, None)))
}

/// What the user asked for. An empty list means all.
#[derive(Default)]
pub(crate) struct Selection<'s> {
    pub langs: &'s [&'static Language],
    pub properties: &'s [String],
    pub without: &'s [String],
}

impl Selection<'_> {
    pub fn oracles<'a>(&self, subjects: &Subjects<'a>, fuel: u64) -> Result<Vec<Oracle<'a>>, String> {
        let in_langs = |property: &dyn Property| {
            self.langs.is_empty() || self.langs.iter().any(|lang| property.spec().is_of(lang))
        };
        for name in self.properties {
            match find_property(name, subjects)? {
                (property, _) if !in_langs(property) => {
                    return Err(format!("{name} is not a property of the languages given with --lang"));
                }
                (property, None) => return Err(unanswered(property)),
                _ => {}
            }
        }
        let mut oracles: Vec<Oracle<'a>> = Vec::new();
        for property in super::properties().filter(|property| in_langs(*property)) {
            let property = subjects.tailored(property);
            let name = &property.spec().name;
            let wanted = (self.properties.is_empty() && self.implies(property.spec(), subjects)
                || self.properties.contains(name))
                && oracles.iter().all(|oracle| oracle.spec().name != *name);
            if let Some(subject) = subjects.subject(property).filter(|_| wanted) {
                oracles.push(Oracle {
                    without: self.left_out(property.spec().lang) | subject.implementation.lacks(),
                    thorough: !subjects.is_course,
                    ..Oracle::new(property, subject, Budget::campaign(fuel))
                });
            }
        }
        if oracles.is_empty() {
            let first = super::properties().find(|property| in_langs(*property)).filter(|_| subjects.is_built_in());
            return Err(
                first.map_or("no property of the chosen languages is about this subject".to_owned(), unanswered)
            );
        }
        Ok(oracles)
    }

    /// The protocol's languages are those with a machine. An interpreter is asked about another only if that is named.
    fn implies(&self, spec: &Spec, subjects: &Subjects<'_>) -> bool {
        let is_usual = subjects.usual.is_none_or(|usual| usual.spec().name == spec.name);
        is_usual && (spec.lang.machine.is_some() || spec.part != Part::Interpreter || !self.langs.is_empty())
    }

    /// The constructors of `lang` that are to be left out.
    pub fn left_out(&self, lang: &Language) -> ConstructorSet {
        // A language with `do … while` has that for sm-flow's `Repeat`.
        let other_name = self.without.iter().any(|name| name.eq_ignore_ascii_case("Repeat")).then_some("DoWhile");
        self.without.iter().map(String::as_str).chain(other_name).map(|name| lang.constructors_named(name)).collect()
    }

    /// Refuses a name in `without` that none of `langs` has.
    pub fn check_without(&self, langs: impl Iterator<Item = &'static Language> + Clone) -> Result<(), String> {
        let Some(unknown) =
            self.without.iter().find(|name| langs.clone().all(|lang| lang.constructors_named(name).is_empty()))
        else {
            return Ok(());
        };
        let known = langs
            .flat_map(|lang| lang.grammar().0.iter().chain(&lang.instructions().0))
            .map(|constructor| constructor.name);
        let known: std::collections::BTreeSet<_> = known.collect();
        Err(format!("--without: there is no constructor `{unknown}`: {}", suggestion(unknown, known)))
    }
}

fn unanswered(property: &dyn Property) -> String {
    let spec = property.spec();
    match spec.against {
        Against::BuiltIn => format!("{} is about the built-in implementation only, and takes no subject", spec.name),
        Against::Courses => format!("{} is about course projects only: use `verify check`", spec.name),
        _ => format!("{} needs a subject for {}: give one with --{}", spec.name, spec.lang.name, spec.part.name()),
    }
}
