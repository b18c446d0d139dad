//! A worker's watch on its own memory and time. The time is the processor's, so a busy machine refuses nothing.

use std::io;
use std::time::Duration;

use cpu_time::ProcessTime;

use super::limit::{self, Limit, StopReason, TimeLimits};

pub struct Watch {
    limits: TimeLimits,
    started: ProcessTime,
    /// What the template was given does not count against it.
    memory_at_start: usize,
    bytes_written: usize,
    last_wrote_at: Duration,
}

impl Watch {
    pub fn start(limits: TimeLimits) -> io::Result<Watch> {
        Ok(Watch {
            limits,
            started: ProcessTime::try_now()?,
            memory_at_start: memory_in_use(),
            bytes_written: 0,
            last_wrote_at: Duration::ZERO,
        })
    }

    pub fn check(&mut self, bytes_written: usize) -> Result<(), StopReason> {
        if memory_in_use().saturating_sub(self.memory_at_start) > limit::MEMORY_BYTES {
            return Err(Limit::Memory.into());
        }
        let used = self.started.try_elapsed()?;
        if bytes_written != self.bytes_written {
            self.bytes_written = bytes_written;
            self.last_wrote_at = used;
        }
        if used.saturating_sub(self.last_wrote_at) > self.limits.silent {
            return Err(Limit::SilentTime { seconds: self.limits.silent.as_secs() }.into());
        }
        if used > self.limits.total {
            return Err(Limit::TotalTime { seconds: self.limits.total.as_secs() }.into());
        }
        Ok(())
    }
}

/// Zero on a system that does not tell, where a template runs until an allocation fails.
fn memory_in_use() -> usize {
    memory_stats::memory_stats().map_or(0, |stats| stats.physical_mem)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_template_that_keeps_writing_is_stopped_only_by_the_total() {
        let limits = TimeLimits { silent: Duration::ZERO, total: Duration::from_millis(50) };
        let mut watch = Watch::start(limits).unwrap();
        let reason = (1..).find_map(|bytes_written| watch.check(bytes_written).err()).unwrap();
        assert!(matches!(reason, StopReason::Limit { limit: Limit::TotalTime { .. }, .. }), "{reason:?}");
    }
}
