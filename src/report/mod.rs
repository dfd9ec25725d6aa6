//! What a command shows: SVG plots, the HTML page, tables (CSV, HTML, terminal) and the progress bar.
//!
//! Everything here returns text; callers write it through `crate::io::output`.

mod axis;
mod legend;
mod page;
mod path;
mod plot;
mod progress;
mod table;

pub use axis::Axis;
pub use page::Page;
pub use plot::{Plot, Series, Style};
pub use progress::progress;
pub use table::{Cell, Column, Table};

/// `text` with control characters made visible, so that it cannot steer a terminal or break XML.
fn printable(text: &str) -> String {
    let hidden = |c: char| c.is_control() || matches!(c, '\u{fffe}' | '\u{ffff}');
    text.chars().map(|c| if hidden(c) { '\u{fffd}' } else { c }).collect()
}

/// `text` as HTML or SVG content or as a quoted attribute value.
fn escape(text: &str) -> String {
    printable(text).replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;").replace('"', "&quot;")
}

/// Whether an engineering prefix can stand before `unit`: "GHz" and "µA/µm", but never "mdB" or "k°C".
fn takes_prefix(unit: &str) -> bool {
    let first = unit.split(['/', '·']).next().unwrap_or("");
    matches!(first, "V" | "A" | "F" | "S" | "Hz" | "m" | "s" | "C" | "W" | "H" | "Ω")
}

#[cfg(test)]
mod tests;
