//! The spellings of a part of a two-port parameter, as `S11(REAL)`, `Re(Y21)`, `s21_db` or `ang:Trc2_S12`.

use crate::rf::ParameterSet;
use std::collections::HashMap;
use std::sync::LazyLock;

pub const SETS: [(&str, ParameterSet); 3] =
    [("S", ParameterSet::S50), ("Y", ParameterSet::Y), ("Z", ParameterSet::Z)];
pub const ENTRIES: [&str; 4] = ["11", "12", "21", "22"];
/// Each part, with the words for it. `mag` and `phase` are those whose unit is not stated.
const PARTS: [(&str, &str); 8] = [
    ("re", "re real r"),
    ("im", "im imag imaginary i"),
    ("lin", "lin linmag linear maglin magnitudelinear linearmagnitude"),
    ("mag", "mag magnitude abs"),
    ("db", "db logmag logmagnitude mlog"),
    ("deg", "deg degrees"),
    ("phase", "phase ph ang angle arg"),
    ("rad", "rad"),
];

/// The name of a column, such as `S21 db`, from its heading in lower case and without punctuation.
pub fn part_name(key: &str) -> Option<&'static str> {
    static BY_SPELLING: LazyLock<HashMap<String, String>> = LazyLock::new(|| {
        let mut names = HashMap::new();
        for (set, entry) in SETS.iter().flat_map(|(set, _)| ENTRIES.map(|entry| (set, entry))) {
            let letter = set.to_lowercase();
            for (part, word) in
                PARTS.iter().flat_map(|&(part, words)| words.split(' ').map(move |w| (part, w)))
            {
                // The unit has the last word, as in "S21 magnitude (dB)".
                let units: &[_] = match part {
                    "mag" | "db" => &[("", part), ("db", "db")],
                    "deg" | "phase" => &[("", part), ("deg", "deg"), ("degrees", "deg"), ("rad", "rad")],
                    _ => &[("", part), ("s", part), ("u", part), ("ohm", part)],
                };
                for (unit, part) in units {
                    for order in [[&letter, entry, word], [word, &letter, entry], [&letter, word, entry]] {
                        names.insert(order.concat() + unit, format!("{set}{entry} {part}"));
                    }
                }
            }
        }
        names
    });
    BY_SPELLING.get(key).or_else(|| BY_SPELLING.get(&without_trace(key)?)).map(String::as_str)
}

/// [`part_name`] of a heading as it is written.
pub fn part_named(heading: &str) -> Option<&'static str> {
    part_name(&heading.to_lowercase().replace(|c: char| !c.is_alphanumeric(), ""))
}

/// Drops an analyser's own label, such as `trc2`.
fn without_trace(key: &str) -> Option<String> {
    let (before, after) = ["trace", "trc", "tr", "ch"].iter().find_map(|label| key.split_once(label))?;
    Some(format!("{before}{}", after.trim_start_matches(|c: char| c.is_ascii_digit())))
}
