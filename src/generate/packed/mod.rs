//! Packed programs: many small fragments in a row, each with its own variables, and many states to run them from.
//!
//! An optimiser's fault needs a few nodes to be just so, and a state that shows it. A request to a subject is dear, so
//! each one tries dozens of such guesses. The fragments share nothing, so each can be given the states that suit it, and
//! none hides what another gets wrong.

mod fragment;
mod group;

use self::fragment::{Fragment, Kind, Starts, Style, VARIABLES};
use self::group::{Group, Placed};
use super::{ARITHMETIC, COMPARISONS, CONNECTIVES, Choices, Config, Goal, Rng};
use crate::term::{Case, Grammar, Role, Roles, Term};
use crate::value::pool;

/// How many states a program has on which it halts, and at most how many on which it loops.
const HALTING_STARTS: usize = 10;
const LOOPING_STARTS: usize = 2;
/// Enough bytes for any fragment and its search, counted in nodes.
const FRAGMENT_CHOICES: usize = 200;
/// About how many nodes a group has. Each is a sequence of its own, which keeps a long program shallow.
const GROUP: usize = 200;
/// A group is full once it has no room for this many nodes.
const SMALL_FRAGMENT: usize = 10;
/// One program in this many has constants at the ends of machine integers. A subject may skip such programs.
const WIDE_ODDS: u64 = 4;
const EDGES: [u32; 8] = [31, 31, 31, 32, 62, 63, 63, 64];
const NEEDS: Roles = Roles::of(&[Role::Num, Role::Var, Role::Assign, Role::Seq]);

/// What one packed program is to be like.
pub(crate) struct Settings<'a> {
    pub grammar: &'a Grammar,
    pub config: Config,
    /// About how many nodes it has.
    pub size: usize,
    /// Programs with consecutive numbers share out the enumerated fragments.
    pub number: u64,
    /// Whether the final state goes unseen, so that each fragment must write what it has computed.
    pub output_only: bool,
    /// Whether a statement is to be left out, with its fragment.
    pub avoids: &'a dyn Fn(&Term) -> bool,
}

/// A case, and other states and inputs to run its code from. `None` if no fragment can be made.
pub(crate) fn program(settings: &Settings<'_>, rng: &mut Rng) -> Option<(Case<Term>, Vec<Case<()>>)> {
    let Settings { grammar, config, .. } = settings;
    // A language with local names is not imperative in the way that fragments are.
    if !config.roles.has_all(NEEDS) || grammar.find(Role::Let).is_some() {
        return None;
    }
    let style = Style {
        roles: config.roles,
        untyped: grammar.find(Role::True).or(grammar.find(Role::Truth)).is_none(),
        bits: config.int_bits.unwrap_or(u32::MAX).min(100),
        edge: rng.word().is_multiple_of(WIDE_ODDS).then(|| EDGES[rng.word() as usize % EDGES.len()]),
        writes_all: settings.output_only && config.roles.has(Role::Write),
        runs_twice: false,
    };
    let enumerated = enumerated_kinds(config.roles, settings.number);
    let mut packer = Packer { settings, rng, buffer: Vec::new(), enumerated, nodes: 0, names_taken: 0 };
    let (mut groups, mut terms): (Vec<Group>, Vec<Term>) = std::iter::from_fn(|| packer.group(style)).unzip();
    // The enumerated fragments go last, so that others are tried at the very start of a program too.
    groups.reverse();
    terms.reverse();
    let program = grammar.sequence(terms).filter(|_| !groups.is_empty())?;
    let mut starts = starts(&groups, config.goal);
    Some((starts.remove(0).map(|()| program), starts))
}

/// Fills one program.
struct Packer<'p, 'a> {
    settings: &'p Settings<'a>,
    rng: &'p mut Rng,
    buffer: Vec<u8>,
    /// The enumerated fragments that are still to be made.
    enumerated: Vec<Kind>,
    nodes: usize,
    names_taken: usize,
}

impl Packer<'_, '_> {
    /// `None` once the program is full, or if no fragment is wanted.
    fn group(&mut self, style: Style) -> Option<(Group, Term)> {
        let Settings { grammar, size, .. } = *self.settings;
        let (end, counter) = (size.min(self.nodes + GROUP), group::name(self.names_taken));
        let kind =
            if style.roles.has(Role::Repeat) && self.rng.word().is_multiple_of(3) { Role::Repeat } else { Role::While };
        let in_loop = |body: &[Term]| group::twice(grammar, kind, counter, body);
        // A small group is not worth a loop.
        let runs_twice = self.nodes + GROUP / 2 <= end
            && self.rng.word().is_multiple_of(2)
            && in_loop(&[]).is_some_and(|empty| empty.iter().all(|statement| self.settings.wants(statement)));
        self.names_taken += usize::from(runs_twice);

        let (mut group, mut terms) = (Vec::new(), Vec::new());
        // The tries are bounded, since every fragment may turn out to be unwanted.
        for _ in 0..size.min(GROUP) / 3 {
            if self.nodes + SMALL_FRAGMENT > end || self.names_taken + VARIABLES + pool::CONFUSABLE_COUNT >= pool::COUNT
            {
                break;
            }
            let Some((placed, term)) = self.fragment(Style { runs_twice, ..style }) else { continue };
            group.insert(0, placed);
            terms.insert(0, term);
        }
        // A pass may look for its pattern at the start of a longer sequence, or as a whole one.
        if !self.rng.word().is_multiple_of(4) {
            terms = terms.iter().flat_map(Term::statements).cloned().collect();
        }
        let term = grammar.sequence(if runs_twice { in_loop(&terms)? } else { terms })?;
        (!group.is_empty()).then_some((group, term))
    }

    fn fragment(&mut self, style: Style) -> Option<(Placed, Term)> {
        // However small the program, half of it is left for the other kinds.
        let has_room = self.nodes + SMALL_FRAGMENT < self.settings.size / 2;
        let kind = self.enumerated.pop().filter(|_| has_room).unwrap_or(Kind::Random);
        let make = |choices: &mut Choices<'_>| Fragment::new(choices, style, kind);
        let fragment = self.rng.with_choices(FRAGMENT_CHOICES, &mut self.buffer, make)?;
        let placed = Placed { fragment, names_taken: self.names_taken };
        let term =
            placed.translated(self.settings.grammar, &placed.fragment.block).filter(|it| self.settings.wants(it))?;
        self.nodes += term.size() + 1;
        self.names_taken += placed.fragment.variables;
        Some((placed, term))
    }
}

impl Settings<'_> {
    fn wants(&self, statement: &Term) -> bool {
        let without = self.config.without;
        (without == 0 || statement.constructors() & without == 0) && !(self.avoids)(statement)
    }
}

/// This program's share of the enumerated fragments, the first to be made last. The shares are such that the 4,500 packed
/// programs of a usual run have all expressions of two operators, all shapes of three, and all runs of statements.
fn enumerated_kinds(roles: Roles, program: u64) -> Vec<Kind> {
    let all = ARITHMETIC.iter().chain(&COMPARISONS).chain(&CONNECTIVES);
    let count = all.filter(|operator| roles.has(**operator)).count() as u64;
    let numbers = |share: u64| (0..share).map(move |at| program.wrapping_mul(share).wrapping_add(at));
    let statements = [3, 2].map(|count| numbers(count).map(move |number| Kind::Statements(count as usize, number)));
    let expressions = [(3, count.pow(3).div_ceil(800)), (2, count.pow(2).div_ceil(48))]
        .map(|(operators, share)| numbers(share).map(move |number| Kind::Expression(operators, number)));
    statements.into_iter().flatten().chain(expressions.into_iter().flatten()).collect()
}

/// Starts for the whole program, each made of one for every fragment. In the last few, one fragment loops.
fn starts(groups: &[Group], goal: Goal) -> Vec<Case<()>> {
    let joined = |nth: usize, looping: Option<&Placed>| {
        let mut case = Case::new(());
        for group in groups {
            group::add_start(&mut case, group, |placed| {
                let Starts { halting, looping: endless } = &placed.fragment.starts;
                let loops = looping.is_some_and(|it| std::ptr::eq(it, placed));
                endless.as_ref().filter(|_| loops).unwrap_or(&halting[nth % halting.len()])
            });
        }
        case
    };
    let may_loop = |placed: &&Placed| goal == Goal::HaltOrLoop && placed.fragment.starts.looping.is_some();
    let looping = groups.iter().flatten().filter(may_loop).take(LOOPING_STARTS).map(|placed| joined(0, Some(placed)));
    (0..HALTING_STARTS).map(|nth| joined(nth, None)).chain(looping).collect()
}
