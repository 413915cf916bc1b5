//! A second thread, where the machine has one.
//!
//! Work is split the same way whether or not it runs, so results never depend on the machine.

use std::sync::OnceLock;
use std::thread;

/// Whether a second thread may be started.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Threads {
    pub allowed: bool,
}

impl Threads {
    pub const ONE: Self = Self { allowed: false };

    /// The same permission, but only for work that is worth a thread's start-up.
    pub fn only_if(self, worthwhile: bool) -> Self {
        Self { allowed: self.allowed && worthwhile }
    }

    /// Runs `work` on both inputs.
    pub fn both<I: Send, O: Send>(self, [first, second]: [I; 2], work: impl Fn(I) -> O + Sync) -> [O; 2] {
        if !self.allowed || !has_second_core() {
            return [work(first), work(second)];
        }
        // The input waits in a slot, so that it is still here if no thread can be started.
        let slot = std::sync::Mutex::new(Some(second));
        let take = || slot.lock().ok().and_then(|mut input| input.take()).map(&work);
        thread::scope(|scope| {
            let helper = thread::Builder::new().spawn_scoped(scope, take);
            let first = work(first);
            let second = take()
                .or_else(|| helper.ok()?.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)));
            [first, second.expect("one of the two threads took the second input")]
        })
    }
}

fn has_second_core() -> bool {
    static FOUND: OnceLock<bool> = OnceLock::new();
    *FOUND.get_or_init(|| thread::available_parallelism().is_ok_and(|cores| cores.get() > 1))
}
