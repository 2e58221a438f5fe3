//! Chooses a few cases that cover much, for a test suite that is handed out.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::term::{Case, Role, Term};

/// However few cases are wanted, about this many are drawn to choose from; and for each one, at least so many.
const POOL: usize = 4000;
const LEAST_CHOICE: usize = 16;
/// A construct that no case has yet is worth this many new pairs.
const WORTH_OF_A_CONSTRUCT: f64 = 30.0;

/// A constructor, by its bit, alone or directly inside another.
type Feature = (Option<u8>, u8);

/// The best `wanted` of the `drawn` cases. Each adds most to those before it, for its size.
pub(crate) fn covering(mut drawn: impl Iterator<Item = Case<Term>>, wanted: usize) -> impl Iterator<Item = Case<Term>> {
    let (mut uses, mut pool) = (FxHashMap::<Feature, u32>::default(), Vec::new());
    // A long suite has room for everything, and so needs less choice.
    let is_long = wanted > POOL / LEAST_CHOICE;
    let choose = move || {
        if is_long {
            pool.clear();
        }
        let missing = if is_long { LEAST_CHOICE } else { POOL - pool.len() };
        pool.extend(drawn.by_ref().take(missing).map(|case| (features(&case.program), case)));
        let worth = |(features, case): &(Vec<Feature>, Case<Term>)| {
            let of_one = |it: &Feature| {
                let weight = if it.0.is_none() { WORTH_OF_A_CONSTRUCT } else { 1.0 };
                weight / f64::from(1 + uses.get(it).unwrap_or(&0)).powi(4)
            };
            features.iter().map(of_one).sum::<f64>() / (case.program.size() as f64).sqrt()
        };
        let (best, _) = pool.iter().map(worth).enumerate().max_by(|a, b| a.1.total_cmp(&b.1))?;
        let (features, case) = pool.swap_remove(best);
        features.into_iter().for_each(|feature| *uses.entry(feature).or_default() += 1);
        Some(case)
    };
    std::iter::from_fn(choose).take(wanted)
}

fn features(program: &Term) -> Vec<Feature> {
    fn add(outer: Option<u8>, term: &Term, found: &mut FxHashSet<Feature>) {
        let own = term.head().filter(|_| term.role() != Role::Seq).map(|head| head.bit);
        found.extend(own.into_iter().flat_map(|own| [(None, own), (outer, own)]));
        term.children().iter().for_each(|part| add(own.or(outer), part, found));
    }
    let mut found = FxHashSet::default();
    add(None, program, &mut found);
    found.into_iter().collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::languages::sm::FLOW;

    #[test]
    fn a_rare_construct_is_chosen_before_a_second_case_of_a_common_one() {
        let case = |text: &str| FLOW.read_program(text).unwrap();
        let drawn = ["write (1 + 2)"; 50].into_iter().chain(["read (x)"]).chain(["write (3 + 4)"; 50]).map(case);
        let chosen = Vec::from_iter(covering(drawn, 2));
        assert!(chosen.len() == 2 && chosen.contains(&case("read (x)")));
    }
}
