//! Users' text and units, as they may be shown.

/// `text` with control characters made visible, so that it cannot steer a terminal or break XML.
pub(super) fn printable(text: &str) -> String {
    let hidden = |c: char| c.is_control() || matches!(c, '\u{fffe}' | '\u{ffff}');
    text.chars().map(|c| if hidden(c) { '\u{fffd}' } else { c }).collect()
}

/// `text` as HTML or SVG content or as a quoted attribute value.
pub(super) fn escape(text: &str) -> String {
    printable(text).replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;").replace('"', "&quot;")
}

/// Whether an engineering prefix can stand before `unit`: "GHz" and "µA/µm", but never "mdB" or "k°C".
pub(super) fn takes_prefix(unit: &str) -> bool {
    let first = unit.split(['/', '·']).next().unwrap_or("");
    matches!(first, "V" | "A" | "F" | "S" | "Hz" | "m" | "s" | "C" | "W" | "H" | "Ω")
}
