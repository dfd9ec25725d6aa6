//! The progress of long runs.

use super::text::printable;
use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};
use std::io::Write;
use std::sync::{Mutex, PoisonError};

/// A bar of `steps` steps on standard error. It shows only on a terminal, can be shared between threads
/// (`inc`, `set_message`), and clears itself when dropped.
pub fn progress(steps: usize, message: &str) -> ProgressBar {
    let style = ProgressStyle::with_template("{msg} [{bar:30}] {pos}/{len}, {eta} left")
        .map_or_else(|_| ProgressStyle::default_bar(), |style| style.progress_chars("=> "));
    ProgressBar::new(steps as u64)
        .with_style(style)
        .with_message(printable(message))
        .with_finish(ProgressFinish::AndClear)
}

/// Named steps on standard error: a bar on a terminal, and elsewhere a line for each, so that a log shows them too.
pub struct StepLog {
    bar: ProgressBar,
    /// Keeps the lines in the order of their numbers.
    begun: Mutex<u64>,
}

impl StepLog {
    pub fn new(steps: usize) -> Self {
        Self { bar: progress(steps, ""), begun: Mutex::new(0) }
    }

    pub fn begin(&self, step: &str) {
        let mut begun = self.begun.lock().unwrap_or_else(PoisonError::into_inner);
        self.bar.set_position(*begun);
        self.bar.set_message(printable(step));
        *begun += 1;
        if self.bar.is_hidden() {
            let (steps, seconds) = (self.bar.length().unwrap_or(0), self.bar.elapsed().as_secs());
            self.say(&format!("[{begun}/{steps}, {seconds} s] {step}"));
        }
    }

    /// A line that stays.
    pub fn say(&self, line: &str) {
        // Losing the messages is no reason to stop the work.
        let _ = self.bar.suspend(|| writeln!(std::io::stderr(), "{}", printable(line)));
    }
}
