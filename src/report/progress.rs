//! The progress bar of long runs.

use super::text::printable;
use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};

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
