//! The shrunk case, written otherwise with the same meaning. If that passes, the bug is in what it does without.

use crate::engine::shrink::{Context, Shrinker, Site};
use crate::run::Run;
use crate::subject::CannotStart;
use crate::term::hiding::renamed_apart;
use crate::term::{ConstructorSet, Grammar, Role, Term};
use crate::value::{Name, pool};

/// The constructors of the declarations that hide another, if the case passes once they are renamed apart.
pub(super) fn needed_hiding(shrinker: &mut Shrinker<'_, '_>) -> Result<ConstructorSet, CannotStart> {
    let (apart, hiding) = renamed_apart(&shrinker.best().case.program);
    let passes = !hiding.is_empty() && any_passes(shrinker, vec![apart])? == Some(true);
    Ok(if passes { hiding } else { ConstructorSet::EMPTY })
}

/// Whether the node at `site` loses, repeats or reorders the effects of its operands: the case passes once those are
/// computed beforehand. `None` if that cannot be tried, as in a language without `let`. Worth 2 copies, as
/// `rank.rs` counts them.
pub(super) fn mishandles_operands(shrinker: &mut Shrinker<'_, '_>, site: &Site) -> Result<Option<bool>, CannotStart> {
    let (grammar, program) = (shrinker.context().oracle.spec().lang.grammar(), &shrinker.best().case.program);
    let programs = named_forms(grammar, program, &site.term).into_iter().map(|it| program.with_part(&site.path, it));
    any_passes(shrinker, programs.collect())
}

/// `None` if none of the `programs` means the same as the least case and gets a verdict.
fn any_passes(shrinker: &mut Shrinker<'_, '_>, programs: Vec<Term>) -> Result<Option<bool>, CannotStart> {
    // To meet a known fault is to fail as before.
    let context = Context::unsteered(shrinker.context().oracle, shrinker.best());
    let result = |run: &Run| (run.stop, run.value.clone(), run.output.clone());
    let fair = programs.into_iter().filter_map(|program| context.prepare(context.best.case.with(program)));
    let same = Vec::from_iter(fair.filter(|it| result(&it.expected) == result(&context.best.expected)));
    Ok(shrinker.try_each(&same)?.into_iter().flatten().map(|failed| !failed).max())
}

/// A form of `node` for each operand with effects, in which a `let` names it. Those before it are named too, to keep
/// their order.
fn named_forms(grammar: &Grammar, program: &Term, node: &Term) -> Vec<Term> {
    let fresh = (0..pool::PLAIN_COUNT).map(pool::name).filter(|name| program.names().all(|used| used != *name));
    let can_move = |(path, operand): &Operand| {
        let field = Some(path[0].into());
        // With dynamic scope, a call may see any name that is bound round it.
        let is_unseen = |bound| operand.names().all(|used| used != bound) && operand.procedures().is_empty();
        node.body() != field && node.bound_in(field).all(is_unseen)
    };
    let named = Vec::from_iter(fresh.zip(operands(node, &[]).into_iter().filter(can_move)));
    let form = |named: &[(Name, Operand)]| {
        let using = |node: Term, (name, (path, _)): &(Name, Operand)| Some(node.with_part(path, grammar.var(*name)?));
        named.iter().rev().try_fold(named.iter().try_fold(node.clone(), using)?, |body, (name, (_, operand))| {
            grammar.make(Role::Let, &[Term::Name(*name), operand.clone(), body])
        })
    };
    let has_effects = |at: &usize| node.constructor().is_some() && named[*at].1.1.may_have_effects();
    (0..named.len()).filter(has_effects).filter_map(|last| form(&named[..=last])).collect()
}

/// A node, after the path to it.
type Operand = (Vec<u16>, Term);

/// The nearest nodes below `term`, in lists of arguments or fields too.
fn operands(term: &Term, path: &[u16]) -> Vec<Operand> {
    let within = |(index, child): (u16, &Term)| match ([path, &[index]].concat(), child) {
        (path, Term::Node(_)) => vec![(path, child.clone())],
        (path, _) => operands(child, &path),
    };
    (0..).zip(term.children()).flat_map(within).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::languages::b::LANGUAGE;

    fn forms(text: &str) -> Vec<String> {
        let program = LANGUAGE.read_program(text).unwrap().program;
        named_forms(LANGUAGE.grammar(), &program, &program).iter().map(|form| LANGUAGE.text(form)).collect()
    }

    #[test]
    fn operands_with_effects_are_named_in_their_order() {
        assert_eq!(forms("f(x, write 1)"), ["let y := x in let z := write 1 in f(y, z)"]);
        assert!(forms("1 + (2 * 3)").is_empty());
    }

    #[test]
    fn no_operand_leaves_a_body_or_the_scope_of_its_names() {
        assert_eq!(forms("let proc f() = write 1 in write 2"), ["let x := write 2 in let proc f() = write 1 in x"]);
        assert!(forms("let x := 1 in write x").is_empty());
    }
}
