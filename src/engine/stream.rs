//! The case at each index of a campaign, as a pure function of the seed, the property and what is steered round.

use super::enumerate::{self, Alphabet};
use super::judged::Prepared;
use super::oracle::Oracle;
use super::size::Size;
use super::steering::{Steering, UNSTEERED};
use crate::generate::packed::{self, Settings};
use crate::generate::{Choices, Config, Rng};
use crate::property::{Against, CaseStats, Domain, Observe, Part};
use crate::term::{Case, ConstructorSet, Content, Term};

/// The first cases are all enumerated. After them only one in `STRIDE` is, so that a fault which needs a larger
/// program does not wait for the enumeration to end.
const LEADING: u64 = 16;
const STRIDE: u64 = 6;
const MOST_ENUMERATED: usize = 1600;
const LARGEST_ENUMERATED: usize = 9;

/// Of every `PERIOD` indices, the first `PACKED` even ones have packed programs. That is under half, so that a subject
/// which skips large programs still gets a verdict.
const PERIOD: u64 = 24;
const PACKED: u64 = 11;
/// A packed program that may not be put to the subject is tried again at a third of the size, this many times in all.
const PACKED_ATTEMPTS: u32 = 3;

/// Draws at one index before it is given up as inconclusive.
const ATTEMPTS: u64 = 16;
/// The first draws may use the culprit of a known fault, in a way that does not fail. Later ones go without it.
const HOPEFUL_ATTEMPTS: u64 = 3;

pub(super) struct Stream<'t, 'a> {
    oracle: &'t Oracle<'a>,
    rng: Rng,
    config: Config,
    mean_size: u32,
    /// How many times larger than the mean a packed program is, or `None` if there are none.
    packing: Option<usize>,
    /// The subject's own first cases. All the others come after them.
    opening: Vec<Case<Term>>,
    enumerated: Vec<Case<Term>>,
    /// For each size, how many enumerated cases are no larger.
    counts: Vec<u64>,
}

/// Random cases such as a campaign runs once it is past its small beginnings, but with packed programs no larger than
/// the rest.
pub(crate) fn random_cases(oracle: &Oracle<'_>, seed: u64, mean_size: u32) -> impl Iterator<Item = Option<Case<Term>>> {
    let (mut stream, mut buffer) = (Stream::random(oracle, seed, mean_size), Vec::new());
    stream.packing = stream.packing.and(Some(1));
    ((1 << 32) + seed % PERIOD..).map(move |index| Some(stream.case(index, &UNSTEERED, &mut buffer)?.case))
}

/// Packed programs are for other people's code, which may take short cuts. They cost too much for a built-in theorem.
fn packing(oracle: &Oracle<'_>) -> Option<usize> {
    let spec = oracle.spec();
    let applies = oracle.portable && spec.against != Against::BuiltIn;
    match spec.part {
        _ if !applies || spec.content != Content::Program || spec.domain == Domain::Undefined => None,
        Part::Compiler if oracle.thorough => Some(20),
        // The time of these goes by the size of the program, not by the number of requests.
        Part::Compiler | Part::Toolchain | Part::Interpreter => Some(1),
        Part::Machine => None,
    }
}

impl<'t, 'a> Stream<'t, 'a> {
    fn random(oracle: &'t Oracle<'a>, seed: u64, mean_size: u32) -> Self {
        let (rng, config) = (Rng::new(seed).named(&oracle.spec().name), oracle.config(ConstructorSet::EMPTY));
        Self {
            oracle,
            rng,
            config,
            mean_size,
            packing: packing(oracle),
            opening: Vec::new(),
            enumerated: Vec::new(),
            counts: Vec::new(),
        }
    }

    pub fn new(oracle: &'t Oracle<'a>, seed: u64, mean_size: u32) -> Self {
        let mut stream = Self::random(oracle, seed, mean_size);
        stream.opening = oracle.subject.implementation.opening_cases(stream.config.without);
        if oracle.spec().enumerates {
            for cases in enumerate::smallest(
                oracle,
                Alphabet::smallest(stream.config.without),
                LARGEST_ENUMERATED,
                MOST_ENUMERATED,
            ) {
                stream.enumerated.extend(cases);
                stream.counts.push(stream.enumerated.len() as u64);
            }
        }
        stream
    }

    /// How many of the first `cases` indices are set aside for enumerated cases.
    fn slots(&self, cases: u64) -> u64 {
        let cases = cases.saturating_sub(self.opening.len() as u64);
        cases.min(LEADING) + cases.saturating_sub(LEADING) / STRIDE
    }

    /// The size up to which the first `cases` indices hold every case.
    pub fn exhaustive_up_to(&self, cases: u64) -> Option<usize> {
        self.counts.iter().rposition(|count| (1..=self.slots(cases)).contains(count))
    }

    /// Frees the enumerated cases, if none lies at `next` or beyond.
    pub fn forget_before(&mut self, next: u64) {
        if self.slots(next) >= self.enumerated.len() as u64 {
            self.enumerated = Vec::new();
        }
    }

    fn enumerated(&self, index: u64) -> Option<&Case<Term>> {
        let slot = self.slots(index);
        self.enumerated.get(slot as usize).filter(|_| self.slots(index + 1) > slot)
    }

    /// Draws until `accept` takes one.
    #[inline]
    fn draw<T>(
        &self,
        index: u64,
        steering: &Steering,
        buffer: &mut Vec<u8>,
        mut accept: impl FnMut(&mut Choices<'_>, &Config) -> Option<T>,
    ) -> Option<T> {
        let mut rng = self.rng.branch(index);
        let without = |avoided: ConstructorSet| (!avoided.is_empty()).then(|| self.oracle.config(avoided));
        let (hopeful, safe) = (without(steering.banned), without(steering.culprits()));
        (0..ATTEMPTS).find_map(|attempt| {
            let size = rng.size(self.mean_size).min(largest(index, steering));
            // Without its culprits a language may have no programs left, so the last draws are hopeful again, and tiny.
            let (config, size) = match attempt {
                ..HOPEFUL_ATTEMPTS => (&hopeful, size),
                _ if attempt < ATTEMPTS * 3 / 4 || safe.is_none() => (&safe, size),
                _ => (&hopeful, size.min(6)),
            };
            rng.with_choices(size, buffer, |choices| accept(choices, config.as_ref().unwrap_or(&self.config)))
        })
    }

    /// The case at `index`, or `None` if none could be found that may be put to the subject.
    pub fn case(&self, index: u64, steering: &Steering, buffer: &mut Vec<u8>) -> Option<Prepared> {
        let opening =
            self.opening.get(index as usize).filter(|it| !it.program.constructors().intersects(self.config.without));
        let opening = opening.and_then(|case| self.prepare(case.clone(), steering));
        opening.or_else(|| self.packed(index, steering)).or_else(|| self.unpacked(index, steering, buffer))
    }

    fn unpacked(&self, index: u64, steering: &Steering, buffer: &mut Vec<u8>) -> Option<Prepared> {
        let adapted =
            |case: &Case<Term>| self.oracle.property.adapt(case.clone(), &self.oracle.config(steering.banned));
        self.enumerated(index).and_then(|case| self.prepare(adapted(case), steering)).or_else(|| {
            self.draw(index, steering, buffer, |choices, config| {
                let case = self.oracle.property.adapt(self.oracle.property.draw(choices, config), config);
                (!case.program.constructors().intersects(config.without)).then(|| self.prepare(case, steering))?
            })
        })
    }

    fn packed(&self, index: u64, steering: &Steering) -> Option<Prepared> {
        let (oracle, place) = (self.oracle, index % PERIOD / 2);
        let packing =
            self.packing.filter(|_| index.is_multiple_of(2) && place < PACKED && self.enumerated(index).is_none())?;
        let (mut rng, size) = (self.rng.named("packed").branch(index), self.mean_size as usize * packing);
        // Each seed starts at another place in the enumeration, so that short runs do not all see the same part.
        let number = (self.rng.named("enumeration").word() >> 32) + index / PERIOD * PACKED + place;
        (0..PACKED_ATTEMPTS).find_map(|attempt| {
            let settings = Settings {
                grammar: oracle.spec().lang.grammar(),
                config: oracle.config(steering.banned),
                size: size.min(largest(index, steering)) / 3usize.pow(attempt),
                number,
                output_only: oracle.subject.observe == Observe::Output,
                avoids: &|statement| steering.avoids(&Case::new(statement.clone())),
            };
            let (case, other_starts) = packed::program(&settings, &mut rng)?;
            Some(Prepared { other_starts, ..self.prepare(oracle.property.adapt(case, &settings.config), steering)? })
        })
    }

    fn prepare(&self, case: Case<Term>, steering: &Steering) -> Option<Prepared> {
        let prepared = self.oracle.prepare_drawn(case, self.oracle.budget)?;
        let is_clear = !steering.avoids(&prepared.case);
        (is_clear && Size::of(self.oracle.spec(), &prepared).is_within(steering.ceiling)).then_some(prepared)
    }

    /// The verdict of the built-in implementation at `index`, by the fast path; `None` if that does not apply.
    #[inline]
    pub fn sample(&self, index: u64, steering: &Steering, buffer: &mut Vec<u8>) -> Option<CaseStats> {
        if self.enumerated(index).is_some() {
            return None;
        }
        self.draw(index, steering, buffer, |choices, config| {
            self.oracle.property.sample(choices, config, self.oracle.budget)
        })
    }
}

/// Sizes grow over the first cases, where a failure is then already small.
fn largest(index: u64, steering: &Steering) -> usize {
    (index.saturating_mul(3) as usize + 4).min(steering.ceiling.nodes)
}
