//! A failure that needs a sequence may be the sequence's fault, or that of a simple statement which shows only in company.

use super::blame::Tried;
use crate::engine::Judged;
use crate::engine::shrink::Shrinker;
use crate::property::Kind;
use crate::subject::CannotStart;
use crate::term::{Case, Grammar, Role, Term};
use crate::value::pool;

/// The one among the `suspects` to blame in the place of `sequence`, if any is.
pub(super) fn faulty_statement<'t>(
    grammar: &Grammar,
    shrinker: &mut Shrinker<'_, '_>,
    sequence: &Term,
    suspects: impl IntoIterator<Item = &'t Tried>,
) -> Result<Option<&'t Tried>, CannotStart> {
    // A write that comes first prints what it does alone, so if that is lost, it is by what comes after.
    let loses_output = shrinker.evidence().and_then(Judged::kind) == Some(Kind::WrongOutput)
        && sequence.count(Role::Write) == 1
        && sequence.children()[0].contains(Role::Write);
    let may_be_it = |at: &&Tried| match at.site.term.role() {
        Role::Write => !loses_output,
        Role::Assign => loses_output,
        role => matches!(role, Role::Read | Role::Skip),
    };
    let Some(statement) = suspects.into_iter().find(may_be_it) else { return Ok(None) };
    // With no plain sequence to try, a statement is blamed only if it takes two of its kind.
    let is_repeated = sequence.count(statement.site.term.role()) > 1;
    let is_blamed = plain_sequences_fail(grammar, shrinker)?.map_or(is_repeated, |fail| !fail);
    Ok(is_blamed.then_some(statement))
}

/// Whether assignments in sequence fail, nested to the right or to the left. `None` if they cannot be tried.
fn plain_sequences_fail(grammar: &Grammar, shrinker: &mut Shrinker<'_, '_>) -> Result<Option<bool>, CannotStart> {
    let Some(programs) = plain_sequences(grammar) else { return Ok(None) };
    for program in programs {
        match shrinker.fails_if_fair(Case::new(program))? {
            Some(false) => {}
            verdict => return Ok(verdict),
        }
    }
    Ok(Some(false))
}

fn plain_sequences(grammar: &Grammar) -> Option<[Term; 2]> {
    let [x, y] = [0, 1].map(pool::name);
    let assign = |name, value| grammar.make(Role::Assign, &[Term::Name(name), value]);
    let pair = |first: &Term, second: &Term| grammar.make(Role::Seq, &[first.clone(), second.clone()]);
    let [a, b, c] = [assign(x, grammar.num(1)?)?, assign(y, grammar.var(x)?)?, assign(x, grammar.num(2)?)?];
    Some([pair(&a, &pair(&b, &c)?)?, pair(&pair(&a, &b)?, &c)?])
}
