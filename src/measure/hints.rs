//! What is known about a table from outside it.

use super::ColumnNames;
use super::path_facts::PathFacts;
use super::text_values::TextValues;
use std::path::Path;

#[derive(Debug, Clone, Default)]
pub struct Hints {
    pub(super) columns: Option<ColumnNames>,
    /// Only then may names by position replace a header that is understood: they can mean no other table.
    pub(super) is_only_table: bool,
    /// From flags and names. It only settles doubts: the values themselves are applied later.
    pub(super) known: TextValues,
}

impl Hints {
    pub fn new(columns: Option<ColumnNames>, is_only_table: bool, flags: &[(&str, Option<f64>)]) -> Self {
        let mut known = TextValues::default();
        for &(name, value) in flags {
            value.inspect(|&value| known.set(name, value));
        }
        Self { columns, is_only_table, known }
    }

    pub(super) fn with_name(&self, path: &Path) -> Self {
        let mut hints = self.clone();
        hints.known.update(&PathFacts::of(path).values);
        hints
    }
}
