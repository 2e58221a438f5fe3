//! Tells a hang from slow code. The cost of slow code climbs step by step. A hang is a cliff: the cases that are only
//! just smaller take next to nothing.

use std::time::{Duration, Instant};

use super::judged::{Judged, Prepared};
use super::oracle::Oracle;
use super::shrink::Shrinker;
use super::size::Size;
use crate::property::Kind;
use crate::subject::{CannotStart, Mode};

/// Next to nothing is this share of the time after which the subject was stopped, or at least what can be measured.
const SHARE: u32 = 25;
const MEASURABLE: Duration = Duration::from_millis(2);
/// A busy machine only ever adds time, so the best of a few tries is taken.
const TRIES: usize = 3;
/// A stack fills step by step too, and in no time. So an overflow, or a subject's own word that it has no more room,
/// is a fault only on a case that is too small to fill any stack.
const MODEST: Size = Size { nodes: 40, steps: 40 };

/// Whether the shrinker's least case is at a cliff. It has `run_away` after the subject was `waited` for so long.
pub(super) fn is_at_a_cliff(
    oracle: &Oracle<'_>,
    shrinker: &Shrinker<'_, '_>,
    run_away: &Judged,
    waited: Duration,
) -> Result<bool, CannotStart> {
    let takes_time = run_away.was_stopped && run_away.kind() != Some(Kind::StackOverflow);
    if !takes_time && !Size::of(oracle.spec(), shrinker.best()).is_within(MODEST) {
        return Ok(false);
    }
    let (nearest, smallest) = shrinker.nearest_and_smallest();
    let Some(smallest) = smallest.filter(|_| !nearest.is_empty()) else { return Ok(false) };
    // What any request costs, such as a build, is not counted.
    let Some(overhead) = time(oracle, &smallest, Duration::ZERO)? else { return Ok(false) };
    let enough = overhead + (waited / SHARE).max(MEASURABLE);
    for prepared in &nearest {
        if time(oracle, prepared, enough)?.is_none_or(|taken| taken > enough) {
            return Ok(false);
        }
    }
    Ok(true)
}

/// How long an answer takes, tried no further once that is short `enough`. `None` if there is none.
fn time(oracle: &Oracle<'_>, prepared: &Prepared, enough: Duration) -> Result<Option<Duration>, CannotStart> {
    let mut best = Duration::MAX;
    for _ in 0..TRIES {
        let asked = Instant::now();
        let judged = oracle.judge_one(prepared.clone(), Mode::Quick { until: None })?;
        if judged.is_none_or(|judged| judged.kind().is_some_and(Kind::is_runaway)) {
            return Ok(None);
        }
        best = best.min(asked.elapsed());
        if best <= enough {
            break;
        }
    }
    Ok(Some(best))
}
