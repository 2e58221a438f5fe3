//! Patterns, written as sm-flow whatever the language, and what a match says about its parts.
//!
//! | letters   | stand for                                   |
//! |-----------|---------------------------------------------|
//! | `a b c e` | any expression                              |
//! | `k l m n` | a literal that fits 64 bits                 |
//! | `w x y z` | a variable, and each letter a different one |
//! | `P`       | one statement                               |
//! | `S T U V` | any number of statements                    |
//!
//! A letter that is repeated stands for equal trees.

use whilecheck::sm;

use crate::convert::Syntax;
use crate::tree::{Kind, Tree};

/// Stands for whatever follows a match.
pub const REST: char = 'R';

/// Reads an expression, or a run of statements.
pub fn parse(text: &str) -> Vec<Tree> {
    // To sm-flow's parser, the statement `S` is disguised as `read (s)`.
    let disguised = "PSTUV"
        .chars()
        .fold(text.to_owned(), |text, letter| text.replace(letter, &format!("read ({})", letter.to_lowercase())));
    let trees = match (disguised.parse::<sm::Stmt>(), format!("write ({text})").parse::<sm::Stmt>()) {
        (Ok(statements), _) => statements.lift().statements(),
        (_, Ok(write)) => write.lift().children,
        (Err(error), _) => panic!("`{text}` is not a pattern: {error}"),
    };
    trees.iter().map(with_holes).collect()
}

fn with_holes(tree: &Tree) -> Tree {
    let children: Vec<_> = tree.children.iter().map(with_holes).collect();
    match (&tree.kind, &children[..]) {
        (Kind::Var(x), _) => Kind::Hole(x.as_str().parse().expect("a name in a pattern is one letter")).over([]),
        (Kind::Read, [Tree { kind: Kind::Hole(s @ 'p'..='v'), .. }]) => Kind::Hole(s.to_ascii_uppercase()).over([]),
        (kind, _) => kind.clone().over(children),
    }
}

/// For the side conditions of faults that come from a narrower integer.
pub fn fits_32_bits(n: i128) -> bool {
    i32::try_from(n).is_ok()
}

/// What each letter stands for. A method that takes a string of letters asks about all their trees together.
#[derive(Clone, Default)]
pub struct Match<'t>(Vec<(char, &'t [Tree])>);

impl<'t> Match<'t> {
    /// Every way to extend this match so that `pattern` is the whole of `trees`.
    pub fn extend(&self, pattern: &[Tree], trees: &'t [Tree]) -> Vec<Self> {
        let Some((first, others)) = pattern.split_first() else {
            return if trees.is_empty() { vec![self.clone()] } else { vec![] };
        };
        let then = |lengthened: Self, taken: usize| lengthened.extend(others, &trees[taken..]);
        match (&first.kind, trees.first()) {
            (&Kind::Hole(letter @ (REST | 'S'..='V')), _) => (0..=trees.len())
                .filter_map(|taken| Some(then(self.bind(letter, &trees[..taken])?, taken)))
                .flatten()
                .collect(),
            (&Kind::Hole(letter), Some(_)) => self.bind(letter, &trees[..1]).map_or(vec![], |bound| then(bound, 1)),
            (kind, Some(tree)) if *kind == tree.kind => {
                self.extend(&first.children, &tree.children).into_iter().flat_map(|bound| then(bound, 1)).collect()
            }
            _ => vec![],
        }
    }

    fn bind(&self, letter: char, trees: &'t [Tree]) -> Option<Self> {
        if let Some(bound) = self.get(letter) {
            return (bound == trees).then(|| self.clone());
        }
        let fits = match letter {
            'k'..='n' => trees[0].literal().is_some(),
            'w'..='z' => trees[0].is_variable() && !self.trees("wxyz").any(|taken| *taken == trees[0]),
            _ => true,
        };
        fits.then(|| self.with(letter, trees))
    }

    /// This match, with `letter` standing for `trees` from now on.
    pub fn with(&self, letter: char, trees: &'t [Tree]) -> Self {
        Self([&[(letter, trees)], &self.0[..]].concat())
    }

    /// This match, with `letter` free again.
    pub fn without(&self, letter: char) -> Self {
        Self(self.0.iter().copied().filter(|(bound, _)| *bound != letter).collect())
    }

    pub fn get(&self, letter: char) -> Option<&'t [Tree]> {
        self.0.iter().find(|(bound, _)| *bound == letter).map(|&(_, trees)| trees)
    }

    /// A template with its letters filled in.
    pub fn fill(&self, template: &[Tree]) -> Vec<Tree> {
        let filled = |tree: &Tree| match &tree.kind {
            &Kind::Hole(letter) => self.get(letter).expect("a template's letters are its pattern's").to_vec(),
            kind => vec![kind.clone().over(self.fill(&tree.children))],
        };
        template.iter().flat_map(filled).collect()
    }

    /// A literal's value, widened so that side conditions cannot overflow.
    pub fn int(&self, letter: char) -> i128 {
        self.get(letter).and_then(|trees| trees[0].literal()).expect("the letter stands for a literal").into()
    }

    /// Whether a literal is one of 2, 4, 8 and so on.
    pub fn is_power_of_two(&self, letter: char) -> bool {
        self.int(letter) > 1 && self.int(letter).count_ones() == 1
    }

    /// Whether `parts` use a variable that `others` use.
    pub fn reads(&self, parts: &str, others: &str) -> bool {
        self.any(parts, |node| node.is_variable() && self.contains(others, node))
    }

    /// Whether `parts` assign, or read into, a variable that `others` use.
    pub fn writes(&self, parts: &str, others: &str) -> bool {
        self.any(parts, |node| node.target().is_some_and(|x| self.contains(others, x)))
    }

    /// Whether `parts` read or write a variable that `others` use.
    pub fn touches(&self, parts: &str, others: &str) -> bool {
        self.reads(parts, others) || self.writes(parts, others)
    }

    /// Whether `parts` hold a `/` or a `%`, and so may be stuck.
    pub fn divides(&self, parts: &str) -> bool {
        self.any(parts, |node| node.divisor().is_some())
    }

    /// Whether `tree` occurs in `parts`.
    pub fn contains(&self, parts: &str, tree: &Tree) -> bool {
        self.any(parts, |node| node == tree)
    }

    /// Whether `test` holds of some node of `parts`.
    pub fn any(&self, parts: &str, test: impl Fn(&Tree) -> bool) -> bool {
        self.trees(parts).any(|tree| tree.any(&test))
    }

    fn trees(&self, letters: &str) -> impl Iterator<Item = &'t Tree> {
        letters.chars().filter_map(|letter| self.get(letter)).flatten()
    }
}
