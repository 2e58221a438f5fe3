//! Which subject answers for which property.

use super::Subject;
use crate::property::{Against, Language, Operation, Part, Property};

/// The subjects under test. With none, it is the built-in implementation.
#[derive(Clone, Default)]
pub(crate) struct Subjects<'a> {
    pub parts: Vec<(Part, Subject<'a>)>,
    /// The one language that the subjects know, if that is known.
    pub lang: Option<&'static Language>,
    /// The requests that they answer, if that is known.
    pub ops: Option<&'static [Operation]>,
    pub is_course: bool,
    /// Properties that take the place of the registry's with the same names, as a toolchain's do.
    pub own: Vec<&'static dyn Property>,
    /// The only property to check, unless the user names others.
    pub usual: Option<&'static dyn Property>,
}

impl<'a> Subjects<'a> {
    pub fn is_built_in(&self) -> bool {
        self.parts.is_empty() && !self.is_course
    }

    /// `property`, as it is for these subjects.
    pub fn tailored(&self, property: &'static dyn Property) -> &'static dyn Property {
        self.own.iter().copied().find(|own| own.spec().name == property.spec().name).unwrap_or(property)
    }

    /// Who answers for `property`, if anybody does.
    pub fn subject(&self, property: &dyn Property) -> Option<Subject<'a>> {
        let spec = property.spec();
        if self.is_built_in() {
            return matches!(spec.against, Against::BuiltIn | Against::Anyone).then(Subject::built_in);
        }
        let invited = spec.against != Against::BuiltIn && (spec.against != Against::Courses || self.is_course);
        let able = self.lang.is_none_or(|lang| lang.name == spec.lang.name)
            && self.ops.is_none_or(|ops| ops.contains(&spec.op));
        self.parts.iter().find(|(part, _)| invited && able && *part == spec.part).map(|(_, subject)| subject.clone())
    }
}
