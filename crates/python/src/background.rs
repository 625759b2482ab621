//! Work on other threads, while the calling thread waits without the GIL, heeds Ctrl-C and runs the user's code.

use std::ffi::CString;
use std::num::NonZeroUsize;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{Receiver, RecvTimeoutError, Sender, channel};
use std::sync::{Arc, OnceLock};
use std::time::{Duration, Instant};

use pyo3::exceptions::{PyRuntimeError, PyUserWarning};
use pyo3::prelude::*;

use crate::values::raised;

const SIGNAL_POLL: Duration = Duration::from_millis(20);
/// Python operators run on the workers, and expect the stack of a main thread.
const STACK_BYTES: usize = 16 << 20;

enum Message {
    Call(Box<dyn FnOnce(Python<'_>) -> PyResult<()> + Send>),
    Done,
}

/// The workers' way to the thread that Python called us on. An exception there cancels the work.
#[derive(Clone)]
pub struct Caller {
    messages: Sender<Message>,
    pub cancel: Arc<AtomicBool>,
    /// An object whose method `interrupt` stops the Python code that runs on the workers.
    pub interrupter: Arc<OnceLock<Arc<Py<PyAny>>>>,
}

impl Caller {
    pub fn tell(&self, call: impl FnOnce(Python<'_>) -> PyResult<()> + Send + 'static) {
        // Nobody listens once the work is cancelled.
        let _ = self.messages.send(Message::Call(Box::new(call)));
    }

    /// Waits for the answer. None if the work is cancelled.
    pub fn ask<T: Send + 'static>(
        &self,
        call: impl FnOnce(Python<'_>) -> PyResult<T> + Send + 'static,
    ) -> Option<T> {
        let (answer, answered) = channel();
        self.tell(move |py| call(py).map(|value| _ = answer.send(value)));
        answered.recv().ok()
    }

    pub fn warn(&self, text: &str) {
        let text = CString::new(text.trim_start_matches("warning: ").replace('\0', " "));
        // The warning is charged to the user's line, beyond the package's two frames.
        self.tell(move |py| PyErr::warn(py, &py.get_type::<PyUserWarning>(), &text?, 3));
    }
}

/// Runs `work` in a pool of its own, which unlike the global one survives a fork. After an exception the
/// work is cancelled, and given `patience` to end.
pub fn in_background<T: Send + 'static>(
    py: Python<'_>,
    jobs: Option<NonZeroUsize>,
    patience: Duration,
    work: impl FnOnce(&Caller) -> Result<T, runner::Error> + Send + 'static,
) -> PyResult<T> {
    let threads = runner::threads(jobs).map_err(raised)?;
    let pool = rayon::ThreadPoolBuilder::new()
        .num_threads(threads)
        .stack_size(STACK_BYTES)
        .build();
    let pool = pool.map_err(|error| {
        PyRuntimeError::new_err(format!("cannot start {threads} threads: {error}"))
    })?;
    let (messages, inbox) = channel();
    let (result, mut outcome) = channel();
    let cancel = Arc::new(AtomicBool::new(false));
    let interrupter = Arc::default();
    let caller = Caller {
        messages,
        cancel: Arc::clone(&cancel),
        interrupter: Arc::clone(&interrupter),
    };
    pool.spawn(move || {
        let _ = result.send(catch_unwind(AssertUnwindSafe(|| work(&caller))));
        let _ = caller.messages.send(Message::Done);
    });
    if let Err(exception) = serve(py, inbox, &cancel) {
        if let Some(interrupter) = interrupter.get() {
            interrupter.call_method0(py, "interrupt")?;
        }
        let since = Instant::now();
        while matches!(receive(py, &mut outcome), Err(RecvTimeoutError::Timeout))
            && since.elapsed() < patience
        {
            py.check_signals()?;
        }
        return Err(exception);
    }
    match outcome.recv() {
        Ok(Ok(result)) => result.map_err(raised),
        _ => Err(PyRuntimeError::new_err(
            "tourlab panicked, which is a bug; stderr has the place",
        )),
    }
}

fn serve(py: Python<'_>, mut inbox: Receiver<Message>, cancel: &AtomicBool) -> PyResult<()> {
    loop {
        let served = match receive(py, &mut inbox) {
            Ok(Message::Call(call)) => call(py),
            Err(RecvTimeoutError::Timeout) => Ok(()),
            Ok(Message::Done) | Err(RecvTimeoutError::Disconnected) => return Ok(()),
        };
        served
            .and_then(|()| py.check_signals())
            .inspect_err(|_| cancel.store(true, Ordering::Relaxed))?;
    }
}

fn receive<T: Send>(py: Python<'_>, receiver: &mut Receiver<T>) -> Result<T, RecvTimeoutError> {
    py.detach(move || receiver.recv_timeout(SIGNAL_POLL))
}
