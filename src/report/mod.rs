//! What a command shows: SVG plots, the HTML page, tables (CSV, HTML, terminal) and the progress bar.
//!
//! Everything here returns text; callers write it through `crate::io::output`.

mod axis;
mod legend;
mod page;
mod path;
mod plot;
mod progress;
mod style;
mod table;
mod text;

pub use axis::Axis;
pub use page::Page;
pub use plot::{Plot, Series};
pub use progress::progress;
pub use style::Style;
pub use table::{Cell, Column, Table};

#[cfg(test)]
mod tests;
