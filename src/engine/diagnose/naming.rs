//! Computes a node's operands beforehand, in `let`s. If that cures a failure, the operands are right and the node
//! mishandles them: it loses their effects, repeats them, or has them out of order.

use crate::engine::shrink::{Shrinker, Site};
use crate::subject::CannotStart;
use crate::term::{Grammar, Role, Term};
use crate::value::{Name, pool};

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Naming {
    Cures,
    /// It fails whichever operands are named, so the node has only their values to go by.
    Persists,
    /// The node has no compound operand, the language has no `let`, or naming would change what the program does.
    Untried,
}

pub(super) fn try_naming(
    grammar: &Grammar,
    shrinker: &mut Shrinker<'_, '_>,
    site: &Site,
) -> Result<Naming, CannotStart> {
    let (case, mut verdicts) = (shrinker.best().case.clone(), Vec::new());
    for form in named_forms(grammar, &case.program, &site.term) {
        verdicts.push(shrinker.equivalent_fails(case.with(case.program.with_part(&site.path, form)))?);
    }
    Ok(match verdicts.iter().min() {
        // With no effect to mishandle, it is the change of scope that cures.
        _ if verdicts.contains(&Some(false)) && case.program.walk().any(has_effect) => Naming::Cures,
        Some(Some(true)) => Naming::Persists,
        _ => Naming::Untried,
    })
}

/// A form of `node` for each compound operand, in which that is named, and to keep their order so are those before it.
fn named_forms(grammar: &Grammar, program: &Term, node: &Term) -> Vec<Term> {
    let mut operands = if node.constructor().is_some() { operands(node, &[]) } else { Vec::new() };
    operands.retain(|(path, operand)| match (node.role(), node.procedure(), &path[..]) {
        // The body of a procedure is not run where it is defined.
        (_, Some(_), [2]) => false,
        // To leave the scope of a name that is used again would cure a fault of scoping too.
        (Role::Let, _, [2]) | (_, Some(_), [3]) => {
            is_compound(operand) && program.walk().filter(|part| *part == &node.children()[0]).count() == 1
        }
        _ => is_compound(operand) || operand.role() == Role::Var,
    });
    let named: Vec<_> = fresh_names(program).zip(operands).collect();
    let form = |last: usize| {
        let named = &named[..=last];
        let with_name =
            |node: Term, (name, (path, _)): &(Name, Operand)| Some(node.with_part(path, grammar.var(*name)?));
        named.iter().rev().try_fold(named.iter().try_fold(node.clone(), with_name)?, |body, (name, (_, operand))| {
            grammar.make(Role::Let, &[Term::Name(*name), operand.clone(), body])
        })
    };
    (0..named.len()).filter(|at| is_compound(&named[*at].1.1)).filter_map(form).collect()
}

pub(super) fn fresh_names(program: &Term) -> impl Iterator<Item = Name> {
    (0..pool::PLAIN_COUNT).map(pool::name).filter(|name| program.names().all(|used| used != *name))
}

/// `term` with a `fresh` name for each variable of a `let` and each parameter, so that none hides another.
pub(super) fn renamed_apart(term: &Term, fresh: &mut impl Iterator<Item = Name>) -> Term {
    let inner = term.with_children(term.children().iter().map(|part| renamed_apart(part, fresh)).collect::<Vec<_>>());
    let (binder, scope) = match term.children() {
        [_, _, _] if term.role() == Role::Let => (0, 2),
        [_, _, _, _] if term.procedure().is_some() => (1, 2),
        _ => return inner,
    };
    term.children()[binder].names().zip(fresh).fold(inner, |term, (old, new)| {
        let renamed =
            |at: usize| term.children()[at].rewrite(&mut |it| (*it == Term::Name(old)).then_some(Term::Name(new)));
        term.with_child(binder, renamed(binder)).with_child(scope, renamed(scope))
    })
}

fn is_compound(operand: &Term) -> bool {
    operand.size() > 1 || operand.procedure().is_some()
}

/// Whether it assigns, writes, or uses a record.
pub(super) fn has_effect(term: &Term) -> bool {
    let uses_a_record = term.constructor().is_some() && term.role() == Role::Other && term.procedure().is_none();
    uses_a_record || matches!(term.role(), Role::Assign | Role::Write)
}

/// Whether some part of it has an effect, or has to do with a procedure, which may have one.
pub(in crate::engine) fn may_act(term: &Term) -> bool {
    term.walk().any(|part| has_effect(part) || part.procedure().is_some())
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
    use crate::languages::{b, imp};

    fn forms(lang: &crate::property::Language, text: &str) -> Vec<String> {
        let program = lang.read_program(text).unwrap().program;
        named_forms(lang.grammar(), &program, &program).iter().map(|form| lang.text(form)).collect()
    }

    #[test]
    fn no_variable_hides_another_once_they_are_renamed_apart() {
        let program = b::LANGUAGE.read_program("let x := 0 in let proc f(x) = x in f(x)").unwrap().program;
        let renamed = renamed_apart(&program, &mut fresh_names(&program));
        assert_eq!(b::LANGUAGE.text(&renamed), "let z := 0 in let proc f(y) = y in f(z)");
    }

    #[test]
    fn operands_are_named_in_order_and_only_where_they_are_run() {
        let b = |text| forms(&b::LANGUAGE, text);
        assert_eq!(b("f(x, write 1)"), ["let y := x in let z := write 1 in f(y, z)"]);
        assert_eq!(b("{x := write 1, y := 2}"), ["let z := write 1 in {x := z, y := 2}"]);
        assert_eq!(b("let proc f() = write 1 in write 2"), ["let x := write 2 in let proc f() = write 1 in x"]);
        assert!(
            b("1 + 2").is_empty()
                && b("let x := 1 in f(x)").is_empty()
                && forms(&imp::LANGUAGE, "x := 1 + 2").is_empty()
        );
    }
}
