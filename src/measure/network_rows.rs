//! What CITI and MDIF share: named columns over frequency and other variables, which become two-ports.

use super::assemble::Block;
use super::csv_networks::{set_named, take_two_ports};
use super::fold::fold_frequencies;
use super::limits::OVERFLOW;
use super::names::Heading;
use super::notes::note;
use super::port_names::part_named;
use super::text_values::TextValues;
use super::{Dimension, MeasuredColumn};
use crate::io::number::Literal;
use crate::io::text::{FileError, excerpt};
use crate::rf::{Complex, ParameterSet};
use std::path::Path;

pub const MOST_VARIABLES: usize = 32;
pub const MOST_COLUMNS: usize = 200;
/// Stands before the name of a variable that is not understood, so that it cannot pass for a known one.
pub const UNKNOWN_VARIABLE: &str = "var_";
pub const CARTESIAN: [&str; 2] = ["re", "im"];
pub const POLAR: [&str; 2] = ["lin", "deg"];
pub const DECIBELS: [&str; 2] = ["db", "deg"];

/// A plain number times 10^`power`.
pub fn number(word: &str, power: i32) -> Result<f64, String> {
    let plain = word.replace('\u{2212}', "-").replace(',', ".");
    let value =
        Literal::split(&plain).filter(|literal| literal.rest.is_empty()).and_then(|l| l.scaled(power));
    value.filter(|value| value.abs() < OVERFLOW).ok_or_else(|| format!("'{}' is not a number", excerpt(word)))
}

/// Without the path that a simulator puts before it, as in `Sweep1.SP1.S[2,1]`.
fn own_name(name: &str) -> &str {
    name.rsplit('.').next().unwrap_or(name)
}

/// The heading of a frequency, a bias or a fact about the device.
pub fn known_variable(name: &str) -> Option<Heading> {
    let is_setting = |heading: &Heading| {
        use Dimension::*;
        heading.quantity.is_fact() || matches!(heading.quantity, Frequency | Voltage | Current)
    };
    Heading::parse(own_name(name)).filter(|heading| is_setting(heading) && heading.name != "compliance")
}

/// A variable's value in SI units. That of an unknown one only has to differ from the others.
pub fn variable_value(name: &str, text: &str) -> Result<f64, String> {
    let text = text.trim().trim_matches('"').replace(',', ".");
    let value = match known_variable(name) {
        Some(heading) => heading.value(&text)?,
        None => crate::io::number::parse(&text).map_err(|error| error.to_string())?,
    };
    if value.abs() < OVERFLOW { Ok(value) } else { Err(format!("'{}' is too large", excerpt(&text))) }
}

/// Columns of one length.
#[derive(Default)]
pub struct NetworkRows {
    /// The line of each row.
    pub lines: Vec<usize>,
    pub stated: TextValues,
    /// Of each port, where it is stated.
    pub reference: [Option<Complex>; 2],
    columns: Vec<MeasuredColumn>,
    /// The names of the columns that were read back, and do not tell biases apart.
    outputs: Vec<String>,
}

impl NetworkRows {
    /// Adds something that was set. An unknown variable keeps its networks apart, and is named in `notes`.
    pub fn add_variable(
        &mut self,
        name: &str,
        values: Vec<f64>,
        notes: &mut Vec<String>,
    ) -> Result<(), String> {
        let plain = own_name(name).to_lowercase().replace(|c: char| !c.is_alphanumeric(), "_");
        if let Some(heading) = known_variable(name) {
            self.push(MeasuredColumn::new(heading.name, heading.quantity, values))
        } else if ["z0", "zo", "zref"].contains(&plain.as_str()) {
            (0..2).try_for_each(|port| self.set_reference(port, values.iter().map(Complex::from)))
        } else {
            note_unknown(name, notes);
            self.push(MeasuredColumn::new(
                &format!("{UNKNOWN_VARIABLE}{}", excerpt(&plain)),
                Dimension::Other,
                values,
            ))
        }
    }

    /// Adds a column of real results, if it is a voltage, a current or one part of a parameter.
    pub fn add_real(&mut self, name: &str, values: Vec<f64>) -> Result<(), String> {
        if let Some(part) = part_named(own_name(name)) {
            return self.push(MeasuredColumn::new(part, Dimension::PortParameter, values));
        }
        let is_new = |heading: &Heading| !self.columns.iter().any(|column| column.name == heading.name);
        let Some(heading) = known_variable(name).filter(is_new) else { return Ok(()) };
        let unit = heading.value("1")?;
        self.outputs.push(heading.name.to_owned());
        self.push(MeasuredColumn::new(
            heading.name,
            heading.quantity,
            values.iter().map(|v| v * unit).collect(),
        ))
    }

    /// Adds a complex result, whose two columns hold the given `parts`.
    pub fn add_complex(
        &mut self,
        name: &str,
        parts: [&str; 2],
        columns: [Vec<f64>; 2],
    ) -> Result<(), String> {
        let key = own_name(name).to_lowercase().replace(|c: char| !c.is_alphanumeric(), "");
        if ["s13", "s31", "s33", "y33", "z33"].contains(&key.as_str()) {
            return Err("the data has more than two ports".to_owned());
        } else if part_named(&format!("{key}re")).is_some() {
            return parts
                .iter()
                .zip(columns)
                .try_for_each(|(part, values)| self.add_real(&format!("{key}{part}"), values));
        }
        let values =
            columns[0].iter().zip(&columns[1]).map(|(&first, &second)| complex(parts, first, second));
        match key.strip_prefix("portz").or(key.strip_prefix("z0")) {
            Some("1") => self.set_reference(0, values),
            Some("2") => self.set_reference(1, values),
            _ => self.add_real(name, values.map(|value| value.re).collect()),
        }
    }

    fn set_reference(
        &mut self,
        port: usize,
        mut values: impl Iterator<Item = Complex>,
    ) -> Result<(), String> {
        let first = values.next().filter(|z| z.re > 0.0 && z.is_finite());
        let fixed = first.filter(|z| values.all(|other| (other - z).norm() <= 1e-6 * z.norm()));
        self.reference[port] =
            Some(fixed.ok_or("a port's impedance is not positive, or it varies: export at a fixed one")?);
        Ok(())
    }

    fn push(&mut self, column: MeasuredColumn) -> Result<(), String> {
        if self.columns.iter().any(|known| known.name == column.name) {
            return Err(format!("two columns or variables stand for {}", column.name));
        }
        self.columns.push(column);
        Ok(())
    }

    pub fn has_parameters(&self) -> bool {
        self.columns.iter().any(|column| column.quantity == Dimension::PortParameter)
    }

    /// One row for each bias. Errors about the whole point to `line`.
    pub fn fold(self, path: &Path, line: usize) -> Result<Block, FileError> {
        let Self { lines, stated, reference, mut columns, outputs } = self;
        let cartesian = take_two_ports(&mut columns).map_err(|message| FileError::at(path, line, message))?;
        columns.extend(cartesian);
        let scattering = ParameterSet::S(reference.map(|z0| z0.unwrap_or(50.0.into())));
        let set = |name: &str| {
            set_named(name).map(|(name, kind)| (name, if name == "S" { scattering } else { kind }))
        };
        let block = Block { lines, stated, columns, ..Block::default() };
        let mut block = fold_frequencies(path, block, |column| outputs.contains(&column.name), set)?;
        // Simulators write S, Y and Z of one and the same network.
        block.networks.truncate(1);
        Ok(block)
    }
}

pub fn complex(parts: [&str; 2], first: f64, second: f64) -> Complex {
    match parts {
        CARTESIAN => Complex::new(first, second),
        DECIBELS => Complex::from_polar(10f64.powf(first / 20.0), second.to_radians()),
        _ => Complex::from_polar(first, second.to_radians()),
    }
}

pub fn note_unknown(name: &str, notes: &mut Vec<String>) {
    if notes.len() < MOST_VARIABLES {
        let known = "a bias or a size needs a name such as Vgs, Vds, Id, W or L";
        note(notes, &format!("the variable {} was not understood: {known}", excerpt(name)));
    }
}
