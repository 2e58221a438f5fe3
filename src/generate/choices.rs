//! Choices, a byte each. When the bytes run out, every choice is its first and simplest option.

/// The bytes that a node may use, and those set aside for the choices made once a case.
const BYTES_PER_NODE: usize = 4;
const HEADER_BYTES: usize = 32;

/// It does what `arbitrary::Unstructured` would, with one store a choice in place of two.
#[derive(Clone)]
pub(crate) struct Choices<'data> {
    bytes: &'data [u8],
    /// It runs on past the end.
    next: usize,
}

impl<'data> Choices<'data> {
    pub fn new(bytes: &'data [u8]) -> Self {
        Self { bytes, next: 0 }
    }

    pub fn bytes_used(&self) -> usize {
        self.next.min(self.bytes.len())
    }

    pub const fn bytes_for(nodes: usize) -> usize {
        HEADER_BYTES + nodes * BYTES_PER_NODE
    }

    /// The size of the case that the remaining bytes pay for.
    pub fn nodes(&self) -> usize {
        self.bytes.len().saturating_sub(self.next + HEADER_BYTES) / BYTES_PER_NODE
    }

    #[inline(always)]
    pub fn byte(&mut self) -> u8 {
        self.next += 1;
        self.bytes.get(self.next - 1).copied().unwrap_or(0)
    }

    #[inline]
    pub fn word(&mut self) -> u64 {
        self.next += 8;
        self.bytes.get(self.next - 8..).and_then(<[u8]>::first_chunk).map_or(0, |eight| u64::from_le_bytes(*eight))
    }

    /// A number in `0..bound`, or 0 if that is empty.
    #[inline(always)]
    pub fn below(&mut self, bound: usize) -> usize {
        if bound <= 256 {
            return (usize::from(self.byte()) * bound) >> 8;
        }
        self.below_wide(bound)
    }

    #[inline(never)]
    fn below_wide(&mut self, bound: usize) -> usize {
        (usize::from(u16::from_le_bytes([self.byte(), self.byte()])) * bound) >> 16
    }

    #[inline]
    pub fn between(&mut self, least: i64, most: i64) -> i64 {
        least + self.below((most - least + 1) as usize) as i64
    }

    #[inline]
    pub fn one_in(&mut self, odds: usize) -> bool {
        self.below(odds) == odds - 1
    }

    /// True `chance` times in 100.
    #[inline]
    pub fn percent(&mut self, chance: usize) -> bool {
        self.below(100) + chance >= 100
    }

    /// A copy of one of the things `made` so far, `chance` times in 100.
    pub fn earlier<T: Clone>(&mut self, made: &[T], chance: usize) -> Option<T> {
        (!made.is_empty() && self.percent(chance)).then(|| made[self.below(made.len())].clone())
    }

    #[inline]
    pub fn pick<T: Copy>(&mut self, options: &[T]) -> T {
        options[self.below(options.len())]
    }

    /// One of the options that pass `allowed`.
    #[inline]
    pub fn pick_if<T: Copy>(&mut self, options: &[T], allowed: impl Fn(T) -> bool) -> Option<T> {
        let (before, after) = options.split_at(self.below(options.len()));
        after.iter().chain(before).copied().find(|option| allowed(*option))
    }

    /// An option, chosen by weight. `None` if all weights are zero.
    #[inline]
    pub fn weighted<T: Copy, const N: usize>(&mut self, table: [(T, u8); N]) -> Option<T> {
        let (option, weight) = table[self.index(table.map(|(_, weight)| weight))];
        (weight > 0).then_some(option)
    }

    /// The index of one of these weights, or 0 if all are zero.
    #[inline]
    pub fn index<const N: usize>(&mut self, weights: [u8; N]) -> usize {
        let ticket = self.below(weights.iter().copied().map(usize::from).sum());
        // Counting the options passed, and not stopping at one, leaves no branch to mispredict.
        let ends = weights.iter().scan(0, |end, weight| Some(*end + usize::from(*weight)).inspect(|next| *end = *next));
        ends.map(|end| usize::from(end <= ticket)).sum::<usize>() % N
    }
}
