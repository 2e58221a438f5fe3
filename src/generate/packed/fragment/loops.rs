//! The loops of a fragment. They need not end by construction, since a fragment is kept only if some dry run halts.

use super::dry_run::apply;
use super::{Builder, Tree, Variable};
use crate::generate::{ARITHMETIC, COMPARISONS};
use crate::term::Role::{self, Add, Sub};

/// A loop but for the work in its body.
struct Header {
    counter: Variable,
    start: Tree,
    guard: Tree,
    /// Whether it is a `repeat`, which ends when its guard holds.
    repeats: bool,
    step: Tree,
}

impl Builder<'_, '_> {
    /// A counter with any kind of step, a test against a value that it reaches, and about `size` statements of work.
    pub(super) fn counting_loop(&mut self, size: usize) -> Tree {
        let x = self.target([17, 35, 35, 17]);
        let stride = 1 + self.choices.index([85, 16, 10]) as i128;
        let (first, operator, amount) = self.one_way([
            (65, &|this| (this.choices.pick(&[0, 0, 0, 0, 1, 1, -1, 2]), Add, stride)),
            (self.needing(Sub, 18), &|this| (this.choices.between(1, 6), Sub, stride)),
            (7, &|this| (this.choices.between(1, 6), Add, -stride)),
            (20, &|this| {
                let first = this.choices.pick(&[1, -1, 2, -2, 3, -3, 8, -8]);
                (first, this.operator(&ARITHMETIC), this.choices.pick(&[2, 2, 2, 3, -1, -2]))
            }),
        ]);
        let turns = if self.choices.percent(10) { self.choices.below(18) } else { 1 + self.choices.below(4) };
        let last = (0..turns).try_fold(first.into(), |n, _| apply(operator, n, amount)).unwrap_or(0);
        // A limit beside that value is one that a stride jumps over.
        let limit = last + [0, -1, 1][self.choices.index([55, 20, 13])];

        let repeats = self.repeats();
        let (start, step) = (self.literal(first.into()), Tree::node(operator, [Tree::Var(x), self.literal(amount)]));
        let guard = self.test_of_counter(x, first.into(), limit, !repeats);
        let start = if self.choices.percent(80) { Tree::assign(x, start) } else { Tree::SKIP };
        self.looping(Header { counter: x, start, guard, repeats, step: Tree::assign(x, step) }, size)
    }

    /// A comparison of `x` with its `limit`, or with a variable, that comes out as `wanted` for its `first` value.
    fn test_of_counter(&mut self, x: Variable, first: i128, limit: i128, wanted: bool) -> Tree {
        let forms: [_; 6] = std::array::from_fn(|_| (self.operator(&COMPARISONS), self.choices.percent(13)));
        let is_right = |(operator, exchanged): &(Role, bool)| {
            (if *exchanged { apply(*operator, limit, first) } else { apply(*operator, first, limit) })
                == Some(wanted.into())
        };
        let form @ (operator, exchanged) = forms.into_iter().find(is_right).unwrap_or(forms[0]);
        let other =
            if self.choices.percent(20) { Tree::Var(self.variable([0, 45, 40, 20])) } else { self.literal(limit) };
        let test = Tree::node(operator, if exchanged { [other, Tree::Var(x)] } else { [Tree::Var(x), other] });
        self.parts.conditions.push(test.clone());
        if is_right(&form) { test } else { self.negated(test) }
    }

    /// Any guard, and often some change to a variable that it has just mentioned.
    pub(super) fn free_loop(&mut self, size: usize) -> Tree {
        let (repeats, guard) = (self.repeats(), self.guard());
        let x = self.target([100, 20, 4, 1]);
        let step =
            self.one_way([(35, &|this| this.update(x)), (40, &|this| this.change(&|_, _| x)), (25, &|_| Tree::SKIP)]);
        let start = self.one_way([
            (45, &|_| Tree::SKIP),
            (40, &|this| this.initialised(vec![x])),
            (13, &|this| this.change(&|_, _| x)),
        ]);
        self.looping(Header { counter: x, start, guard, repeats, step }, size)
    }

    fn repeats(&mut self) -> bool {
        self.style.roles.has(Role::Repeat) && self.choices.percent(20)
    }

    /// Some loops are for an analysis: all that they assign starts as a constant, and is probed at the head or the exit.
    fn looping(&mut self, Header { counter, start, guard, repeats, step }: Header, size: usize) -> Tree {
        let (outer, since) = (self.parts.counters.len(), self.parts.assigned.len());
        self.parts.counters.extend((step != Tree::SKIP).then_some(counter));
        let work = if self.choices.percent(16) { Tree::SKIP } else { self.block(size) };
        self.parts.counters.truncate(outer);

        let (mut before, mut head, mut exit) = (Tree::SKIP, Tree::SKIP, Tree::SKIP);
        if self.choices.percent(30) {
            before = self.initialised(self.parts.assigned[since..].iter().copied().filter(|x| *x != counter).collect());
            self.parts.assigned.push(counter);
            (head, exit) = (self.probe_since(since, 55), self.probe_since(since, 65));
        }
        let body = Tree::block(if self.choices.percent(80) { [head, work, step] } else { [head, step, work] });
        let made =
            if repeats { Tree::node(Role::Repeat, [body, guard]) } else { Tree::node(Role::While, [guard, body]) };
        Tree::block([before, start, made, exit])
    }
}
