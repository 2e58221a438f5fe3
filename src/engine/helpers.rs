//! Moves findings to a helper that only failing clauses call. That is known only once a campaign has found them all.
//! Worth 6 copies and 45 lines, as `diagnose/rank.rs` counts them.

use super::diagnosis::Diagnosis;
use crate::subject::Helper;
use crate::term::ConstructorSet;

/// Keeps, of each finding's helpers, those that no passing clause calls. If one of them has more code than its callers,
/// it is blamed instead and becomes the first, so that the findings of all its callers are one fault.
pub(crate) fn blame_helpers(findings: &mut [Diagnosis]) {
    // A clause does not fail by itself if it needs another caller of its helpers to.
    let is_sign = |it: &Diagnosis| {
        let callers: ConstructorSet = it.helpers.iter().map(|helper| helper.callers).collect();
        findings.iter().any(|other| other.blamed().intersects(callers) && it.is_weaker_than(other))
    };
    let sure = Vec::from_iter(findings.iter().filter(|it| !is_sign(it)).map(|it| (it.blamed(), it.aspect)));
    let failing: ConstructorSet = sure.iter().map(|(blamed, _)| *blamed).collect();
    for finding in findings {
        finding.helpers.retain(|helper| helper.callers.is_subset_of(failing));
        // Callers that each fail in another way have a bug each.
        let alike: ConstructorSet = sure.iter().filter(|it| it.1 == finding.aspect).map(|it| it.0).collect();
        let is_blamed = |it: &Helper| it.outweighs_callers && (it.callers & alike).len() >= it.callers.len().min(2);
        finding.is_guess |= finding.helpers.iter().any(|it| it.rivals_caller);
        let Some(at) = finding.helpers.iter().position(is_blamed) else { continue };
        finding.helpers[..=at].rotate_right(1);
        let (blamed, others) = (&finding.helpers[0], &finding.helpers[1..]);
        let is_as_likely = |other: &Helper| other.callers == blamed.callers && 2 * blamed.size < 3 * other.size.max(1);
        (finding.instead, finding.is_guess) = (Some(blamed.place.clone()), others.iter().any(is_as_likely));
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::engine::diagnosis::Culprit;
    use crate::subject::Place;

    /// The lines of the findings of these constructors, where 1 and 2 call a helper of each size, from line 100 on.
    fn lines(failing: &[u8], sizes: &[usize]) -> Vec<Option<usize>> {
        let place = |line| Place { file: String::new(), line, text: String::new() };
        let helper = |(line, size): (usize, &usize)| Helper {
            name: String::new(),
            place: place(line),
            callers: 0b110.into(),
            bypassed_at: Vec::new(),
            runs_operands: false,
            size: *size,
            outweighs_callers: *size > 10,
            rivals_caller: *size == 10,
        };
        let finding = |bit: &u8| Diagnosis {
            place: Some(place((*bit).into())),
            helpers: (100..).zip(sizes).map(helper).collect(),
            ..Diagnosis::blaming(Culprit::Constructor(*bit))
        };
        let mut findings = Vec::from_iter(failing.iter().map(finding));
        blame_helpers(&mut findings);
        findings.into_iter().map(|it| Some(it.instead.or(it.place).filter(|_| !it.is_guess)?.line)).collect()
    }

    #[test]
    fn a_helper_gets_the_line_only_if_all_its_callers_fail_and_it_stands_out() {
        assert_eq!(lines(&[1, 2], &[40, 12]), [Some(100); 2]);
        assert_eq!(lines(&[1], &[40]), [Some(1)]);
        assert_eq!(lines(&[1, 2], &[5]), [Some(1), Some(2)]);
        assert_eq!(lines(&[1, 2], &[40, 39]), [None; 2]);
        assert_eq!(lines(&[1, 2], &[10]), [None; 2]);
    }
}
