//! Colours, and the legend that explains them. It stands below the axes, so it covers nothing.

use super::style::Style;
use super::text::escape;

/// Distinct also for readers with a colour deficiency (after Okabe and Ito).
const PALETTE: [&str; 7] = ["#0072b2", "#d55e00", "#009e73", "#b8559a", "#e69f00", "#3fa9e0", "#333"];
/// Dark to light, for an ordered family too large for the palette.
const RAMP: [[f64; 3]; 5] =
    [[40., 30., 120.], [20., 115., 190.], [15., 160., 130.], [215., 165., 10.], [215., 60., 30.]];
const MOST_LISTED: usize = 12;
const LONGEST_LABEL: usize = 64;
const ROW_HEIGHT: f64 = 17.0;
const SAMPLE_WIDTH: f64 = 24.0;

pub(super) struct Entry {
    pub text: String,
    pub colour: String,
    pub styles: Vec<Style>,
}

pub(super) fn colour(index: usize, count: usize) -> String {
    if count <= PALETTE.len() {
        return PALETTE[index].into();
    }
    let along = index as f64 / (count - 1) as f64 * (RAMP.len() - 1) as f64;
    let stop = (along as usize).min(RAMP.len() - 2);
    let channel =
        |c: usize| (RAMP[stop][c] + (along - stop as f64) * (RAMP[stop + 1][c] - RAMP[stop][c])) as u8;
    format!("#{:02x}{:02x}{:02x}", channel(0), channel(1), channel(2))
}

/// An even selection from a long family, with both its ends, and a remark that says so.
pub(super) fn thinned(entries: Vec<Entry>) -> Vec<Entry> {
    let count = entries.len();
    if count <= MOST_LISTED {
        return entries;
    }
    let stride = (count - 1).div_ceil(MOST_LISTED - 2);
    let listed = |&(index, _): &(usize, Entry)| index % stride == 0 || index == count - 1;
    let mut kept: Vec<_> = entries.into_iter().enumerate().filter(listed).map(|(_, entry)| entry).collect();
    let text = format!("{} of {count} listed", kept.len());
    kept.push(Entry { text, colour: String::new(), styles: Vec::new() });
    kept
}

/// Draws `entries` in aligned columns from (`left`, `top`), and returns the height used.
pub(super) fn draw(svg: &mut String, entries: &[Entry], left: f64, top: f64, width: f64) -> f64 {
    let texts: Vec<_> = entries.iter().map(|entry| shortened(&entry.text, LONGEST_LABEL)).collect();
    let widest = texts.iter().map(|text| text_width(text)).fold(0.0, f64::max);
    let column_width = (SAMPLE_WIDTH + widest + 18.0).round();
    let rows = entries.len().div_ceil((((width + 12.0) / column_width) as usize).max(1));
    let columns = entries.len().div_ceil(rows.max(1));
    for (index, (entry, text)) in entries.iter().zip(&texts).enumerate() {
        let x = left + (index % columns) as f64 * column_width;
        let y = top + (index / columns) as f64 * ROW_HEIGHT;
        for style in &entry.styles {
            let shape = match style {
                Style::Points => format!("M{} {y}h0", x + SAMPLE_WIDTH / 2.0),
                _ => format!("M{x} {y}h{SAMPLE_WIDTH}"),
            };
            *svg += &format!(r#"<path d="{shape}" stroke="{}"{}/>"#, entry.colour, style.attributes());
        }
        *svg += &format!(r#"<text x="{}" y="{}">{}</text>"#, x + SAMPLE_WIDTH + 6.0, y + 4.0, escape(text));
    }
    rows as f64 * ROW_HEIGHT
}

/// An estimate in pixels that errs on the wide side, since the reader's font is unknown.
pub(super) fn text_width(text: &str) -> f64 {
    let width = |c: char| match c {
        ' ' | '.' | ',' | ':' | '|' | '(' | ')' | '/' | 'i' | 'l' | 'f' | 't' | 'r' => 4.2,
        'm' | 'w' | 'M' | 'W' | '\u{2e80}'.. => 11.5,
        '=' | '−' | 'A'..='Z' => 8.5,
        _ => 7.2,
    };
    text.chars().map(width).sum()
}

pub(super) fn shortened(text: &str, most: usize) -> String {
    if text.chars().count() <= most {
        text.into()
    } else {
        text.chars().take(most - 1).chain(['…']).collect()
    }
}
