//! What tells the measured networks apart: their file, size and bias.

use crate::io::number::{engineering, spice};
use crate::measure::{Dimension, TwoPort};
use crate::report::{Cell, Column};
use std::collections::BTreeSet;

/// A size, a temperature or a bias, with its value for each network.
pub struct Setting {
    pub name: String,
    pub unit: &'static str,
    pub values: Vec<Option<f64>>,
}

impl Setting {
    /// Every setting that at least one of the networks states.
    pub fn all(two_ports: &[TwoPort]) -> Vec<Self> {
        let setting = |name: &str, unit, value: &dyn Fn(&TwoPort) -> Option<f64>| Self {
            name: name.to_owned(),
            unit,
            values: two_ports.iter().map(value).collect(),
        };
        let mut settings = vec![
            setting("w", "m", &|point| point.facts.w),
            setting("l", "m", &|point| point.facts.l),
            setting("nf", "", &|point| point.facts.nf),
            setting("m", "", &|point| point.facts.m),
            setting("temp", "°C", &|point| point.facts.temp),
        ];
        for (name, quantity, _) in two_ports.iter().flat_map(|point| &point.bias) {
            if !settings.iter().any(|known| known.name == *name) {
                let unit = match quantity {
                    Dimension::Voltage => "V",
                    Dimension::Current => "A",
                    _ => "",
                };
                settings.push(setting(name, unit, &|point| point.get(name)));
            }
        }
        settings.retain(|setting| setting.values.iter().any(Option::is_some));
        settings
    }

    pub fn is_current(&self) -> bool {
        self.unit.starts_with('A')
    }

    /// The number of different values.
    pub fn distinct(&self) -> usize {
        self.values.iter().map(|value| value.map(f64::to_bits)).collect::<BTreeSet<_>>().len()
    }

    /// The name as people write it: `Vgs`, `L`.
    pub fn symbol(&self) -> String {
        match self.name.as_str() {
            "temp" => "T".to_owned(),
            "nf" | "m" => self.name.clone(),
            name => name
                .chars()
                .enumerate()
                .map(|(at, c)| if at == 0 { c.to_ascii_uppercase() } else { c })
                .collect(),
        }
    }

    pub fn column(&self) -> Column {
        let column = Column::number(&self.name, &self.symbol(), self.unit);
        if self.unit == "V" { column.decimals(3) } else { column }
    }

    pub fn cell(&self, index: usize) -> Cell {
        self.values[index].into()
    }

    /// `Vgs = 0.8 V`
    pub fn describe(&self, index: usize) -> Option<String> {
        let value = self.values[index]?;
        let text = match self.unit {
            "m" | "A" => engineering(value, self.unit),
            "" if self.name.contains('_') => spice(value),
            unit => format!("{} {unit}", (value * 1e6).round() / 1e6 + 0.0),
        };
        Some(format!("{} = {}", self.symbol(), text.trim_end()))
    }

    /// `vgs=0.8`, as a Touchstone comment that acmos reads back.
    pub fn statement(&self, index: usize) -> Option<String> {
        Some(format!("{}={}", self.name, spice(self.values[index]?)))
    }
}

pub fn file_name(point: &TwoPort) -> String {
    point.path.file_name().unwrap_or_default().to_string_lossy().into_owned()
}

/// A label for each network from the given settings, or from its file where they do not tell it from others.
pub fn labels(two_ports: &[TwoPort], settings: &[&Setting]) -> Vec<String> {
    let describe = |index| settings.iter().filter_map(|s| s.describe(index)).collect::<Vec<_>>().join(", ");
    let plain: Vec<String> = (0..two_ports.len()).map(describe).collect();
    let in_files: BTreeSet<_> =
        plain.iter().zip(two_ports).map(|(label, point)| (label, &point.path)).collect();
    let is_enough = in_files.len() == plain.iter().collect::<BTreeSet<_>>().len();
    let label = |(plain, point): (&String, &TwoPort)| match plain.as_str() {
        "" => file_name(point),
        _ if is_enough => plain.clone(),
        _ => format!("{}: {plain}", file_name(point)),
    };
    plain.iter().zip(two_ports).map(label).collect()
}

/// A different file name for each network: that of its source, with the settings that vary inside it.
pub fn touchstone_names(two_ports: &[TwoPort], settings: &[&Setting]) -> Vec<String> {
    let mut taken = BTreeSet::new();
    let name = |(index, point): (usize, &TwoPort)| {
        let mut stem = point.path.file_stem().unwrap_or_default().to_string_lossy().into_owned();
        let neighbours = [index.wrapping_sub(1), index + 1].map(|other| two_ports.get(other));
        if neighbours.iter().flatten().any(|other| other.path == point.path) {
            stem.extend(
                settings
                    .iter()
                    .filter_map(|s| s.statement(index))
                    .map(|text| format!("_{}", text.replace('=', ""))),
            );
        }
        let is_safe = |c: char| c.is_ascii_alphanumeric() || "._-".contains(c);
        let stem: String = stem.chars().take(200).map(|c| if is_safe(c) { c } else { '_' }).collect();
        let mut name = format!("touchstone/{stem}.s2p");
        if !taken.insert(name.to_lowercase()) {
            name = format!("touchstone/{stem}~{}.s2p", index + 1);
        }
        name
    };
    two_ports.iter().enumerate().map(name).collect()
}
