//! What a study hands back: its files, its page, and a summary for the terminal.

use crate::io::output::{FileWriter, Folder};
use crate::report::{Page, Plot};
use anyhow::Result;
use std::io::Write;

const PAGE: &str = "report.html";

pub struct Results {
    pub page: Page,
    pub files: Vec<(String, String)>,
    pub streams: Vec<(String, FileWriter)>,
    pub terminal: String,
}

impl Results {
    pub(super) fn new(title: &str) -> Self {
        Self { page: Page::new(title), files: Vec::new(), streams: Vec::new(), terminal: String::new() }
    }

    pub(super) fn file(&mut self, name: impl Into<String>, text: String) {
        self.files.push((name.into(), text));
    }

    /// A file that is too large to hold in memory.
    pub(super) fn stream(
        &mut self,
        name: impl Into<String>,
        writer: impl Fn(&mut dyn Write) -> std::io::Result<()> + Send + Sync + 'static,
    ) {
        self.streams.push((name.into(), Box::new(writer)));
    }

    /// Shows the plots that have data on the page, and saves each as `plots/NAME.svg`.
    pub(super) fn plots(&mut self, mut plots: Vec<(String, Plot)>) {
        plots.retain(|(_, plot)| !plot.is_empty());
        self.page.plots(plots.iter().map(|(_, plot)| plot));
        self.files.extend(plots.iter().map(|(name, plot)| (format!("plots/{name}.svg"), plot.svg())));
    }

    /// Tells the user something both on the page and in the terminal.
    pub(super) fn warn(&mut self, text: &str) {
        self.page.warning(text);
        self.terminal += &format!("Note: {text}\n");
    }

    /// Runs `study` unless `folder` is taken, then writes all its files or none and prints its summary.
    pub fn publish(mut folder: Folder, study: impl FnOnce() -> Result<Self>) -> Result<()> {
        folder.check(PAGE)?;
        let Self { page, files, streams, terminal } = study()?;
        let (count, path) = (files.len() + streams.len(), folder.path(PAGE));
        files.into_iter().for_each(|(name, text)| folder.add(name, text));
        streams.into_iter().for_each(|(name, writer)| folder.add_writer(name, writer));
        folder.add(PAGE, page.html());
        folder.commit()?;
        println!("{terminal}Wrote {} and {count} other files beside it.", path.display());
        Ok(())
    }
}
