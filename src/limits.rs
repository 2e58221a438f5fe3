//! The stated limits on what is read. docs/limits.md lists them; the limits on a run are in `run::Limits`.

/// The largest program or case file, in bytes.
pub(crate) const FILE_BYTES: u64 = 64 << 20;
/// The most constructors in one program.
pub(crate) const NODES: usize = 6_000_000;
/// The deepest term in a file.
pub(crate) const NESTING: usize = 250_000;
/// The deepest term in a subject's reply.
pub(crate) const REPLY_NESTING: usize = 5_000;
/// The longest reply of a subject, in bytes.
pub(crate) const REPLY_BYTES: usize = 16 << 20;
/// The most that a subject may print, on either stream, before one reply.
pub(crate) const NOISE_BYTES: usize = 64 << 20;
/// The longest integer literal, in digits. Reading one takes quadratic time.
pub(crate) const DIGITS: usize = 400_000;

/// Stack for one level of nesting, in the hungriest recursion over terms.
const STACK_PER_LEVEL: usize = 1536;

/// A thread stack on which terms nested `depth` deep can be read, run, printed and dropped.
pub(crate) const fn stack_for(depth: usize) -> usize {
    (16 << 20) + depth * STACK_PER_LEVEL
}
