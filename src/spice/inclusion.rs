//! One reading of a file, or of a section of it, within a netlist.

use std::ops::{Range, RangeInclusive};
use std::path::Path;
use std::sync::Arc;

pub struct Inclusion {
    pub file: Arc<Path>,
    /// In lower case.
    pub section: Option<String>,
    /// The whole file.
    pub text: String,
    /// The lines of the file that belong to `section`.
    pub sections: Vec<Range<usize>>,
    /// The inclusion that asks for this one, and the line on which it does.
    pub parent: Option<(usize, usize)>,
    /// The lines of each include that was followed, and its inclusion.
    pub children: Vec<(RangeInclusive<usize>, usize)>,
    /// The positions of the netlist's statements and commands that come from it and from its children.
    pub statements: Range<usize>,
    pub commands: Range<usize>,
}

impl Inclusion {
    /// A line that includes it from any folder, unless it has commands or a name that ngspice could misread.
    pub fn as_line(&self) -> Option<String> {
        let is_plain = |text: &str| text.chars().all(|c| c.is_ascii_alphanumeric() || "/._-+".contains(c));
        let path = std::path::absolute(&self.file).ok().filter(|_| self.commands.is_empty())?;
        let path = path.to_str().filter(|path| is_plain(path))?;
        match &self.section {
            Some(section) => is_plain(section).then(|| format!(".lib {path} {section}")),
            None => Some(format!(".include {path}")),
        }
    }
}
