//! Several cases as one program, so that one build serves them all.

use rustc_hash::{FxHashMap, FxHashSet};

use super::description::{Description, in_consonants};
use super::program::Program;
use crate::languages::proc::{Expr, Form, Restriction, Section, Stmt, named};
use crate::run::Run;
use crate::term::{Case, Syntax, Term};
use crate::value::Name;

/// A program that does what the `parts` do, one after another. `None` if the language's limits forbid it.
///
/// Each sets the variables of its state before it uses them, so those are shared. All other names are kept apart.
pub(super) fn join<'d>(description: &'d Description, parts: &[&Program<'_>]) -> Option<Program<'d>> {
    let dialect = &description.dialect;
    // Blocks keep few names in scope. But they may be broken, so they are used only if the cases still use them.
    let has_blocks = parts.iter().any(|part| part.case.program.constructors().intersects(named(["Block"])));
    let uses_blocks = dialect.has(Form::Block) && (has_blocks || dialect.demands(Restriction::DeclarationsFirst));
    let mut renaming = Renaming::new(parts);
    let (mut all, mut input, mut reference) = (Vec::new(), Vec::new(), Run::default());
    for part in parts {
        let mut statements = Stmt::from_term(&renaming.apart(part)).into_statements();
        statements.extend(part.finals.iter().map(|x| Stmt::Write(Expr::Var(*x))));
        let main = statements.split_off(statements.partition_point(|it| it.section() != Section::Main));
        all.extend(statements);
        match uses_blocks && main.iter().any(Stmt::declares) && !dialect.has(Form::HeadDeclarations) {
            true => all.push(Stmt::Block(Stmt::sequence(main).into())),
            false => all.extend(main),
        }
        input.extend_from_slice(part.input());
        let values = part.finals.iter().filter_map(|x| Some((*x, part.reference.state.get(*x)?.clone())));
        values.clone().for_each(|(x, value)| reference.state.set(x, value));
        reference.output.extend(part.reference.output.iter().cloned().chain(values.map(|(_, value)| value)));
        reference.steps += part.reference.steps + part.finals.len() as u64;
    }
    let is_in_head = |it: &Stmt| dialect.has(Form::HeadDeclarations) && matches!(it, Stmt::Local(.., Expr::Nothing));
    all.sort_by_key(|statement| (statement.section(), !is_in_head(statement)));
    reference.inputs_read = input.len();
    Program::new(description, &Case { input, ..Case::new(Stmt::sequence(all).to_term()) }, &reference)
}

/// How many numbers `part` prints when it is joined to others.
pub(super) fn length_within(part: &Program<'_>) -> usize {
    part.reference.output.len() + part.finals.len()
}

struct Renaming {
    /// Every name of every part, and those that some part has been given.
    met: FxHashSet<Name>,
    given: FxHashSet<Name>,
    made_up: usize,
}

impl Renaming {
    fn new(parts: &[&Program<'_>]) -> Self {
        let declaring = parts.iter().filter(|part| part.declared > 0);
        let given: FxHashSet<Name> = parts.iter().flat_map(|part| part.finals.iter().copied()).collect();
        Self {
            met: declaring.flat_map(|part| part.case.program.names()).chain(given.clone()).collect(),
            given,
            made_up: 0,
        }
    }

    /// The program of `part`. A name stays as it is unless another part has it.
    fn apart(&mut self, part: &Program<'_>) -> Term {
        if part.declared == 0 {
            return part.case.program.clone();
        }
        let mut names: FxHashMap<Name, Name> = part.finals.iter().map(|x| (*x, *x)).collect();
        part.case.program.rewrite(&mut |term| {
            let Term::Name(name) = term else { return None };
            Some(Term::Name(
                *names.entry(*name).or_insert_with(|| if self.given.insert(*name) { *name } else { self.fresh() }),
            ))
        })
    }

    fn fresh(&mut self) -> Name {
        loop {
            self.made_up += 1;
            let name = Name::new(&format!("w{}", in_consonants(self.made_up)));
            if !self.met.contains(&name) {
                return name;
            }
        }
    }
}
