//! What the names of a file and of the folders around it say.

use super::MeasuredTable;
use super::conditions::{self, NamedCondition};
use super::text_values::TextValues;
use crate::io::text::excerpt;
use std::path::Path;

/// Folders further up are about the project, not the measurement.
const FOLDERS: usize = 3;

pub struct PathFacts {
    /// A folder adds only bias and temperature, and only where no nearer name speaks of them.
    pub values: TextValues,
    unclear: Vec<NamedCondition>,
}

impl PathFacts {
    pub fn of(path: &Path) -> Self {
        let folders = path.ancestors().skip(1).take(FOLDERS).filter_map(Path::file_name);
        let folders = folders.filter(|name| !name.to_string_lossy().starts_with('.'));
        let mut mentions: Vec<NamedCondition> = Vec::new();
        for name in path.file_stem().into_iter().chain(folders) {
            let (mut own, _) = conditions::split(&name.to_string_lossy());
            own.retain(|new| mentions.iter().all(|known| subject(known) != subject(new)));
            mentions.extend(own);
        }
        let mut values = TextValues::in_file_name(path);
        for mention in &mentions {
            mention.name.zip(mention.value).inspect(|&(name, value)| values.set(name, value));
        }
        mentions.retain(|mention| mention.value.is_none());
        Self { values, unclear: mentions }
    }

    /// A sentence on each part of a name that may state what `table` lacks.
    pub fn unclear_for(&self, table: &MeasuredTable) -> Vec<String> {
        let lacks = |name: &str| table.column(name).is_none();
        let sentence = |mention: &NamedCondition| {
            let (is_lacking, what, examples) = match subject(mention) {
                Some("temp") => (table.facts.temp.is_none(), "temperature", "85C, m40C or T=77K"),
                Some(terminal) => (lacks(terminal), "bias", "vds=0.05 or vbs=-1"),
                None => (["vg", "vd", "vb"].into_iter().any(lacks), "bias", "vds=0.05 or vbs=-1"),
            };
            let text = excerpt(&mention.text);
            is_lacking.then(|| {
                format!("'{text}' in the name of the file or its folder was not understood as a {what}: write one like {examples}")
            })
        };
        self.unclear.iter().filter_map(sentence).collect()
    }
}

/// The terminal whose voltage it sets, or the temperature.
fn subject(mention: &NamedCondition) -> Option<&'static str> {
    let terminal = |name: &str| ["vg", "vd", "vb"].into_iter().find(|terminal| name.contains(&terminal[1..]));
    mention.name.map(|name| terminal(name).unwrap_or(name))
}
