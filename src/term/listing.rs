//! Machine code as numbered lines, with the target of every jump.

use std::collections::HashMap;

use super::{Role, Term};

pub(crate) struct Line<'code> {
    pub instruction: &'code Term,
    /// How many instructions this one is inside of.
    pub depth: usize,
    /// If it begins a block of the enclosing instruction, which block.
    pub opens: Option<usize>,
    pub target: Option<Target>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Target {
    /// The number of a line, or the number of lines for the end.
    Line(usize),
    /// A place before the code or past its end.
    Outside(i128),
    Missing,
}

/// Whether `field` is a block of instructions, or room for one.
pub(crate) fn is_block(instruction: &Term, field: usize) -> bool {
    use super::Shape;
    let shape = instruction.constructor().map(|constructor| constructor.fields[field]());
    matches!(shape, Some(Shape::List(item)) if matches!(item(), Shape::Sort(_)))
}

/// The instructions, numbered in reading order.
pub(crate) fn lines(code: &Term) -> Vec<Line<'_>> {
    let mut lines = Vec::new();
    flatten(code, 0, None, &mut lines);
    let is_label = |line: &Line<'_>| line.instruction.role() == Role::Label;
    let labels: HashMap<&Term, usize> = lines
        .iter()
        .enumerate()
        .filter(|(_, line)| is_label(line))
        .map(|(at, line)| (&line.instruction.children()[0], at))
        .collect();
    let length = lines.len();
    for (at, line) in lines.iter_mut().enumerate().filter(|(_, line)| !is_label(line)) {
        let shapes = line.instruction.constructor().into_iter().flat_map(|constructor| constructor.field_shapes());
        line.target = shapes.zip(line.instruction.children()).find_map(|field| match field {
            (super::Shape::Offset, Term::Int(offset)) => {
                let place = at as i128 + 1 + i128::from(offset.to_i64()?);
                Some(
                    usize::try_from(place)
                        .ok()
                        .filter(|place| *place <= length)
                        .map_or(Target::Outside(place), Target::Line),
                )
            }
            (_, label @ Term::Label(_)) => {
                Some(labels.get(label).map_or(Target::Missing, |place| Target::Line(*place)))
            }
            _ => None,
        });
    }
    lines
}

fn flatten<'code>(code: &'code Term, depth: usize, mut opens: Option<usize>, lines: &mut Vec<Line<'code>>) {
    for instruction in code.children() {
        lines.push(Line { instruction, depth, opens: opens.take(), target: None });
        for (field, block) in
            instruction.children().iter().enumerate().filter(|(field, _)| is_block(instruction, *field))
        {
            flatten(block, depth + 1, Some(field), lines);
        }
    }
}

/// Whether every jump, reached or not, lands in the code or at its end.
pub(crate) fn jumps_land(code: &Term) -> bool {
    lines(code).iter().all(|line| matches!(line.target, None | Some(Target::Line(_))))
}
