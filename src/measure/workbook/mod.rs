//! Workbooks (`.xls`, `.xlsx`, `.ods`), each sheet of which is read like a text table.

mod open;
mod package;
mod sheet_name;
mod sheets;

pub use open::{EXTENSIONS, is_workbook};
pub use sheets::tables;

#[cfg(test)]
pub mod tests;
