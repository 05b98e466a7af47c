//! Lets Ctrl-C end the wait for a long job.
//!
//! Python runs signal handlers only on its main thread, and the library has no way to stop a job. So the job gets a
//! thread of its own, and the caller looks for signals while it waits.

use pyo3::prelude::*;
use std::{
    panic::{AssertUnwindSafe, catch_unwind, resume_unwind},
    sync::mpsc::{self, RecvTimeoutError},
    thread,
    time::Duration,
};

const BETWEEN_LOOKS: Duration = Duration::from_millis(50);

/// As much as a main thread usually has.
const STACK_SIZE: usize = 8 << 20;

/// Runs a job that changes nothing, with the GIL released. If a signal's handler raises, so does this, and the job runs
/// to its end unheeded. One that is not `is_long` is not worth a thread.
pub fn run<T: Send + 'static>(
    py: Python<'_>,
    is_long: bool,
    job: impl FnOnce() -> T + Send + 'static,
) -> PyResult<T> {
    if !is_long {
        return Ok(py.detach(job));
    }

    // The job is handed over only once there is a thread, so that it can run here if the system refuses one.
    let (job_sender, job_receiver) = mpsc::channel::<Box<dyn FnOnce() + Send>>();
    let worker =
        thread::Builder::new().stack_size(STACK_SIZE).spawn(move || job_receiver.recv().map(|job| job()));
    let Ok(worker) = worker else { return Ok(py.detach(job)) };

    let (sender, receiver) = mpsc::channel();
    let _ = job_sender.send(Box::new(move || drop(sender.send(catch_unwind(AssertUnwindSafe(job))))));

    py.detach(move || {
        loop {
            match receiver.recv_timeout(BETWEEN_LOOKS) {
                Ok(outcome) => {
                    let _ = worker.join();
                    return Ok(outcome.unwrap_or_else(|panic| resume_unwind(panic)));
                }
                Err(RecvTimeoutError::Timeout) => Python::attach(|py| py.check_signals())?,
                Err(RecvTimeoutError::Disconnected) => unreachable!("the worker sends even a panic"),
            }
        }
    })
}
