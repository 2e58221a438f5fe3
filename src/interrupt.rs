//! The process-wide request to stop, which every long loop polls.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, LazyLock};
use std::time::Instant;

static REQUESTED: LazyLock<Arc<AtomicBool>> = LazyLock::new(Arc::default);

/// Makes Ctrl-C, SIGTERM and SIGHUP ask for a stop, in place of ending the process.
#[cfg(feature = "cli")]
pub(crate) fn catch_signals() -> std::io::Result<()> {
    use signal_hook::consts::signal;
    let catch = |signal| signal_hook::flag::register(signal, REQUESTED.clone()).map(drop);
    #[cfg(unix)]
    if !ignores(signal::SIGHUP) {
        catch(signal::SIGHUP)?;
    }
    catch(signal::SIGINT).and(catch(signal::SIGTERM))
}

/// Whether this process was started to ignore the signal, as by `nohup`. Only Linux tells.
#[cfg(all(feature = "cli", unix))]
fn ignores(signal: i32) -> bool {
    let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
    let ignored = status.lines().find_map(|line| u64::from_str_radix(line.strip_prefix("SigIgn:")?.trim(), 16).ok());
    ignored.is_some_and(|set| set >> (signal - 1) & 1 == 1)
}

pub(crate) fn requested() -> bool {
    REQUESTED.load(Ordering::Relaxed)
}

/// Whether a stop is requested, or the `deadline` has come.
pub(crate) fn requested_or_past(deadline: Option<Instant>) -> bool {
    requested() || deadline.is_some_and(|deadline| Instant::now() >= deadline)
}
