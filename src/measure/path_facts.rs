//! What the names of a file and of the folders around it say.

use super::MeasuredTable;
use super::conditions::{self, NamedCondition};
use super::text_values::TextValues;
use crate::io::text::excerpt;
use std::path::Path;

/// Folders further up are about the project, not the measurement.
const FOLDERS: usize = 3;

pub struct PathFacts {
    /// A folder adds only what no nearer name speaks of, and only the nearest one a polarity or a size.
    pub values: TextValues,
    pub uses_folder: bool,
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
        let nearest = path.parent().and_then(Path::file_name).unwrap_or_default().to_string_lossy();
        let of_folder = TextValues::in_name(if nearest.starts_with('.') { "" } else { &nearest });
        let mut uses_folder = false;
        for names in [&["type"][..], &["l", "w", "wf", "nf", "m"]] {
            if values.get(names[0]).is_none() && of_folder.get(names[0]).is_some() {
                uses_folder = true;
                names
                    .iter()
                    .for_each(|name| _ = of_folder.get(name).inspect(|&value| values.set(name, value)));
            }
        }
        for mention in &mentions {
            mention.name.zip(mention.value).inspect(|&(name, value)| values.set(name, value));
        }
        mentions.retain(|mention| mention.value.is_none());
        Self { values, uses_folder, unclear: mentions }
    }

    /// Gives `table` a note on each part of the name that may state what it lacks.
    pub fn report_unclear(&self, table: &mut MeasuredTable, whose: &str) {
        let lacks = |name: &str| table.column(name).is_none();
        let sentence = |mention: &NamedCondition| {
            let (is_lacking, what, examples) = match subject(mention) {
                Some("temp") => (table.facts.temp.is_none(), "temperature", "85C, m40C or T=77K"),
                Some(terminal) => (lacks(terminal), "bias", "vds=0.05 or vbs=-1"),
                None => (["vg", "vd", "vb"].into_iter().any(lacks), "bias", "vds=0.05 or vbs=-1"),
            };
            let text = excerpt(&mention.text);
            is_lacking.then(|| {
                format!("'{text}' in the name of {whose} was not understood as a {what}: write one like {examples}")
            })
        };
        let sentences = Vec::from_iter(self.unclear.iter().filter_map(sentence));
        table.notes.extend(sentences.clone());
        table.unclear_names.extend(sentences);
    }
}

/// The terminal whose voltage it sets, or the temperature.
fn subject(mention: &NamedCondition) -> Option<&'static str> {
    let terminal = |name: &str| ["vg", "vd", "vb"].into_iter().find(|terminal| name.contains(&terminal[1..]));
    mention.name.map(|name| terminal(name).unwrap_or(name))
}
