//! Builds a language's terms by role, for code that serves several languages.

use super::{Constructor, ConstructorSet, Role, Roles, Term};
use crate::value::{Int, Name};

/// A longer sequence is built as a chain of chains, so that its length is not bound by the nesting limit.
const LONGEST_CHAIN: usize = 100_000;

/// The constructors of one language's programs.
pub(crate) struct Grammar(pub Vec<&'static Constructor>);

impl Grammar {
    pub fn find(&self, role: Role) -> Option<&'static Constructor> {
        self.0.iter().copied().find(|constructor| constructor.role == role)
    }

    /// The constructors that have these roles.
    pub fn with_roles(&self, roles: &[Role]) -> ConstructorSet {
        roles.iter().filter_map(|role| self.find(*role)).collect()
    }

    /// The roles left when the constructors in `without` are not to be used.
    pub fn roles(&self, without: ConstructorSet) -> Roles {
        let allowed = self.0.iter().filter(|constructor| !without.contains(constructor));
        Roles(allowed.fold(0, |roles, constructor| roles | 1 << constructor.role as u32))
    }

    /// The inverse of [`Term::view`]. `None` if the language has no such construct, or the fields do not fit it.
    pub fn make(&self, role: Role, fields: &[Term]) -> Option<Term> {
        let Some(constructor) = self.find(role) else {
            let truth = matches!(role, Role::True | Role::False).then_some(role == Role::True)?;
            return self.make(Role::Truth, &[Term::Bool(truth)]);
        };
        if constructor.sort.is_token {
            return self.make(Role::Operation, &[&[Term::node(constructor, [])], fields].concat());
        }
        let fit = constructor.field_shapes().zip(fields).all(|(shape, field)| shape.fits(field));
        (fit && fields.len() == constructor.fields.len()).then(|| Term::node(constructor, fields))
    }

    /// A term of a smaller language, whose constructors this one has under the same names.
    pub fn translated(&self, term: &Term) -> Term {
        term.rewrite(&mut |part| {
            let name = part.constructor()?.name;
            self.0.iter().find(|own| own.name == name).map(|own| Term::node(own, part.children()))
        })
    }

    pub fn num(&self, n: impl Into<Int>) -> Option<Term> {
        self.make(Role::Num, &[Term::Int(n.into())])
    }

    pub fn var(&self, name: Name) -> Option<Term> {
        self.make(Role::Var, &[Term::Name(name)])
    }

    /// The statements in order, nested to the right; `skip` if there are none.
    pub fn sequence(&self, mut statements: Vec<Term>) -> Option<Term> {
        if statements.len() > LONGEST_CHAIN {
            // These nest to the left, so that a compiler has the code of only one waiting to be joined.
            let chains = statements.chunks(LONGEST_CHAIN).map(|chain| self.sequence(chain.to_vec()));
            return chains.reduce(|earlier, chain| self.make(Role::Seq, &[earlier?, chain?]))?;
        }
        let Some(last) = statements.pop() else { return self.make(Role::Skip, &[]) };
        statements.into_iter().rev().try_fold(last, |rest, first| self.make(Role::Seq, &[first, rest]))
    }
}
