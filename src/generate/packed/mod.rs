//! Packed programs: many small fragments in a row, each with its own variables, and many states to run them from.
//!
//! An optimiser's fault needs a few nodes to be just so, and a state that shows it. A request to a subject is slow, so
//! each one tries dozens of such guesses. The fragments share nothing, so each can be given the states that suit it, and
//! none hides what another gets wrong.

mod fragment;

use self::fragment::{DryRun, Fragment, Kind, Style, Tree, VARIABLES, Variable};
use super::numbers::WIDTHS;
use super::{ARITHMETIC, COMPARISONS, CONNECTIVES, Config, Goal, Rng};
use crate::term::{Case, Grammar, Role, Roles, Term};
use crate::value::{Int, Name, pool};

/// How many states a program has on which it halts, and at most how many on which it loops.
const HALTING_STARTS: usize = 10;
const LOOPING_STARTS: usize = 2;
/// Enough bytes for any fragment and its search, counted in nodes.
const FRAGMENT_CHOICES: usize = 200;
/// A program is full once it has no room for this many nodes.
const SMALL_FRAGMENT: usize = 10;
/// One program in this many has constants at the ends of machine integers. A subject may skip such programs.
const WIDE_ODDS: u64 = 5;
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

/// A fragment in a program, after others that have taken so many names.
struct Placed {
    fragment: Fragment,
    names_taken: usize,
}

/// A case, and other states and inputs to run its code from. `None` if no fragment can be made.
pub(crate) fn program(settings: &Settings<'_>, rng: &mut Rng) -> Option<(Case<Term>, Vec<Case<()>>)> {
    let Settings { grammar, config, size, .. } = settings;
    // A language with local names is not imperative in the way that fragments are.
    if !config.roles.has_all(NEEDS) || grammar.find(Role::Let).is_some() {
        return None;
    }
    let style = Style {
        roles: config.roles,
        untyped: grammar.find(Role::True).or(grammar.find(Role::Truth)).is_none(),
        bits: config.int_bits.unwrap_or(u32::MAX).min(100),
        edge: rng.word().is_multiple_of(WIDE_ODDS).then(|| WIDTHS[rng.word() as usize % WIDTHS.len()]),
        writes_all: settings.output_only && config.roles.has(Role::Write),
    };
    let is_left_out = |term: &Term| !config.without.is_empty() && term.constructors().intersects(config.without);
    let is_wanted = |term: &Term| !is_left_out(term) && !(settings.avoids)(term);
    let (mut placed, mut terms, mut buffer, mut nodes, mut names_taken) = (Vec::new(), Vec::new(), Vec::new(), 0, 0);
    let mut enumerated = enumerated_kinds(config.roles, settings.number);
    // The tries are bounded, since every fragment may turn out to be unwanted.
    for _ in 0..size / 3 {
        if nodes + SMALL_FRAGMENT > *size || names_taken + VARIABLES + pool::CONFUSABLE_COUNT > pool::COUNT {
            break;
        }
        // However small the program, half of it is left for the other kinds.
        let kind = enumerated.next().filter(|_| nodes + SMALL_FRAGMENT < size / 2).unwrap_or(Kind::Random);
        let made = rng.with_choices(FRAGMENT_CHOICES, &mut buffer, |choices| Fragment::new(choices, style, kind));
        let Some(next) = made.map(|fragment| Placed { fragment, names_taken }) else { continue };
        let Some(term) = next.translated(grammar, &next.fragment.block).filter(is_wanted) else { continue };
        (nodes, names_taken) = (nodes + term.size() + 1, names_taken + next.fragment.variables);
        placed.push(next);
        terms.push(term);
    }
    // The enumerated fragments go last, so that others are tried at the very start of a program too.
    placed.reverse();
    terms.reverse();
    // A pass may look for its pattern at the start of a longer sequence, or as a whole one.
    if !rng.word().is_multiple_of(4) {
        terms = terms.iter().flat_map(Term::statements).cloned().collect();
    }
    let program = grammar.sequence(terms).filter(|_| !placed.is_empty())?;
    let mut starts = starts(&placed, config.goal);
    Some((starts.remove(0).map(|()| program), starts))
}

/// This program's share of the enumerated fragments. The shares are such that the 4,500 packed programs of a usual run
/// have all expressions of two operators, all shapes of three, and all runs of two statements and of three.
fn enumerated_kinds(roles: Roles, program: u64) -> impl Iterator<Item = Kind> {
    let all = ARITHMETIC.iter().chain(&COMPARISONS).chain(&CONNECTIVES);
    let count = all.filter(|operator| roles.has(**operator)).count() as u64;
    let numbers = move |share: u64| (0..share).map(move |at| program.wrapping_mul(share).wrapping_add(at));
    let expressions = |operators, share| numbers(share).map(move |number| Kind::Expression(operators, number));
    let statements = |length, share| numbers(share).map(move |number| Kind::Statements(length, number));
    let expressions = expressions(2, count.pow(2).div_ceil(48)).chain(expressions(3, count.pow(3).div_ceil(800)));
    expressions.chain(statements(2, 2)).chain(statements(3, 3))
}

/// Starts for the whole program, each made of one for every fragment.
fn starts(placed: &[Placed], goal: Goal) -> Vec<Case<()>> {
    let joined = |nth: usize, looping: Option<usize>| {
        let mut case = Case::new(());
        (0..).zip(placed).for_each(|(at, placed)| placed.add_start(&mut case, nth, looping == Some(at)));
        case
    };
    let may_loop = |at: &usize| goal == Goal::HaltOrLoop && placed[*at].fragment.starts.looping.is_some();
    let looping = (0..placed.len()).filter(may_loop).take(LOOPING_STARTS).map(|at| joined(0, Some(at)));
    (0..HALTING_STARTS).map(|nth| joined(nth, None)).chain(looping).collect()
}

impl Placed {
    /// The confusable names are passed over, since some are long and every one is sent to the subject.
    fn name(&self, x: Variable) -> Name {
        let number = self.names_taken + x;
        pool::name(if number < pool::PLAIN_COUNT { number } else { number + pool::CONFUSABLE_COUNT })
    }

    /// `None` if the language lacks some construct.
    fn translated(&self, grammar: &Grammar, tree: &Tree) -> Option<Term> {
        let (role, parts) = match tree {
            Tree::Num(n) => return grammar.num(*n),
            Tree::Var(x) | Tree::Probe(x) => return grammar.var(self.name(*x)),
            Tree::Node(role, parts) => (*role, parts),
        };
        let field = |(at, part): (usize, &Tree)| match (role, at, part) {
            (Role::Assign | Role::Read, 0, Tree::Var(x)) => Some(Term::Name(self.name(*x))),
            _ => self.translated(grammar, part),
        };
        let fields: Vec<Term> = parts.iter().enumerate().map(field).collect::<Option<_>>()?;
        if role == Role::Seq { grammar.sequence(fields) } else { grammar.make(role, &fields) }
    }

    /// Adds to `case` the state and input of the `nth` start on which this halts, or of one on which it `loops`.
    fn add_start(&self, case: &mut Case<()>, nth: usize, loops: bool) {
        let Fragment { bound, starts, .. } = &self.fragment;
        let halting = &starts.halting[nth % starts.halting.len()];
        let DryRun { start, reads, .. } = starts.looping.as_ref().filter(|_| loops).unwrap_or(halting);
        bound.iter().for_each(|x| case.state.set(self.name(*x), start.values[*x].into()));
        case.input.extend(start.input[..*reads].iter().copied().map(Int::from));
    }
}
