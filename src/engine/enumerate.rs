//! All the smallest cases, in order of size.

use std::collections::HashMap;
use std::rc::Rc;

use super::judged::Prepared;
use super::oracle::Oracle;
use crate::property::{Domain, Spec};
use crate::run::{Budget, Stop};
use crate::term::{Case, ConstructorSet, Content, Jump, Label, Role, Shape, Sort, Term, scope};
use crate::value::{Int, Name, State, Value, pool};

/// A size with more terms than this is not attempted.
const MOST_TERMS: usize = 12_000;
/// Enough for any tiny case that halts or repeats. The rest count upward for ever, and could not be judged.
const FUEL: u64 = 300;

/// The leaves and constructors that terms are made of.
pub(super) struct Alphabet {
    pub ints: Vec<Int>,
    pub names: Vec<Name>,
    /// The constructors to leave out.
    pub without: ConstructorSet,
}

impl Alphabet {
    /// 0, 1, `x` and `y`.
    pub fn smallest(without: ConstructorSet) -> Self {
        Self { ints: vec![Int::ZERO, Int::ONE], names: vec![pool::name(0), pool::name(1)], without }
    }
}

pub(super) struct Enumerator {
    alphabet: Alphabet,
    known: HashMap<(*const Sort, usize), Rc<[Term]>>,
}

impl Enumerator {
    pub fn new(alphabet: Alphabet) -> Self {
        Self { alphabet, known: HashMap::new() }
    }

    /// Every term of exactly `size` nodes; `None` if there are too many.
    pub fn terms(&mut self, shape: Shape, size: usize) -> Option<Rc<[Term]>> {
        let ints = |ints: &[i64]| ints.iter().map(|n| Term::Int((*n).into())).collect();
        Some(match shape {
            Shape::Sort(sort) => self.of_sort(sort, size)?,
            Shape::Either(first, second) => [self.of_sort(first, size)?, self.of_sort(second, size)?].concat().into(),
            Shape::Tuple(parts) => self.rows(parts, size)?.into_iter().map(|row| Term::Tuple(row.into())).collect(),
            Shape::List(item) => self.lists(item(), size)?.into_iter().map(|items| Term::List(items.into())).collect(),
            _ if size > 0 => Rc::new([]),
            Shape::Int => self.alphabet.ints.iter().cloned().map(Term::Int).collect(),
            Shape::Name => self.alphabet.names.iter().copied().map(Term::Name).collect(),
            Shape::Offset => ints(&[0, 1, -2]),
            Shape::Index => ints(&[0]),
            Shape::Bool => [false, true].map(Term::Bool).into(),
            Shape::Label => [Term::Label(Label::numbered(1))].into(),
        })
    }

    fn of_sort(&mut self, sort: &'static Sort, size: usize) -> Option<Rc<[Term]>> {
        if let Some(known) = self.known.get(&(std::ptr::from_ref(sort), size)) {
            return Some(known.clone());
        }
        let (mut terms, without) = (Vec::new(), self.alphabet.without);
        if let Some(rest) = size.checked_sub(usize::from(!sort.is_token)) {
            for constructor in sort.constructors.iter().filter(|constructor| !without.contains(constructor)) {
                terms.extend(
                    self.rows(constructor.fields, rest)?.into_iter().map(|fields| Term::node(constructor, fields)),
                );
                (terms.len() <= MOST_TERMS).then_some(())?;
            }
        }
        Some(self.known.entry((sort, size)).or_insert(terms.into()).clone())
    }

    /// Every way to fill `parts` with `size` nodes in all.
    fn rows(&mut self, parts: &[fn() -> Shape], size: usize) -> Option<Vec<Vec<Term>>> {
        let Some((first, rest)) = parts.split_first() else {
            return Some(if size == 0 { vec![Vec::new()] } else { Vec::new() });
        };
        let mut rows = Vec::new();
        for share in 0..=size {
            let tails = self.rows(rest, size - share)?;
            if !tails.is_empty() {
                prepend_each(&self.terms(first(), share)?, &tails, &mut rows)?;
            }
        }
        Some(rows)
    }

    fn lists(&mut self, item: Shape, size: usize) -> Option<Vec<Vec<Term>>> {
        let mut lists = Vec::new();
        if size == 0 {
            // Names add nothing to the size, so lists of them are cut off at one.
            lists.push(Vec::new());
            lists.extend(self.terms(item, 0)?.iter().map(|only| vec![only.clone()]));
        }
        for share in 1..=size {
            let heads = self.terms(item, share)?;
            if !heads.is_empty() {
                prepend_each(&heads, &self.lists(item, size - share)?, &mut lists)?;
            }
        }
        Some(lists)
    }

    /// Every case of exactly `size` nodes, up to renaming, or `None` if there are too many.
    /// They are made as they are asked for, since most sizes are given up after the first few.
    pub fn cases(&mut self, spec: &Spec, size: usize) -> Option<impl Iterator<Item = Case<Term>>> {
        let (terms, this) = (self.terms(spec.shape, size)?.to_vec(), &*self);
        let canonical = terms.into_iter().filter(|term| names_come_in_order(term, &this.alphabet.names));
        Some(canonical.flat_map(move |term| this.surround(spec, &term)))
    }

    /// The cases of `term` with each small state, input, jump and stack.
    pub fn surround(&self, spec: &Spec, term: &Term) -> Vec<Case<Term>> {
        let mut needed = scope::needed(term);
        if spec.content == Content::Program && !needed.is_empty() {
            let givable = (spec.lang.variables)(term);
            needed.retain(|name| givable.contains(name));
        }
        let bind = |states: Vec<State>, name: &Name| {
            let with = |state: &State, n: &Int| {
                state.unsorted().map(|(x, n)| (x, n.clone())).chain([(*name, n.clone())]).collect()
            };
            states.iter().flat_map(|state| self.alphabet.ints.iter().map(move |n| with(state, n))).collect()
        };
        let reads = term.count(Role::Read) as i64;
        let input: Vec<Int> = (2..2 + reads).map(Int::from).collect();
        let states = needed.iter().fold(vec![State::default()], bind);
        let mut cases: Vec<_> =
            states.into_iter().map(|state| Case { state, input: input.clone(), ..Case::new(term.clone()) }).collect();
        if spec.domain != Domain::Defined && (reads > 0 || !needed.is_empty()) {
            cases.push(Case::new(term.clone()));
        }
        if spec.jumps {
            let jumps =
                [(false, 1), (true, 1), (false, 0), (true, 2)].map(|(when, offset)| Some(Jump { when, offset }));
            cases = cases.iter().flat_map(|case| jumps.map(|jump| Case { jump, ..case.clone() })).collect();
        }
        let stacks = stacks(spec, &self.alphabet.ints);
        cases.iter().flat_map(|case| stacks.iter().map(|stack| Case { stack: stack.clone(), ..case.clone() })).collect()
    }
}

fn stacks(spec: &Spec, ints: &[Int]) -> Vec<Vec<Value>> {
    let of = |stacks: &[&[i64]]| -> Vec<Vec<Value>> {
        stacks.iter().map(|stack| stack.iter().map(|n| Int::from(*n).into()).collect()).collect()
    };
    match (spec.starts_with_stack, spec.content) {
        (false, _) => of(&[&[]]),
        (true, Content::Code) => {
            let others =
                ints.iter().skip(2).flat_map(|n| [vec![n.clone().into()], vec![Int::ZERO.into(), n.clone().into()]]);
            of(&[&[], &[0, 0], &[1, 0], &[3, 2, 1]]).into_iter().chain(others).collect()
        }
        (true, _) => of(&[&[], &[2]]),
    }
}

fn prepend_each(heads: &[Term], tails: &[Vec<Term>], rows: &mut Vec<Vec<Term>>) -> Option<()> {
    (rows.len() + heads.len() * tails.len() <= MOST_TERMS).then(|| {
        rows.extend(
            heads.iter().flat_map(|head| tails.iter().map(move |tail| [std::slice::from_ref(head), tail].concat())),
        );
    })
}

fn names_come_in_order(term: &Term, names: &[Name]) -> bool {
    let mut seen = 0;
    term.names().all(|name| {
        seen += usize::from(names.get(seen) == Some(&name));
        names[..seen].contains(&name)
    })
}

/// The cases of each size in turn that may be put to the subject, for as many whole sizes as fit in `most` cases.
pub(super) fn smallest(oracle: &Oracle<'_>, alphabet: Alphabet, largest: usize, most: usize) -> Vec<Vec<Case<Term>>> {
    let (mut enumerator, mut sizes, mut total) = (Enumerator::new(alphabet), Vec::new(), 0);
    let budget = Budget { fuel: oracle.budget.fuel.min(FUEL), ..oracle.budget };
    let judgeable = |prepared: &Prepared| !matches!(prepared.expected.stop, Some(Stop::Exhausted(_)));
    for size in 0..=largest {
        let Some(cases) = enumerator.cases(oracle.spec(), size) else { break };
        let admitted = cases.filter_map(|case| oracle.prepare(case, budget).filter(judgeable));
        let cases: Vec<_> = admitted.map(|prepared| prepared.case).take(most + 1).collect();
        total += cases.len();
        if total > most {
            break;
        }
        sizes.push(cases);
    }
    sizes
}
