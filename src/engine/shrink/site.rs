//! The parts of a program, and how to put another term in the place of one.

use super::Context;
use crate::term::{Case, Shape, Term, scope};
use crate::value::Int;

pub(crate) struct Site {
    /// The child to take at each level.
    pub path: Vec<u16>,
    pub shape: Shape,
    pub term: Term,
    /// Whether its parent is a sequence.
    pub in_sequence: bool,
}

impl Site {
    pub fn is_root(&self) -> bool {
        self.path.is_empty()
    }
}

impl Context<'_, '_> {
    /// Every node and list of the program, parents first.
    pub(super) fn sites(&self) -> Vec<Site> {
        self.sites_where(|term| matches!(term, Term::Node(_) | Term::List(_) | Term::Tuple(_)))
    }

    pub fn sites_where(&self, is_wanted: impl Fn(&Term) -> bool) -> Vec<Site> {
        let root = Site {
            path: Vec::new(),
            shape: self.oracle.spec().shape,
            term: self.case().program.clone(),
            in_sequence: false,
        };
        let (mut pending, mut sites) = (vec![root], Vec::new());
        while let Some(site) = pending.pop() {
            let inner = site.term.children().iter().enumerate().take(u16::MAX.into()).rev();
            pending.extend(inner.filter(|(_, child)| is_wanted(child)).map(|(index, child)| Site {
                path: [&site.path[..], &[index as u16]].concat(),
                shape: site.shape.of_child(&site.term, index),
                term: child.clone(),
                in_sequence: site.term.role() == crate::term::Role::Seq,
            }));
            sites.push(site);
        }
        sites
    }

    pub fn with_part(&self, site: &Site, new: Term) -> Case<Term> {
        self.with_program(self.case().program.with_part(&site.path, new))
    }

    /// The case with another program. A variable that has lost its assignment moves to the state, with its last value,
    /// and a new `read` is given something to read.
    pub fn with_program(&self, program: Term) -> Case<Term> {
        let mut case = self.case().with(program);
        for name in scope::needed(&case.program) {
            if let (None, Some(last)) = (case.state.get(name), self.best.expected.state.get(name)) {
                case.state.set(name, Int::clone(last));
            }
        }
        let reads = |program: &Term| program.count(crate::term::Role::Read);
        case.input.extend((reads(&self.case().program)..reads(&case.program)).map(|_| Int::ZERO));
        case
    }
}

/// Whether every part of `term` has the shape that its place demands.
pub(super) fn fits_throughout(shape: Shape, term: &Term) -> bool {
    shape.fits(term)
        && term.children().iter().enumerate().all(|(index, child)| fits_throughout(shape.of_child(term, index), child))
}
