//! The passes that change a program's shape.

use super::super::enumerate::{Alphabet, Enumerator};
use super::{Context, Site};
use crate::term::{Case, Constructor, Content, Role, Shape, Term, fold};
use crate::value::{Name, pool};

/// Ranges to delete from `length` items: halves, then quarters and so on; and in a short list, every adjacent pair.
pub(super) fn chunks(length: usize) -> impl Iterator<Item = std::ops::Range<usize>> {
    let widths = std::iter::successors(Some(length), |width| (*width > 1).then(|| width.div_ceil(2)));
    let aligned = widths.flat_map(move |width| {
        (0..length).step_by(width.max(1)).map(move |start| start..length.min(start + width)).rev()
    });
    aligned.chain(
        (2..=3)
            .flat_map(move |width| (width..=length).take_while(move |_| length <= 12).map(move |end| end - width..end)),
    )
}

/// Deletes runs of statements, instructions, fields or arguments.
pub(super) fn delete(context: &Context<'_, '_>, site: &Site) -> Vec<Term> {
    // Past this many candidates a long list gives way to the other passes, and comes back shorter.
    let most = 200;
    match &site.term {
        Term::List(items) => {
            chunks(items.len()).take(most).map(|gone| Term::List(without_range(items, &gone).into())).collect()
        }
        sequence if sequence.role() == Role::Seq && !site.in_sequence => {
            let statements: Vec<Term> = sequence.statements().into_iter().cloned().collect();
            let shorter = chunks(statements.len()).take(most).map(|gone| without_range(&statements, &gone));
            shorter
                .chain([statements.clone()])
                .filter_map(|kept| context.oracle.spec().lang.grammar().sequence(kept))
                .collect()
        }
        _ => Vec::new(),
    }
}

/// `items` without a range, with the relative jumps among them still aimed where they were.
pub(super) fn without_range(items: &[Term], gone: &std::ops::Range<usize>) -> Vec<Term> {
    let moved = |place: i64| place - (place.clamp(gone.start as i64, gone.end as i64) - gone.start as i64);
    let kept = items.iter().enumerate().filter(|(at, _)| !gone.contains(at));
    kept.map(|(at, item)| {
        let shapes = item.constructor().into_iter().flat_map(Constructor::field_shapes);
        match shapes.zip(item.children()).enumerate().find(|(_, (shape, _))| matches!(shape, Shape::Offset)) {
            Some((field, (_, Term::Int(offset)))) => {
                let target = (at as i64 + 1).saturating_add(offset.to_i64().unwrap_or(0));
                item.with_child(field, Term::Int(moved(target).saturating_sub(moved(at as i64) + 1).into()))
            }
            _ => item.clone(),
        }
    })
    .collect()
}

/// Replaces a part with one of its own parts; or in code, an instruction with one of its blocks.
pub(super) fn hoist(context: &Context<'_, '_>, site: &Site) -> Vec<Term> {
    if let Term::List(items) = &site.term {
        let blocks =
            items.iter().enumerate().flat_map(|(at, item)| item.children().iter().map(move |field| (at, field)));
        let blocks = blocks
            .filter(|(_, field)| matches!(field, Term::List(inner) if !inner.is_empty()) && site.shape.fits(field));
        // The instruction before it has usually pushed the condition.
        let spliced = |at: usize, block: &Term, also: usize| {
            Term::List([&items[..at.saturating_sub(also)], block.children(), &items[at + 1..]].concat().into())
        };
        return blocks
            .take(100)
            .flat_map(|(at, block)| [block.clone(), spliced(at, block, 1), spliced(at, block, 0)])
            .collect();
    }
    let (mut found, mut pending) = (Vec::new(), site.term.children().iter().collect::<Vec<_>>());
    while let Some(part) = pending.pop() {
        let fits = matches!(part, Term::Node(_)) && site.shape.fits(part);
        found.extend(fits.then(|| part.clone()));
        if !fits || context.is_small() {
            pending.extend(part.children());
        }
    }
    if site.term.depth() > 12 {
        // In a deep nest, a part from halfway down saves many single steps.
        let spine =
            std::iter::successors(Some(&site.term), |term| term.children().iter().max_by_key(|child| child.size()));
        let spine: Vec<&Term> = spine.filter(|part| site.shape.fits(part)).collect();
        found.extend([2, 4, 8].map(|share| spine[spine.len() / share].clone()));
    }
    found.sort_by_key(Term::size);
    found
}

/// Makes a whole program of one expression: `x := e`, `write e`, `if b then …`.
pub(super) fn splice(context: &Context<'_, '_>) -> Vec<Case<Term>> {
    let (shape, program) = (context.oracle.spec().shape, &context.case().program);
    let mut parts: Vec<&Term> = program
        .walk()
        .filter(|part| {
            part.size() > usize::from(!context.is_small()) && matches!(part, Term::Node(_)) && !shape.fits(part)
        })
        .collect();
    parts.sort_by_key(|part| std::cmp::Reverse(part.size()));
    let wrap = |part: &&Term| {
        let first_with_room = shape
            .heads()
            .find(|head| !context.without.contains(head) && head.field_shapes().any(|field| field.fits(part)));
        first_with_room.map_or(Vec::new(), |head| fill(context, head, &[(*part).clone()]))
    };
    let most = if context.is_small() { parts.len() } else { 4 };
    parts.iter().take(most).flat_map(wrap).map(|program| context.with_program(program)).collect()
}

/// Terms with this `head`, whose fields are taken from `parts` where they fit and are otherwise the least there are.
fn fill(context: &Context<'_, '_>, head: &'static Constructor, parts: &[Term]) -> Vec<Term> {
    let (mut unused, mut rows) = (parts.to_vec(), vec![Vec::new()]);
    for shape in head.field_shapes() {
        let options = match unused.iter().position(|part| shape.fits(part)) {
            Some(at) => vec![unused.remove(at)],
            None => stand_ins(context, shape),
        };
        rows = rows
            .iter()
            .flat_map(|row| options.iter().map(move |option| [row, std::slice::from_ref(option)].concat()))
            .collect();
    }
    rows.into_iter().map(|fields| Term::node(head, fields)).collect()
}

/// The least term of a shape, and for statements the least that does something.
fn stand_ins(context: &Context<'_, '_>, shape: Shape) -> Vec<Term> {
    let mut enumerator =
        Enumerator::new(Alphabet { names: vec![unused_name(context)], ..Alphabet::smallest(context.without) });
    let least: Vec<Term> = (0..=2).filter_map(|size| enumerator.terms(shape, size)?.first().cloned()).collect();
    let wanted = if least.first().is_some_and(|first| first.role() == Role::Skip) { 2 } else { 1 };
    least.into_iter().take(wanted).collect()
}

fn unused_name(context: &Context<'_, '_>) -> Name {
    let case = context.case();
    let used: Vec<Name> = case.program.names().collect();
    (0..pool::COUNT)
        .map(pool::name)
        .find(|name| !used.contains(name) && case.state.get(*name).is_none())
        .unwrap_or(pool::name(0))
}

/// Replaces a part with its value, or with one of the least terms of its sort.
pub(super) fn simplest(context: &Context<'_, '_>, site: &Site) -> Vec<Term> {
    let Term::Node(node) = &site.term else { return Vec::new() };
    if site.term.role() == Role::Seq && site.in_sequence {
        return Vec::new();
    }
    let mut names: Vec<Name> = Vec::new();
    for name in site.term.names().chain(context.case().program.names()).take(12) {
        names.extend((names.len() < 2 && !names.contains(&name)).then_some(name));
    }
    let is_instruction = context.oracle.spec().content == Content::Code && !node.constructor.sort.is_token;
    let mut enumerator = Enumerator::new(Alphabet { names, ..Alphabet::smallest(context.without) });
    let leaves = enumerator.terms(site.shape, usize::from(!node.constructor.sort.is_token)).unwrap_or_default();
    let most = if context.is_small() { 8 } else { 3 };
    let mut found: Vec<Term> = leaves.iter().take(if is_instruction { most / 2 } else { most }).cloned().collect();
    let grammar = context.oracle.spec().lang.grammar();
    for state in [&context.case().state, &context.best.expected.state].into_iter().filter(|_| !is_instruction) {
        found.extend(fold::value(&site.term, state).and_then(|value| fold::literal(grammar, &value)));
    }
    if site.term.size() >= 2 && context.is_small() {
        found.extend(stand_ins(context, site.shape));
    }
    found
}

/// Shrinks all copies of a repeated part at once, for faults that need them equal.
pub(super) fn equal_parts_together(context: &Context<'_, '_>, site: &Site) -> Vec<Term> {
    if !site.is_root() || site.term.size() > 10 * super::SMALL {
        return Vec::new();
    }
    let (sites, mut found) = (context.sites(), Vec::new());
    for (at, part) in sites.iter().enumerate().filter(|(_, part)| part.term.size() > 0) {
        let same = |other: &Site| other.term == part.term;
        if sites[at + 1..].iter().any(same) && !sites[..at].iter().any(same) {
            let smaller = hoist(context, part).into_iter().chain(simplest(context, part).into_iter().take(5));
            found.extend(smaller.map(|new| site.term.rewrite(&mut |term| (*term == part.term).then(|| new.clone()))));
        }
    }
    found
}

/// Gives a part's children to another constructor.
pub(super) fn rebuild(context: &Context<'_, '_>, site: &Site) -> Vec<Term> {
    let (Some(current), children @ [_, ..]) = (site.term.constructor(), site.term.children()) else {
        return Vec::new();
    };
    if !context.is_small() {
        return Vec::new();
    }
    // A list of arguments or fields gives up its items too.
    let parts: Vec<Term> = children
        .iter()
        .flat_map(|child| if let Term::List(items) = child { items.to_vec() } else { vec![child.clone()] })
        .collect();
    let reversed: Vec<Term> = children.iter().rev().cloned().collect();
    let others = site
        .shape
        .heads()
        .filter(|head| *head != current && !context.without.contains(head) && !head.fields.is_empty());
    let mut found: Vec<Term> = others
        .flat_map(|head| [children, &parts, &reversed].map(|parts| fill(context, head, parts)).concat())
        .collect();
    // One that keeps nothing of the old is `simplest`'s to find.
    found.retain(|new| new.children().iter().any(|child| parts.contains(child) || children.contains(child)));
    found
}

/// Swaps neighbours, and turns a conditional round.
pub(super) fn reorder(context: &Context<'_, '_>, site: &Site) -> Vec<Term> {
    let (grammar, children) = (context.oracle.spec().lang.grammar(), site.term.children());
    let swaps = |items: &[Term]| -> Vec<Vec<Term>> {
        let swapped =
            |at: usize| [&items[..at - 1], &[items[at].clone(), items[at - 1].clone()], &items[at + 1..]].concat();
        (1..items.len()).take_while(|_| context.is_small()).map(swapped).collect()
    };
    let mut found: Vec<Term> = swaps(children).into_iter().map(|swapped| site.term.with_children(swapped)).collect();
    match site.term.view() {
        (Role::Seq, _) if !site.in_sequence => {
            let statements: Vec<Term> = site.term.statements().into_iter().cloned().collect();
            found.extend(swaps(&statements).into_iter().filter_map(|swapped| grammar.sequence(swapped)));
        }
        (Role::If, [guard, yes, no]) => {
            let constants = [false, true].map(|truth| fold::literal(grammar, &truth.into()));
            let opposites = constants.into_iter().flatten().chain(guard.children().iter().cloned());
            let turned = guard.children().iter().rev().cloned().collect::<Vec<_>>();
            found.extend(
                opposites
                    .chain([guard.with_children(turned)])
                    .map(|guard| site.term.with_children([guard, no.clone(), yes.clone()])),
            );
        }
        _ => {}
    }
    found
}

/// Turns a parent and its child round: `(let x := e in a); b` to `let x := e in (a; b)`, `(a + b) + c` to `a + (b + c)`.
pub(super) fn rotate(context: &Context<'_, '_>, site: &Site) -> Vec<Term> {
    fn alike(term: &Term, shape: Shape) -> impl Iterator<Item = (usize, &Term)> {
        term.children().iter().enumerate().filter(move |(_, child)| matches!(child, Term::Node(_)) && shape.fits(child))
    }
    let turned = alike(&site.term, site.shape).filter(|_| context.is_small()).flat_map(|(i, child)| {
        alike(child, site.shape)
            .map(move |(j, grandchild)| child.with_child(j, site.term.with_child(i, grandchild.clone())))
    });
    turned.collect()
}

/// Moves one statement into another, in the place of a `skip`, and makes do without what held the two.
pub(super) fn graft(context: &Context<'_, '_>, site: &Site) -> Vec<Term> {
    let (grammar, (role, parts)) = (context.oracle.spec().lang.grammar(), site.term.view());
    let (Role::Seq | Role::If, [guard @ .., first, second], true) = (role, parts, context.is_small()) else {
        return Vec::new();
    };
    let inside = |host: &Term, guest: &Term| {
        let mut guest = Some(guest.clone());
        let joined = host.rewrite(&mut |part| guest.take_if(|_| part.role() == Role::Skip));
        guest.is_none().then_some(joined)
    };
    let joined = [inside(first, second), inside(second, first)].into_iter().flatten();
    let held = |joined: Term| match guard {
        [guard] => grammar.make(Role::While, &[guard.clone(), joined]),
        _ => Some(joined),
    };
    joined.filter_map(held).collect()
}

/// Removes a parameter from a procedure and from every call of it.
pub(super) fn drop_parameters(context: &Context<'_, '_>) -> Vec<Case<Term>> {
    let program = &context.case().program;
    let with_arity = |term: &Term| term.procedure().map(|(name, list)| (name, term.children()[list].children().len()));
    let mut places: Vec<(Name, usize)> = program.walk().filter_map(with_arity).collect();
    places.sort();
    places.dedup();
    let without = |name: Name, arity: usize, index: usize| {
        program.rewrite(&mut |term| {
            let (_, list) = term.procedure().filter(|_| with_arity(term) == Some((name, arity)))?;
            let kept = without_range(term.children()[list].children(), &(index..index + 1));
            Some(term.with_child(list, Term::List(kept.into())))
        })
    };
    places
        .into_iter()
        .flat_map(|(name, arity)| (0..arity).map(move |index| (name, arity, index)))
        .map(|(name, arity, index)| context.with_program(without(name, arity, index)))
        .collect()
}
