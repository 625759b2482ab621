//! Work shared among the threads of the current rayon pool.

use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::time::{Duration, Instant};

/// How long a thread stays awake for more work. On a virtual machine, waking one can take longer than a round of
/// cuts or a generation does.
const VIGIL: Duration = Duration::from_millis(200);

/// How often a helping thread has finished its share of some work, in the whole process.
static SHARES_DONE: AtomicUsize = AtomicUsize::new(0);

/// Does `job` on every item, on one thread for each scratch buffer. Any buffer may get any item, so
/// a job's result must not depend on what its buffer held before.
pub(crate) fn distribute<T: Send, S: Send>(
    items: Vec<T>,
    scratch: &mut [S],
    job: impl Fn(T, &mut S) + Sync,
) {
    let threads = scratch.len().min(items.len());
    let items = Mutex::new(items.into_iter());
    let buffers = Mutex::new(scratch.iter_mut());
    on_threads(threads, &|| {
        let Some(buffer) = take(&buffers) else { return };
        while let Some(item) = take(&items) {
            job(item, buffer);
        }
    });
}

/// The same for a job that needs no scratch buffer.
pub(crate) fn for_each_in_parallel<T: Send>(items: Vec<T>, threads: usize, job: impl Fn(T) + Sync) {
    distribute(items, &mut vec![(); threads], |item, ()| job(item));
}

/// Does `foreground` on this thread and `background` on another, or afterwards if there is no other.
pub(crate) fn alongside<R>(
    threads: usize,
    foreground: impl FnOnce() -> R,
    background: impl FnOnce() + Send,
) -> R {
    if threads <= 1 {
        let result = foreground();
        background();
        return result;
    }
    let caller = rayon::current_thread_index();
    let is_done = AtomicBool::new(false);
    rayon::in_place_scope(|scope| {
        scope.spawn(|_| {
            background();
            stay_awake_for_more(caller);
            is_done.store(true, Ordering::Relaxed);
        });
        let result = foreground();
        stay_awake_while(&|| !is_done.load(Ordering::Relaxed));
        result
    })
}

fn take<I: Iterator>(queue: &Mutex<I>) -> Option<I::Item> {
    queue.lock().ok()?.next()
}

/// Not generic, so that rayon's machinery is compiled once.
fn on_threads(threads: usize, work: &(dyn Fn() + Sync)) {
    if threads <= 1 {
        return work();
    }
    let caller = rayon::current_thread_index();
    let helpers_left = AtomicUsize::new(threads - 1);
    rayon::in_place_scope(|scope| {
        for _ in 1..threads {
            scope.spawn(|_| {
                work();
                stay_awake_for_more(caller);
                helpers_left.fetch_sub(1, Ordering::Relaxed);
            });
        }
        work();
        stay_awake_while(&|| helpers_left.load(Ordering::Relaxed) > 0);
    });
}

/// Leaves a thread that has helped `caller` a job that keeps it awake until the next share is done. That may be the
/// share that it waits for in a scope of its own, to which it must then return.
fn stay_awake_for_more(caller: Option<usize>) {
    let thread = rayon::current_thread_index();
    if thread == caller {
        return;
    }
    let done = SHARES_DONE.fetch_add(1, Ordering::Relaxed).wrapping_add(1);
    rayon::spawn(move || {
        if rayon::current_thread_index() == thread {
            stay_awake_while(&|| SHARES_DONE.load(Ordering::Relaxed) == done);
        }
    });
}

/// Does any work that the pool has, for as long as a [`VIGIL`] lasts.
fn stay_awake_while(is_needed: &dyn Fn() -> bool) {
    let started = Instant::now();
    while is_needed() && started.elapsed() < VIGIL {
        if rayon::yield_now() != Some(rayon::Yield::Executed) {
            std::thread::yield_now();
        }
    }
}
