//! What a command shows: SVG plots, heat maps, the HTML page, tables (CSV, HTML, terminal) and the progress bar.
//!
//! Everything here returns text; callers write it through `crate::io::output`.

mod axis;
mod heat_map;
mod legend;
mod page;
mod path;
mod plot;
mod progress;
mod style;
mod table;
mod text;

pub use axis::Axis;
pub use heat_map::HeatMap;
pub use page::Page;
pub use plot::{Plot, Series};
pub use progress::{StepLog, progress};
pub use style::Style;
pub use table::{Cell, Column, Table, write_csv};

#[cfg(test)]
mod tests;
