//! The option that names the columns of a table.

use crate::measure::{ColumnNames, Hints};
use std::path::PathBuf;

#[derive(clap::Args)]
pub(super) struct ColumnArgs {
    /// Names and units for a table whose header is missing or not understood
    ///
    /// By position, with - for a column to leave out: 'vgs,-,id[mA]'. A final ... repeats the list.
    /// By the file's own names, also of stepped parameters: 'V1=vgs,I(R1)=id[mA]'.
    /// For a matrix, its left edge, its top edge and its cells: 'vds\vgs,id[mA]'.
    #[arg(long, value_name = "LIST", allow_hyphen_values = true, verbatim_doc_comment)]
    columns: Option<ColumnNames>,
}

impl ColumnArgs {
    /// `flags` are the values that other options give, by their names.
    pub(super) fn hints(&self, files: &[PathBuf], flags: &[(&str, Option<f64>)]) -> Hints {
        let is_one_file = matches!(files, [file] if !file.is_dir());
        Hints::new(self.columns.clone(), is_one_file, flags)
    }
}
