//! Declarations that hide another of the same name, and how to rename them apart.

use super::{ConstructorSet, Role, Term, Trait};
use crate::value::{Name, pool};

/// The same program, in which no declaration hides another; and the constructors of those that did.
pub(crate) fn renamed_apart(program: &Term) -> (Term, ConstructorSet) {
    let taken: Vec<Name> = program.names().collect();
    let fresh = (0..pool::COUNT).map(pool::name).filter(|name| !taken.contains(name)).collect();
    let mut renamer = Renamer { scope: Vec::new(), fresh, hiding: ConstructorSet::EMPTY };
    (renamer.visit(program, false), renamer.hiding)
}

struct Renamer {
    /// Each name that is declared here, and what it has become.
    scope: Vec<(Name, Name)>,
    fresh: std::collections::VecDeque<Name>,
    hiding: ConstructorSet,
}

impl Renamer {
    /// A name here `is_a_use` of a variable or a procedure, or else is that of a field or a type.
    fn visit(&mut self, term: &Term, is_a_use: bool) -> Term {
        match term {
            Term::Name(name) if is_a_use => Term::Name(renamed(&self.scope, *name)),
            Term::Node(_) if term.role() != Role::Seq => self.node(term),
            _ => term.with_children(Vec::from_iter(term.children().iter().map(|part| self.visit(part, is_a_use)))),
        }
    }

    fn node(&mut self, node: &Term) -> Term {
        let Some(constructor) = node.constructor() else { return node.clone() };
        let fields = (0..node.children().len()).map(Some).chain([None]);
        let mut own: Vec<(Name, Name)> = Vec::new();
        for name in fields.flat_map(|field| node.bound_in(field)) {
            let hides = self.scope.iter().any(|(outer, _)| *outer == name);
            if own.iter().all(|(other, _)| *other != name) {
                self.hiding |= if hides { constructor.set() } else { ConstructorSet::EMPTY };
                own.push((name, hides.then(|| self.fresh.pop_front()).flatten().unwrap_or(name)));
            }
        }
        let uses_names = constructor.calls() || matches!(constructor.role, Role::Var | Role::Assign | Role::Read);
        let declares =
            |field| constructor.traits.iter().any(|it| matches!(it, Trait::Binds { names, .. } if *names == field));
        let mut parts = Vec::new();
        for (field, part) in node.children().iter().enumerate() {
            let outer = self.scope.len();
            self.scope.extend(node.bound_in(Some(field)).map(|name| (name, renamed(&own, name))));
            parts.push(if declares(field) { declared(part, &own) } else { self.visit(part, uses_names) });
            self.scope.truncate(outer);
        }
        self.scope.extend(node.bound_in(None).map(|name| (name, renamed(&own, name))));
        node.with_children(parts)
    }
}

fn renamed(scope: &[(Name, Name)], name: Name) -> Name {
    scope.iter().rfind(|(old, _)| *old == name).map_or(name, |(_, new)| *new)
}

/// A field that declares names, with their new ones. Their types stay as they are.
fn declared(field: &Term, own: &[(Name, Name)]) -> Term {
    match field {
        Term::Name(name) => Term::Name(renamed(own, *name)),
        Term::Node(_) => field.clone(),
        _ => field.with_children(Vec::from_iter(field.children().iter().map(|part| declared(part, own)))),
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn an_inner_declaration_and_its_uses_get_a_new_name() {
        let program = |text| crate::languages::proc::LANGUAGE.read_program(text).unwrap().program;
        let before = program("var x: int = 1; begin write (x); var x: int = x; write (x) end; write (x)");
        let after = program("var x: int = 1; begin write (x); var y: int = x; write (y) end; write (x)");
        let (renamed, hiding) = super::renamed_apart(&before);
        assert_eq!((&renamed, hiding.len()), (&after, 1));
        assert!(super::renamed_apart(&after).1.is_empty());
    }
}
