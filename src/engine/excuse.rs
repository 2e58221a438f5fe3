//! The reasons for which a case is not judged. A subject may give others.

pub(crate) const OUT_OF_FUEL: &str = "a run used up its fuel or its room";
pub(crate) const NO_CASE: &str = "no case could be made under these options and clear of the known faults";
pub(crate) const SKIPPED: &str = "the subject skipped it";
pub(crate) const TOO_WIDE: &str = "a value is too wide for the subject's integers";
pub(crate) const SLOW: &str = "the subject is too slow, or short of room, on a case so large";
pub(crate) const KNOWN_FAULT: &str = "the subject had to be stopped, on a case that may have a known fault";
pub(crate) const ACCEPTED: &str = "it fails, and has the construct of an accepted bug";
pub(crate) const NO_TIME: &str = "the subject had to be stopped, and there was no time to find out why";
/// For the counts in files of releases up to 0.1.5.
pub(crate) const NOT_RECORDED: &str = "no reason was recorded";
