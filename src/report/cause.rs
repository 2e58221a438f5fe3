//! Names what is wrong, and not what reveals it: the instruction whose repair mends the case, or the rule that is broken.

use crate::engine::{Judged, Oracle};
use crate::property::{Kind, Verdict, judge};
use crate::run::{Budget, Run};
use crate::term::listing::{self, Target};
use crate::term::{Content, Role, Shape, Term, fold};
use crate::text::clip;

/// Longer code has too many possible repairs to try.
const LONGEST_REPAIRED: usize = 60;
/// A longer stretch that differs from the reference's is left to the listing.
const LONGEST_STRETCH: usize = 6;

/// A change to the instructions from number `at`, in reading order.
struct Repair {
    at: usize,
    removed: usize,
    inserted: Vec<Term>,
}

/// What is wrong with the subject's `code`.
pub(super) fn in_code(oracle: &Oracle<'_>, judged: &Judged, code: &Term) -> Option<String> {
    let reference = oracle.property.compile(&judged.case)?;
    if code.size().max(reference.size()) > LONGEST_REPAIRED {
        return None;
    }
    let (lang, lines) = (oracle.spec().lang, listing::lines(code));
    let mends = |repaired: &Term| {
        let rerun = |budget| oracle.property.expected(&judged.case, budget);
        let run = |budget: Budget| {
            oracle.property.actual(&judged.case, Some(repaired), Budget { fuel: budget.fuel.min(20_000), ..budget })
        };
        let (verdict, _) = judge(oracle.spec(), oracle.budget, 0, &mut judged.expected.clone(), rerun, run);
        matches!(verdict, Verdict::Agreed | Verdict::Diverged)
    };
    let repairs = repairs(&lines, &reference);
    let exact = repairs.iter().find(|repair| repair.applied(code) == reference);
    let text = |instruction: &Term| clip(&lang.instruction_text(instruction), 60);
    if let (None, Some(at)) = (exact, jump_to_nowhere(&lines)) {
        return Some(format!(
            "instruction {at} (`{}`) jumps to a label that the code lacks",
            text(lines[at].instruction)
        ));
    }
    // In code of another design, an instruction is to blame if no other can be changed so as to mend the case. That
    // may be luck, unless the code then does all the reference's work.
    let lacks_work = !does_the_work_of(code, &reference);
    let only_mend = |is_jump: bool| {
        let is_change = |repair: &&Repair| match (lines.get(repair.at), repair.removed, &repair.inserted[..]) {
            (Some(line), 1, [new]) if is_jump => {
                line.target.is_some() && new.constructor() == line.instruction.constructor()
            }
            (Some(line), 1, [_]) => line.target.is_none() && lacks_work,
            _ => false,
        };
        let is_mended = |repaired: Term| does_the_work_of(&repaired, &reference) && mends(&repaired);
        let mut mending = repairs.iter().filter(is_change).filter(|repair| is_mended(repair.applied(code)));
        let first = mending.next()?;
        mending.next().is_none().then_some(first)
    };
    let Some(Repair { at, removed, inserted }) = exact.or_else(|| only_mend(true)).or_else(|| only_mend(false)) else {
        return differing_stretch(code, &reference, |stretch| lang.code_text(&Term::List(stretch.into())));
    };
    let old = || text(lines[*at].instruction);
    Some(match (removed, &inserted[..]) {
        (0, [new]) if *at == lines.len() => format!("`{}` is missing at the end", text(new)),
        (0, [new]) => format!("`{}` is missing before instruction {at} (`{}`)", text(new), old()),
        (1, [new]) => format!("instruction {at} (`{}`) should be `{}`", old(), text(new)),
        (1, []) => format!("instruction {at} (`{}`) should not be there", old()),
        _ => format!("instruction {at} (`{}`) should come after the next (`{}`)", old(), text(&inserted[0])),
    })
}

/// The number of the first instruction that jumps to a missing label.
fn jump_to_nowhere(lines: &[listing::Line<'_>]) -> Option<usize> {
    lines.iter().position(|line| matches!(line.target, Some(Target::Missing)))
}

/// Whether `code` has each instruction of `reference` that computes something, and a label for each jump.
fn does_the_work_of(code: &Term, reference: &Term) -> bool {
    let computes = |line: &&listing::Line<'_>| {
        line.target.is_none()
            && line.instruction.size() == 1
            && !matches!(line.instruction.role(), Role::Skip | Role::Label)
    };
    listing::lines(reference).iter().filter(computes).all(|line| code.walk().any(|part| part == line.instruction))
        && jump_to_nowhere(&listing::lines(code)).is_none()
}

/// Every way to replace, drop, add or swap one instruction, with those of the `reference` and with other targets.
fn repairs(lines: &[listing::Line<'_>], reference: &Term) -> Vec<Repair> {
    let mut known: Vec<Term> = listing::lines(reference).iter().map(|line| line.instruction.clone()).collect();
    known.dedup();
    let labels: Vec<&Term> = lines
        .iter()
        .flat_map(|line| line.instruction.children())
        .filter(|field| matches!(field, Term::Label(_)))
        .collect();
    let mut repairs = Vec::new();
    for at in 0..=lines.len() {
        let mut add = |removed, inserted: Vec<Term>| repairs.push(Repair { at, removed, inserted });
        if let Some(listing::Line { instruction, .. }) = lines.get(at) {
            let mut others = known.clone();
            for (field, shape) in instruction.constructor().iter().flat_map(|head| head.field_shapes()).enumerate() {
                let targets: Vec<Term> = match shape {
                    Shape::Offset => {
                        (0..=lines.len() as i64).map(|to| Term::Int((to - at as i64 - 1).into())).collect()
                    }
                    Shape::Sort(sort) if sort.is_token => shape.heads().map(|head| Term::node(head, [])).collect(),
                    Shape::Label => labels.iter().copied().cloned().collect(),
                    _ => Vec::new(),
                };
                for target in targets {
                    let new = instruction.with_child(field, target);
                    others.extend((!others.contains(&new)).then_some(new));
                }
            }
            // A change within a block is named before one of the whole.
            others
                .into_iter()
                .filter(|new| new.size() == 1 || instruction.size() == 1)
                .for_each(|new| add(1, vec![new]));
            add(1, Vec::new());
            if let Some(next) = lines.get(at + 1) {
                add(2, vec![next.instruction.clone(), (*instruction).clone()]);
            }
        }
        known.iter().for_each(|new| add(0, vec![new.clone()]));
    }
    repairs
}

impl Repair {
    fn applied(&self, code: &Term) -> Term {
        let mut next = 0;
        let repaired = self.within(code, &mut next);
        if self.at == next { Term::List([repaired.children(), &self.inserted].concat().into()) } else { repaired }
    }

    /// `block` with the repair made, if it falls there. Its first instruction is number `next`.
    fn within(&self, block: &Term, next: &mut usize) -> Term {
        let (mut done, mut to_remove) = (Vec::new(), 0);
        for instruction in block.children() {
            if *next == self.at {
                done.extend_from_slice(&self.inserted);
                to_remove = self.removed;
            }
            *next += 1;
            let field = |(index, field): (usize, &Term)| {
                if listing::is_block(instruction, index) { self.within(field, next) } else { field.clone() }
            };
            let rebuilt =
                instruction.with_children(instruction.children().iter().enumerate().map(field).collect::<Vec<_>>());
            if to_remove == 0 { done.push(rebuilt) } else { to_remove -= 1 }
        }
        Term::List(done.into())
    }
}

/// Where the code is not the reference's, if that is one short stretch.
fn differing_stretch(code: &Term, reference: &Term, text: impl Fn(&[Term]) -> String) -> Option<String> {
    let (code, reference) = (code.children(), reference.children());
    let start = code.iter().zip(reference).take_while(|(a, b)| a == b).count();
    let end = code[start..].iter().rev().zip(reference[start..].iter().rev()).take_while(|(a, b)| a == b).count();
    let (ours, theirs) = (&code[start..code.len() - end], &reference[start..reference.len() - end]);
    let at: usize = code[..start].iter().map(Term::size).sum();
    (ours.len().max(theirs.len()) <= LONGEST_STRETCH).then(|| match (ours, theirs) {
        ([], _) => format!("`{}` is missing at instruction {at}", text(theirs)),
        (_, []) => format!("`{}`, from instruction {at}, should not be there", text(ours)),
        _ => format!("from instruction {at} it has `{}`, where `{}` would be right", text(ours), text(theirs)),
    })
}

/// For a subject that runs the case: the rule that the reference applies to the `culprit`, if the run shows one, and a
/// sentence on what comes of it. `traced` is the reference's run.
pub(super) fn in_rule(
    oracle: &Oracle<'_>,
    judged: &Judged,
    culprit: &Term,
    traced: &Run,
) -> (Option<&'static str>, Option<String>) {
    let lang = oracle.spec().lang;
    if let Some(at) = listing::lines(&judged.case.program).iter().position(|line| line.instruction == culprit)
        && oracle.spec().content == Content::Code
    {
        let text = lang.instruction_text(culprit);
        return (None, Some(format!("instruction {at} (`{}`) is not run as its rule says", clip(&text, 60))));
    }
    let text = lang.text(culprit);
    let event = traced.trace.iter().flat_map(|trace| &trace.events).find(|event| event.text == text);
    let text = clip(&text, 100);
    let acts = |part: &Term| part.contains(Role::Assign) || part.contains(Role::Write);
    let effects = match culprit.view() {
        (Role::If | Role::While, [guard, ..]) if acts(guard) => ", and the effects of its guard stay",
        (Role::If | Role::While, _) => "",
        _ if culprit.children().iter().any(acts) => ", and the effects of its parts happen once each, in order",
        _ => "",
    };
    match event.map(|event| (event.rule, event.evaluates, &event.result)) {
        Some((rule, true, Some(value))) => {
            (Some(rule), Some(format!("by rule {rule}, `{text}` should give {value}{effects}")))
        }
        Some((rule, false, Some(_)))
            if judged.kind() == Some(Kind::WrongOutput)
                && culprit.role() == Role::Write
                && traced.output.len() == 1 =>
        {
            (Some(rule), Some(format!("by rule {rule}, `{text}` should print {}", traced.output[0])))
        }
        Some((rule, false, Some(state))) if culprit.role() == Role::Read => (
            Some(rule),
            Some(format!("by rule {rule}, `{text}` should take one value off the input, and end in state {state}")),
        ),
        Some((rule, false, Some(state))) => {
            (Some(rule), Some(format!("by rule {rule}, `{text}` should end in state {state}")))
        }
        Some(_) if traced.is_stuck() => (None, Some(format!("no rule gives `{text}` a meaning"))),
        _ => {
            // An expression's value is known only if no assignment comes before it.
            let is_fixed = culprit.names().all(|name| judged.case.state.get(name) == judged.expected.state.get(name));
            // And it is known to be wrong only if it is no literal, and no other operation is there to spoil.
            let is_alone = culprit.size() > 1 && judged.case.program.size() <= culprit.size() + 4;
            let value = fold::value(culprit, &judged.case.state).filter(|_| is_fixed && is_alone);
            let literal = value.and_then(|value| fold::literal(lang.grammar(), &value));
            (None, literal.map(|literal| format!("`{text}` should be {}", lang.text(&literal))))
        }
    }
}
