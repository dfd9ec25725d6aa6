//! The spellings of a part of a two-port parameter, as `S11(REAL)`, `Re(Y21)`, `s21_db` or `S12 phase (deg)`.

use crate::rf::ParameterSet;
use std::collections::HashMap;
use std::sync::LazyLock;

pub const SETS: [(&str, ParameterSet); 2] = [("S", ParameterSet::S50), ("Y", ParameterSet::Y)];
pub const ENTRIES: [&str; 4] = ["11", "12", "21", "22"];
/// Each part, with the words for it.
const PARTS: [(&str, &str); 6] = [
    ("re", "re real r"),
    ("im", "im imag imaginary i"),
    ("mag", "mag magnitude abs lin linmag"),
    ("db", "db logmag"),
    ("deg", "deg degrees phase ph ang angle"),
    ("rad", "rad"),
];

/// The name of a column, such as `S21 db`, from its heading in lower case and without punctuation.
pub fn part_name(key: &str) -> Option<&'static str> {
    static BY_SPELLING: LazyLock<HashMap<String, String>> = LazyLock::new(|| {
        let mut names = HashMap::new();
        for entry in SETS.iter().flat_map(|(set, _)| ENTRIES.map(|entry| format!("{set}{entry}"))) {
            let lower = entry.to_lowercase();
            for (part, word) in
                PARTS.iter().flat_map(|&(part, words)| words.split(' ').map(move |w| (part, w)))
            {
                // The unit has the last word, as in "S21 magnitude (dB)".
                let units: &[_] = match part {
                    "mag" | "db" => &[("", part), ("db", "db")],
                    "deg" => &[("", part), ("deg", part), ("degrees", part), ("rad", "rad")],
                    _ => &[("", part), ("s", part), ("u", part)],
                };
                for (unit, part) in units {
                    for spelling in [format!("{lower}{word}{unit}"), format!("{word}{lower}{unit}")] {
                        names.insert(spelling, format!("{entry} {part}"));
                    }
                }
            }
        }
        names
    });
    BY_SPELLING.get(key).map(String::as_str)
}
