//! Both ends of a worker process. It reads a job on standard input and writes the result on standard output. If it
//! stops short, it writes the `TemplateStop` on standard error and exits with status 1.

use std::io::{self, BufWriter, Read};
use std::process::{ChildStdin, Command, ExitCode, Stdio};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::Duration;
use std::{env, thread};

use tera::Value;

use super::job::{JobProgress, TemplateJob};
use super::limit::{self, Limit, StopReason, TemplateStop, TimeLimits};
use super::watch::Watch;
use super::wire::{self, WireValue};
use crate::base::stack;
use crate::render::format::Output;

const WORKER_ARGUMENT: &str = "--template-worker";
const CHECK_EVERY: Duration = Duration::from_millis(10);
const PIPE_BUFFER_BYTES: usize = 64 << 10;
/// Output is kept in parts, since one buffer that doubles would need twice the room.
const PART_BYTES: u64 = 8 << 20;

static WORKERS_ENABLED: AtomicBool = AtomicBool::new(false);

/// Only for a program that calls `serve_if_worker` when it starts.
pub fn enable_workers() {
    WORKERS_ENABLED.store(true, Relaxed);
}

pub(super) fn run(job: TemplateJob, items: impl Iterator<Item = Value>) -> Result<Output, TemplateStop> {
    if WORKERS_ENABLED.load(Relaxed) {
        run_in_worker(&job, items).map_err(StopReason::from)?
    } else {
        run_unwatched(job, items.collect())
    }
}

fn run_unwatched(job: TemplateJob, items: Vec<Value>) -> Result<Output, TemplateStop> {
    let progress = JobProgress::default();
    let mut output = Vec::new();
    match stack::run(limit::STACK_BYTES, || job.run(items, &mut output, &progress)).map_err(StopReason::from)? {
        Ok(()) => Ok(vec![output]),
        Err(reason) => Err(TemplateStop { template: Some(progress.template.into_inner()), reason }),
    }
}

fn run_in_worker(job: &TemplateJob, items: impl Iterator<Item = Value>) -> io::Result<Result<Output, TemplateStop>> {
    let mut command = Command::new(env::current_exe()?);
    command.arg(WORKER_ARGUMENT).stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
    let mut worker = command.spawn()?;
    let (Some(stdin), Some(stdout)) = (worker.stdin.take(), worker.stdout.take()) else {
        return Err(io::ErrorKind::BrokenPipe.into());
    };
    // Standard error is drained meanwhile, since a long report would fill its pipe and hold the worker up.
    let ending = thread::Builder::new().spawn(move || worker.wait_with_output())?;
    let output = send_job(stdin, job, items).and_then(|()| read_in_parts(stdout));
    let ending = ending.join().unwrap_or_else(|cause| std::panic::resume_unwind(cause))?;
    if ending.status.success() {
        return output.map(Ok);
    }
    let stop = wire::receive(&mut &ending.stderr[..]).unwrap_or_else(|_| StopReason::from(Limit::Crash).into());
    Ok(Err(stop))
}

fn send_job(stdin: ChildStdin, job: &TemplateJob, items: impl Iterator<Item = Value>) -> io::Result<()> {
    let mut pipe = BufWriter::with_capacity(PIPE_BUFFER_BYTES, stdin);
    wire::send(&mut pipe, job)?;
    for item in items {
        wire::send(&mut pipe, &item)?;
    }
    io::Write::flush(&mut pipe)
}

fn read_in_parts(mut pipe: impl Read) -> io::Result<Output> {
    let mut parts = Vec::new();
    loop {
        let mut part = Vec::new();
        if pipe.by_ref().take(PART_BYTES).read_to_end(&mut part)? == 0 {
            return Ok(parts);
        }
        part.shrink_to_fit();
        parts.push(part);
    }
}

/// Does a worker's job if this process was started as one. The process must then exit, which is what ends a template
/// that is still running.
pub fn serve_if_worker() -> Option<ExitCode> {
    if env::args_os().nth(1)? != WORKER_ARGUMENT {
        return None;
    }
    let progress = Arc::new(JobProgress::default());
    let Err(reason) = serve(&progress) else { return Some(ExitCode::SUCCESS) };
    let stop = TemplateStop { template: Some(progress.template.load(Relaxed)), reason };
    // If this cannot be written, the program that asked has gone.
    let _ = wire::send(&mut BufWriter::new(io::stderr()), &stop);
    Some(ExitCode::FAILURE)
}

fn serve(progress: &Arc<JobProgress>) -> Result<(), StopReason> {
    let mut input = io::BufReader::with_capacity(PIPE_BUFFER_BYTES, io::stdin());
    let job: TemplateJob = wire::receive(&mut input)?;
    let items = wire::receive_all(input)?.into_iter().map(|WireValue(item)| item).collect();

    let mut watch = Watch::start(TimeLimits::for_lines(job.lines)?)?;
    let (finish, finished) = mpsc::channel();
    let reported = Arc::clone(progress);
    thread::Builder::new().stack_size(limit::STACK_BYTES).spawn(move || {
        let mut out = BufWriter::with_capacity(PIPE_BUFFER_BYTES, io::stdout());
        finish.send(job.run(items, &mut out, &reported))
    })?;
    loop {
        match finished.recv_timeout(CHECK_EVERY) {
            Ok(outcome) => return outcome,
            Err(RecvTimeoutError::Timeout) => watch.check(progress.bytes_written.load(Relaxed))?,
            Err(RecvTimeoutError::Disconnected) => return Err(Limit::Crash.into()),
        }
    }
}
