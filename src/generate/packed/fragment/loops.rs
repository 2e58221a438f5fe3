//! The loops of a fragment. They need not end by construction, since a fragment is kept only if some dry run halts.

use super::dry_run::apply;
use super::{Builder, Tree, Variable};
use crate::generate::{ARITHMETIC, COMPARISONS};
use crate::term::Role::{self, Add, Sub};

impl Builder<'_, '_> {
    /// A counter with any kind of step, a test against a value that it reaches, and about `size` statements of work.
    pub(super) fn counting_loop(&mut self, size: usize) -> Tree {
        let x = self.target([14, 35, 35, 17]);
        let stride = 1 + self.choices.index([85, 18, 9]) as i128;
        let (first, operator, amount) = self.one_way([
            (55, &|this| (this.choices.pick(&[0, 0, 0, 0, 1, 1, -1, 2]), Add, stride)),
            (self.needing(Sub, 20), &|this| (this.choices.between(1, 6), Sub, stride)),
            (7, &|this| (this.choices.between(1, 6), Add, -stride)),
            (20, &|this| {
                let first = this.choices.pick(&[1, -1, 2, -2, 3, -3, 8, -8]);
                (first, this.operator(&ARITHMETIC), this.choices.pick(&[2, 2, 2, 3, -1, -2]))
            }),
        ]);
        let turns = if self.choices.percent(10) { self.choices.below(18) } else { 1 + self.choices.below(4) };
        let last = (0..turns).try_fold(first.into(), |n, _| apply(operator, n, amount)).unwrap_or(0);

        let repeats = self.repeats();
        let (start, step) = (self.literal(first.into()), Tree::node(operator, [Tree::Var(x), self.literal(amount)]));
        let guard = self.test_of_counter(x, [first.into(), last], !repeats);
        let start = if self.choices.percent(70) { Tree::assign(x, start) } else { Tree::SKIP };
        Tree::block([start, self.looping(repeats, guard, x, Tree::assign(x, step), size)])
    }

    /// A comparison of `x` with its `last` value, or with a variable, that comes out as `wanted` for its `first`.
    fn test_of_counter(&mut self, x: Variable, [first, last]: [i128; 2], wanted: bool) -> Tree {
        let limit =
            if self.choices.percent(25) { Tree::Var(self.variable([0, 45, 35, 20])) } else { self.literal(last) };
        let mut tries = 0;
        loop {
            let (operator, exchanged) = (self.operator(&COMPARISONS), self.choices.percent(13));
            let (operands, (a, b)) = match exchanged {
                true => ([limit.clone(), Tree::Var(x)], (last, first)),
                false => ([Tree::Var(x), limit.clone()], (first, last)),
            };
            let is_right = (apply(operator, a, b) == Some(1)) == wanted;
            tries += 1;
            if is_right || tries == 6 {
                let test = Tree::node(operator, operands);
                self.parts.conditions.push(test.clone());
                return if is_right { test } else { self.negated(test) };
            }
        }
    }

    /// Any guard, and often some change to a variable that it has just mentioned.
    pub(super) fn free_loop(&mut self, size: usize) -> Tree {
        let start = if self.choices.percent(35) { self.change(&Self::target) } else { Tree::SKIP };
        let (repeats, guard) = (self.repeats(), self.guard());
        let x = self.target([80, 25, 4, 1]);
        let step =
            self.one_way([(35, &|this| this.update(x)), (40, &|this| this.change(&|_, _| x)), (25, &|_| Tree::SKIP)]);
        Tree::block([start, self.looping(repeats, guard, x, step, size)])
    }

    fn repeats(&mut self) -> bool {
        self.style.roles.has(Role::Repeat) && self.choices.percent(30)
    }

    /// The loop itself, with `step` before or after its work.
    fn looping(&mut self, repeats: bool, guard: Tree, counter: Variable, step: Tree, size: usize) -> Tree {
        let outer = self.parts.counters.len();
        self.parts.counters.extend((step != Tree::SKIP).then_some(counter));
        let work = if self.choices.percent(17) { Tree::SKIP } else { self.block(size) };
        self.parts.counters.truncate(outer);
        let probe = self.perhaps_probe();
        let body = Tree::block(if self.choices.percent(80) { [probe, work, step] } else { [probe, step, work] });
        if repeats { Tree::node(Role::Repeat, [body, guard]) } else { Tree::node(Role::While, [guard, body]) }
    }
}
