//! Reads what came of other terms in each position of a case: where the holes are, and which constructor to blame.

use super::naming::{Naming, try_naming};
use crate::engine::Pattern;
use crate::engine::shrink::{Shrinker, Site};
use crate::property::Spec;
use crate::subject::CannotStart;
use crate::term::{Case, Constructor, ConstructorSet, Role, Term, fold};

/// A constructor is innocent if this many others fail in its place, however many more do not.
const ENOUGH_STAND_INS: usize = 3;

/// What came of putting other terms in one position.
pub(super) struct Tried {
    pub site: Site,
    /// Each term that made a fair case, and whether that failed.
    pub terms: Vec<(Term, bool)>,
    /// The rules of the semantics that were used by those which did not.
    pub sound_rules: u64,
    pub naming: Naming,
}

impl Tried {
    fn failing(&self) -> impl Iterator<Item = &Term> {
        self.terms.iter().filter(|(_, fails)| *fails).map(|(term, _)| term)
    }

    /// The failing terms that differ from this one only in their operator.
    pub fn failing_operators(&self) -> impl Iterator<Item = &Term> {
        self.failing().filter(|other| other.role() == Role::Operation && other.view().1 == self.site.term.view().1)
    }

    /// Terms that keep a compound operand do not show this by themselves, since the fault may be in that.
    pub fn always_fails(&self) -> bool {
        let is_kept = |operand: &Term| operand.size() > 1 && self.site.term.children().contains(operand);
        self.terms.len() >= ENOUGH_STAND_INS
            && self.terms.iter().all(|(_, fails)| *fails)
            && self.failing().any(|other| !other.children().iter().any(is_kept))
    }

    /// Whether some terms pass in its place, and all that fail have its constructor in them.
    fn is_indispensable(&self) -> bool {
        let own = self.site.term.constructor().map_or(ConstructorSet::EMPTY, Constructor::set);
        self.failing().count() < self.terms.len() && self.failing().all(|other| other.constructors().intersects(own))
    }

    /// A few terms pass by luck, as 0 does for a wrong sign.
    fn mostly_fails(&self, case: &Case<Term>) -> bool {
        // Where only one value makes a fair case, as in the guard of a loop that must end, it is the value that fails.
        let value = |term: &Term| fold::value(term, &case.state);
        let own = value(&self.site.term);
        self.failing().count() * 3 >= self.terms.len() * 2
            && self.failing().any(|term| own.is_none() || value(term) != own)
    }

    /// Among the terms that `count`, how many other constructors fail in some form, and how many were tried.
    fn heads(&self, counts: impl Fn(&Term) -> bool) -> (usize, usize) {
        let (mut failing, mut tried) = (ConstructorSet::EMPTY, ConstructorSet::EMPTY);
        for (term, fails) in self.terms.iter().filter(|(term, _)| term.head() != self.site.term.head() && counts(term))
        {
            let mask = term.head().map_or(ConstructorSet::EMPTY, Constructor::set);
            (failing, tried) = (if *fails { failing | mask } else { failing }, tried | mask);
        }
        (failing.len(), tried.len())
    }

    /// Whether the failure does without this constructor. A single stand-in may fail by a fault of its own.
    pub fn is_innocent(&self) -> bool {
        let own = &self.site.term;
        let uses = |term: &Term| term.walk().filter(|part| part.head() == own.head()).count();
        let (failing, tried) = self.heads(|other| own.size() <= 1 || other.size() > 1 && uses(other) < uses(own));
        failing >= ENOUGH_STAND_INS || failing * 2 > tried
    }

    /// Whether most other constructors fail over the same first operand, so that this one only shows an inner fault; or,
    /// for a statement that jumps, whether the other kinds set up an outer fault as well as it does.
    fn is_interchangeable(&self) -> bool {
        let jumps = |term: &Term| matches!(term.role(), Role::If | Role::While | Role::Repeat);
        let (failing, tried) = self.heads(jumps);
        if jumps(&self.site.term) && !self.site.is_root() && failing > 0 && failing == tried {
            return true;
        }
        // Operators stand in for each other too, but over leaves there is nothing further in for them to show.
        let is_innermost = self.site.term.role() == Role::Operation && self.site.term.size() <= 3;
        let operand = first_operand(&self.site.term).filter(|_| !is_innermost);
        let (failing, tried) = self.heads(|other| operand.is_some() && first_operand(other) == operand);
        failing > 0 && failing * 2 >= tried
    }

    /// Whether no leaf makes a fair case here, as where a record must stand for its field to be read.
    fn is_forced(&self) -> bool {
        !self.site.path.is_empty() && self.site.term.size() > 1 && self.terms.iter().all(|(other, _)| other.size() > 1)
    }

    /// Whether it is forced, and needs more than one leaf. Then the fault may as well be in making it as in using it.
    fn is_elaborate(&self) -> bool {
        self.is_forced() && self.site.term.size() > 2
    }

    /// How likely its constructor is to be at fault, and not only there to set the fault up or to show it.
    fn suspicion(&self) -> u8 {
        let term = &self.site.term;
        let by_role: u8 = match term.view() {
            _ if self.is_forced() && !self.is_elaborate() => 1,
            (Role::Num | Role::Var | Role::True | Role::False | Role::Skip, _) => 1,
            // The plainest ways to read a record and to make one are as good as a variable and a literal.
            (Role::Other, [record, Term::Name(_)]) if record.role() == Role::Var => 1,
            (Role::Other, [fields]) if fields.size() == 1 && !fields.contains(Role::Var) && !self.site.is_root() => 1,
            (Role::Let, _) => suspicion_of_let(term),
            (Role::Label, _) => 2,
            (Role::Other, [_, _, _, _]) if term.procedure().is_some() => 2,
            (Role::Assign | Role::Write | Role::Read, _) => 3,
            (Role::Seq, _) => 4,
            (Role::If, _) => 5,
            (role, _) if fold::is_operator(role) || role == Role::Not => 6,
            _ => 7,
        };
        by_role.saturating_sub(if self.is_interchangeable() { 3 } else { 0 })
    }
}

fn has_head_in(term: &Term, constructors: ConstructorSet) -> bool {
    term.head().is_some_and(|head| constructors.contains(head))
}

fn first_operand(term: &Term) -> Option<&Term> {
    term.children().iter().find(|operand| operand.size() > 0)
}

/// A `let` mostly sets a fault up. But shrinking takes out one that only names a value for one use, so if such a
/// one stays it matters.
fn suspicion_of_let(binding: &Term) -> u8 {
    let [name, value, body] = binding.children() else { return 2 };
    let count = |role| body.walk().filter(|part| part.role() == role && part.children()[0] == *name).count();
    let is_shared = body.walk().any(|part| matches!(part, Term::List(arguments) if arguments.contains(name)));
    match value.size() {
        2.. if count(Role::Var) <= 1 && count(Role::Assign) == 0 && !is_shared => 8,
        2.. => 4,
        _ => 2,
    }
}

/// The outermost of the likeliest, since its parts pass alone; and whether no other is as likely.
pub(super) fn most_suspect<'t>(suspects: &[&'t Tried], known: ConstructorSet) -> Option<(&'t Tried, bool)> {
    // No sound constructor is blamed for a failure that needs a broken one, unless that is only scaffolding.
    let is_known = |at: &&&Tried| at.suspicion() >= 4 && has_head_in(&at.site.term, known);
    if let Some(broken) = suspects.iter().find(is_known) {
        return Some((broken, true));
    }
    // A node that fails with its operands named is only handed a wrong value. Naming cannot clear a `let`, which it uses.
    let is_cleared = |at: &Tried| at.naming == Naming::Persists && at.site.term.role() != Role::Let;
    let suspicion = |at: &Tried| if is_cleared(at) { 1 } else { at.suspicion() };
    let top = suspects.iter().map(|at| suspicion(at)).max()?;
    let mut likeliest = suspects.iter().filter(|at| suspicion(at) == top);
    let first = *likeliest.next()?;
    let agrees = |other: &&Tried| {
        let is_inside = other.site.path.starts_with(&first.site.path);
        if is_inside { !other.is_elaborate() } else { other.site.term.head() == first.site.term.head() }
    };
    Some((first, likeliest.all(agrees)))
}

/// Every position of a case, parents first.
pub(super) struct Positions<'c> {
    pub case: &'c Case<Term>,
    tried: Vec<Tried>,
}

impl<'c> Positions<'c> {
    /// Tries other terms in each position of the shrinker's least `case`; only a few if failures `are_dear`. The
    /// `known` constructors have been blamed before.
    pub fn tried(
        spec: &Spec,
        case: &'c Case<Term>,
        shrinker: &mut Shrinker<'_, '_>,
        are_dear: bool,
        known: ConstructorSet,
    ) -> Result<Self, CannotStart> {
        let mut tried = Vec::new();
        let is_known = |term: &Term| has_head_in(term, known);
        for (site, mut terms, sound_rules) in shrinker.try_stand_ins(are_dear)? {
            // One broken constructor is not cleared by another's failing in its place.
            terms.retain(|(other, fails)| {
                !(*fails && is_known(&site.term) && is_known(other) && other.head() != site.term.head())
            });
            let naming = try_naming(spec.lang.grammar(), shrinker, &site)?;
            tried.push(Tried { site, terms, sound_rules, naming });
        }
        Ok(Self { case, tried })
    }

    pub fn root(&self) -> &Tried {
        &self.tried[0]
    }

    fn at(&self, path: &[u16]) -> Option<&Tried> {
        self.tried.iter().find(|at| at.site.path == path)
    }

    pub fn nodes(&self) -> impl Iterator<Item = &Tried> {
        self.tried.iter().filter(|at| at.site.term.constructor().is_some_and(|head| !head.sort.is_token))
    }

    /// Whether the failure needs this node's constructor, and comes with it under most parents.
    fn fails_anywhere(&self, at: &Tried) -> bool {
        let parent = at.site.path.split_last().and_then(|(_, above)| self.at(above));
        at.is_indispensable() && parent.is_some_and(Tried::is_interchangeable)
    }

    /// Whether anything will do here. Most terms hold a literal and an operator, so they may all fail by one fault.
    pub fn is_hole(&self, path: &[u16]) -> bool {
        self.at(path).is_some_and(|at| at.mostly_fails(self.case) && !self.fails_anywhere(at))
    }

    /// The nodes that the failure needs.
    pub fn suspects(&self) -> Vec<&Tried> {
        let is_in_hole = |at: &Tried| (1..=at.site.path.len()).any(|depth| self.is_hole(&at.site.path[..depth]));
        // Where an operation fails with many operators, it is still needed as an operation.
        let is_needed = |at: &Tried| {
            !at.is_innocent()
                || self.fails_anywhere(at)
                || at.site.term.role() == Role::Operation && at.is_indispensable()
        };
        self.nodes().filter(|at| !is_in_hole(at) && is_needed(at)).collect()
    }

    /// A leaf is the last to be blamed, unless the program does no more than use it, and other uses fail too.
    pub fn broken_leaf<'t>(&self, suspects: &[&'t Tried]) -> Option<(&'t Tried, bool)> {
        let leaf = first_operand(&self.case.program).filter(|operand| operand.size() == 1)?;
        let operand = suspects.iter().find(|at| at.site.path.len() == 1 && at.site.term == *leaf)?;
        self.fails_anywhere(operand).then_some((operand, true))
    }

    /// A truth literal in whose place another term of the same value passes. An interpreter's other clauses see only values.
    pub fn broken_truth<'t>(&self, suspects: &[&'t Tried]) -> Option<&'t Tried> {
        let value = |term: &Term| fold::value(term, &self.case.state);
        let has_a_sound_equal =
            |at: &Tried| at.terms.iter().any(|(other, fails)| !fails && value(other) == value(&at.site.term));
        suspects
            .iter()
            .copied()
            .find(|at| matches!(at.site.term.role(), Role::True | Role::False) && has_a_sound_equal(at))
    }

    /// The outermost node that mishandles its operands, and whether no other constructor seems to.
    pub fn cured_by_naming(&self) -> Option<(&Tried, bool)> {
        let mut cured = self.nodes().filter(|at| at.naming == Naming::Cures);
        cured.next().map(|first| (first, cured.all(|other| other.site.term.head() == first.site.term.head())))
    }

    /// With no suspect, several constructors fail alike, and the outermost node stands for them.
    pub fn fallback(&self) -> Option<(&Tried, bool)> {
        self.nodes().next().map(|at| (at, self.nodes().all(|other| other.site.path.starts_with(&at.site.path))))
    }

    /// Those of `rules` that no passing run uses, where some runs pass with other operands of this node. There are none if
    /// it has a compound operand, whose own rules would be taken for the node's.
    pub fn unsound(&self, node: &Tried, rules: u64) -> u64 {
        let operands =
            self.tried.iter().filter(|at| at.site.path.split_last().is_some_and(|it| it.1 == node.site.path));
        let sound = operands.fold(0, |sound, at| sound | at.sound_rules);
        if sound == 0 || node.site.term.depth() > 2 { 0 } else { rules & !sound }
    }

    /// The constructor of a node, or its operator if that matters.
    pub fn head(&self, at: &Tried) -> Option<&'static Constructor> {
        let operator = self.at(&[&at.site.path[..], &[0]].concat()).filter(|_| at.site.term.role() == Role::Operation);
        operator.filter(|operator| !operator.is_innocent()).unwrap_or(at).site.term.constructor()
    }

    /// The term at `path`, with a hole at each position below it where `is_open` says so.
    pub fn pattern(&self, path: &[u16], term: &Term, is_open: &impl Fn(&Tried) -> bool) -> Pattern {
        Pattern::of(term, |index, child| {
            let path = [path, &[index as u16]].concat();
            if self.at(&path).is_some_and(is_open) { Pattern::Hole } else { self.pattern(&path, child, is_open) }
        })
    }
}
