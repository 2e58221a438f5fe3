//! Small expressions and runs of statements by number, so that a run has every one and not just most.

use super::{Builder, Tree, Variable};
use crate::generate::{ARITHMETIC, COMPARISONS, CONNECTIVES};
use crate::term::Role;

/// A number that is read as a series of choices, each a digit in the base of its options. A series whose bases have
/// the product n comes once in any n consecutive numbers.
struct Digits(u128);

/// A factor that mixes the high digits. No base divides it, so every series still comes as often.
const PRIME: u128 = 1_000_000_007;

impl Digits {
    fn below(&mut self, base: usize) -> usize {
        let (digit, rest) = (self.0 % base.max(1) as u128, self.0 / base.max(1) as u128);
        self.0 = rest;
        digit as usize
    }
}

impl Builder<'_, '_> {
    /// Shows the expression that has this `number` among those with so many `operators`, as a value or as a guard.
    /// The number fixes its shape and its operators, and then which leaves are constants and which the same variable.
    pub(super) fn enumerated_expression(&mut self, operators: usize, number: u64) -> Tree {
        let mut digits = Digits(u128::from(number) * PRIME);
        // Larger expressions are too many to have each both ways.
        let way = if operators <= 2 { digits.below(2) } else { self.choices.below(2) };
        let is_guard = way == 1 && self.style.roles.has(Role::If);
        let mut expr = self.shape(&mut digits, operators, is_guard);
        self.fill_leaves(&mut expr, Role::Add, &mut digits);
        if is_guard { self.shown_guard(expr) } else { self.shown(expr) }
    }

    /// The run of so many simple statements that has this `number`, which fixes their forms, and then which of up to
    /// three variables stands in each place. Only pairs compute, since longer runs would be too many.
    pub(super) fn enumerated_statements(&mut self, count: usize, number: u64) -> Tree {
        let mut digits = Digits(u128::from(number) * PRIME);
        let forms: Vec<usize> = (0..count).map(|_| digits.below(if count <= 2 { 6 } else { 4 })).collect();
        Tree::block(forms.into_iter().map(|form| {
            let operator = self.operator(&ARITHMETIC);
            let mut variable = || self.numbered(digits.below(3.min(self.parts.variables + 1)));
            match (form, variable()) {
                (0, x) => Tree::node(Role::Read, [x]),
                (1, x) => Tree::node(Role::Write, [x]),
                (2, x) => Tree::node(Role::Assign, [x, variable()]),
                (3, x) => Tree::node(Role::Assign, [x, self.constant(Role::Eq)]),
                (4, x) => Tree::node(Role::Assign, [x, Tree::node(operator, [variable(), self.constant(operator)])]),
                (_, x) => Tree::node(Role::Assign, [x, Tree::node(operator, [variable(), variable()])]),
            }
        }))
    }

    /// One of the variables so far, or the next.
    fn numbered(&mut self, x: Variable) -> Tree {
        self.parts.variables = self.parts.variables.max(x + 1);
        self.parts.shared = (0..self.parts.variables).collect();
        Tree::Var(x)
    }

    fn shape(&self, digits: &mut Digits, operators: usize, is_condition: bool) -> Tree {
        let Some(below) = operators.checked_sub(1) else {
            let is_truth = is_condition && !self.style.untyped;
            return if is_truth { Tree::node([Role::False, Role::True][digits.below(2)], []) } else { Tree::Num(0) };
        };
        let classes: &[&[Role]] = match (self.style.untyped, is_condition) {
            (true, _) => &[&ARITHMETIC, &COMPARISONS, &CONNECTIVES],
            (false, true) => &[&COMPARISONS, &CONNECTIVES, &[Role::Not]],
            (false, false) => &[&ARITHMETIC],
        };
        let mut usable = classes.iter().copied().flatten().copied().filter(|operator| self.style.roles.has(*operator));
        let operator = usable.nth(digits.below(usable.clone().count())).unwrap_or(Role::Add);
        if operator == Role::Not {
            return Tree::node(operator, [self.shape(digits, below, true)]);
        }
        let (share, of_conditions) = (digits.below(operators), CONNECTIVES.contains(&operator));
        Tree::node(operator, [share, below - share].map(|operators| self.shape(digits, operators, of_conditions)))
    }

    /// Makes each leaf a constant, one of the variables so far, or the next variable.
    fn fill_leaves(&mut self, expr: &mut Tree, parent: Role, digits: &mut Digits) {
        if let Tree::Node(operator, parts) = expr {
            return parts.iter_mut().for_each(|part| self.fill_leaves(part, *operator, digits));
        }
        *expr = match digits.below(self.parts.variables + 2).checked_sub(1) {
            Some(x) => self.numbered(x),
            None => self.constant(parent),
        };
    }
}
