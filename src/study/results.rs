//! What a study hands back: its files, its page, and a summary for the terminal.

use crate::io::output::Folder;
use crate::report::{Page, Plot};
use anyhow::Result;

const PAGE: &str = "report.html";

pub struct Results {
    pub page: Page,
    pub files: Vec<(String, String)>,
    pub terminal: String,
}

impl Results {
    pub(super) fn new(title: &str) -> Self {
        Self { page: Page::new(title), files: Vec::new(), terminal: String::new() }
    }

    pub(super) fn file(&mut self, name: impl Into<String>, text: String) {
        self.files.push((name.into(), text));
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
        let Self { page, files, terminal } = study()?;
        let (count, path) = (files.len(), folder.path(PAGE));
        files.into_iter().for_each(|(name, text)| folder.add(name, text));
        folder.add(PAGE, page.html());
        folder.commit()?;
        println!("{terminal}Wrote {} and {count} other files beside it.", path.display());
        Ok(())
    }
}
