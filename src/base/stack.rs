//! Runs work on a stack of a known size. The one that Windows gives a program has only 1 MiB.

use std::{io, panic, thread};

/// Twice what Linux gives a program. Only the part that is used takes memory.
pub const USUAL_BYTES: usize = 16 << 20;

/// The error is the system's refusal to start a thread.
pub fn run<T: Send>(bytes: usize, work: impl FnOnce() -> T + Send) -> io::Result<T> {
    thread::scope(|scope| {
        let worker =
            thread::Builder::new().name("fedjournal".to_owned()).stack_size(bytes).spawn_scoped(scope, work)?;
        Ok(worker.join().unwrap_or_else(|cause| panic::resume_unwind(cause)))
    })
}
