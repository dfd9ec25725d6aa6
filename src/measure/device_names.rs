//! Columns that say which device a row is of.

use super::names::polarity_word;
use super::text_values::TextValues;
use super::{Dimension, conditions};
use std::collections::BTreeSet;

/// Each names a device or its place, also with a number.
const PLACES: [&str; 13] = [
    "device",
    "mosfet",
    "dev",
    "dut",
    "transistor",
    "fet",
    "structure",
    "module",
    "lot",
    "wafer",
    "chip",
    "die",
    "site",
];
/// With numbers, these count readings.
const OTHERS: [&str; 8] = ["sample", "model", "cell", "instance", "part", "flavor", "flavour", "corner"];
const ENDINGS: [&str; 11] = ["", "name", "id", "no", "nr", "num", "number", "type", "label", "x", "y"];
const LONGEST_NAME: usize = 120;

/// Those of one header row: the position of each, and the word for a number in it.
#[derive(Clone, Default)]
pub struct DeviceColumns(Vec<(usize, Option<String>)>);

impl DeviceColumns {
    pub fn among(headings: &[String]) -> Self {
        let column = |(index, heading): (usize, &String)| {
            let key = heading.to_lowercase().replace(|c: char| !c.is_alphanumeric(), "");
            let is_one_of = |stems: &[&str]| {
                stems.iter().any(|stem| key.strip_prefix(stem).is_some_and(|rest| ENDINGS.contains(&rest)))
            };
            let is_place = is_one_of(&PLACES);
            let is_other = is_one_of(&OTHERS) || ["name", "type"].contains(&key.as_str());
            (is_place || is_other).then_some((index, is_place.then_some(key)))
        };
        Self(headings.iter().enumerate().filter_map(column).collect())
    }

    pub fn contains(&self, index: usize) -> bool {
        self.0.iter().any(|column| column.0 == index)
    }

    /// The name of the device in a row; `None` without such columns.
    pub fn name(&self, cells: &[String]) -> Option<String> {
        let part = |(index, place): &(usize, Option<String>)| {
            let cell = cells.get(*index).filter(|cell| !cell.is_empty())?;
            let cell: String = cell.chars().take(LONGEST_NAME).collect();
            match place {
                _ if cell.replace(',', ".").parse::<f64>().is_ok() => {
                    Some(format!("{}{cell}", place.as_ref()?))
                }
                // A curve's name, such as "Vg=0.6", must not make it a device of its own.
                _ if conditions::split(&cell).0.iter().any(|m| m.name.is_some_and(|name| name != "temp")) => {
                    None
                }
                _ => Some(cell),
            }
        };
        self.0.first()?;
        Some(self.0.iter().filter_map(part).collect::<Vec<_>>().join(" ").replace(char::is_control, " "))
    }
}

/// The name in a title like `Device: A`.
pub fn in_title(cells: &[String]) -> Option<String> {
    let line = cells.join(" ");
    let (key, name) = line.split_once([':', '='])?;
    let columns = DeviceColumns::among(&[key.to_owned()]);
    let is_device = ["device", "dev", "dut", "transistor", "mosfet", "fet", "die"]
        .iter()
        .any(|word| key.to_lowercase().contains(word));
    is_device.then(|| columns.name(&[name.trim().to_owned()]))?.filter(|name| !name.is_empty())
}

/// The names of a block's rows, or none if they only number the rows. A name may stand in its first row alone.
pub fn of_rows(mut names: Vec<String>) -> Vec<String> {
    for row in 1..names.len() {
        if names[row].is_empty() {
            names[row] = names[row - 1].clone();
        }
    }
    let is_serial = names.len() > 2 && 2 * BTreeSet::from_iter(&names).len() > names.len();
    if is_serial { Vec::new() } else { names }
}

/// The polarity, size and temperature that a name like `nfet_w10u_l1u` states.
pub fn facts(name: &str) -> TextValues {
    let mut facts = TextValues::default();
    let all = TextValues::in_name(name);
    all.entries()
        .filter(|entry| entry.1 != Dimension::Voltage)
        .for_each(|(key, _, value)| facts.set(key, value));
    name.split(' ').find_map(plain_polarity).inspect(|&sign| facts.set("type", sign));
    facts
}

/// What of `name` tells a device from others of its polarity.
pub fn distinctive(name: &str) -> String {
    name.split(' ').filter(|word| plain_polarity(word).is_none()).collect::<Vec<_>>().join(" ")
}

/// `N`, `pmos` or `p-channel`, but not `nmos2`.
fn plain_polarity(word: &str) -> Option<f64> {
    let word = word.to_lowercase().replace(['-', '_'], "");
    let word = word.strip_suffix("type").unwrap_or(&word);
    let is_plain = word.chars().all(|c| c.is_ascii_alphabetic());
    polarity_word(word).or_else(|| polarity_word(&format!("{word}mos"))).filter(|_| is_plain)
}
