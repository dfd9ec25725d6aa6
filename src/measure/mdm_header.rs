//! The header of an MDM file: its inputs, outputs and values.

use super::names::{Heading, canonical};
use super::text_values::TextValues;
use super::{Dimension, MeasuredColumn};
use crate::io::number;
use crate::io::text::{FileError, excerpt};
use crate::rf::ParameterSet;
use std::path::Path;

const MAX_VARIABLES: usize = 200;
const SWEEPS: [&str; 7] = ["lin", "log", "list", "con", "sync", "lsync", "seg"];

/// One declared input or output.
#[derive(Default)]
struct Variable {
    name: String,
    /// `v`, `i`, `c`, `f`, `s` and so on; empty for a user input.
    mode: String,
    is_output: bool,
    nodes: Option<[String; 2]>,
    instrument: Option<String>,
    compliance: Option<f64>,
    constant: Option<f64>,
}

#[derive(Default)]
pub struct Header {
    variables: Vec<Variable>,
    pub stated: TextValues,
    pub setup: String,
    pub module: String,
    /// The rows in a block and the blocks in the file, where the sweeps say so.
    pub rows: Option<usize>,
    pub blocks: Option<usize>,
    reference: Option<f64>,
}

impl Header {
    /// Reads up to END_HEADER; `None` if the file ends first.
    pub fn parse<'a>(
        path: &Path,
        lines: &mut impl Iterator<Item = (usize, &'a str)>,
    ) -> Result<Option<Self>, FileError> {
        let mut header = Self { blocks: Some(1), ..Self::default() };
        let mut section = String::new();
        for (number, line) in lines {
            let lower = line.to_lowercase();
            let result = match (lower.as_str(), section.as_str()) {
                ("end_header", _) => return Ok(Some(header)),
                ("begin_db", _) => Err("END_HEADER is missing before this BEGIN_DB".to_owned()),
                ("iccap_inputs" | "iccap_outputs" | "iccap_values" | "user_inputs", _) => {
                    section = lower;
                    Ok(())
                }
                (_, "") => Err(format!("expected ICCAP_INPUTS, not '{}'", excerpt(line))),
                (_, "iccap_values") => header.read_value(line),
                _ if header.variables.len() == MAX_VARIABLES => Err("too many variables".to_owned()),
                _ => header.read_variable(line, &section),
            };
            result.map_err(|message| FileError::at(path, number, message))?;
        }
        Ok(None)
    }

    /// `MAIN.W "2.000u"`
    fn read_value(&mut self, line: &str) -> Result<(), String> {
        let (key, text) = line.split_once(char::is_whitespace).unwrap_or((line, ""));
        let text = text.trim().trim_matches(['"', '\'']).trim();
        let key = key.rsplit(['.', '/']).next().unwrap_or(key).to_lowercase();
        if key == "master_setup_type" {
            text.trim_matches('~').clone_into(&mut self.setup);
        } else if key == "module" {
            text.clone_into(&mut self.module);
        } else if key == "twoport_z0" {
            self.reference =
                Some(value(text).ok().filter(|&z0| z0 > 0.0).ok_or("TWOPORT_Z0 must be a resistance")?);
        } else if let Some(heading) =
            Heading::parse(&key).filter(|h| h.quantity.is_fact() && !text.is_empty())
        {
            match heading.value(&text.replace(',', ".")) {
                Ok(value) => self.stated.set(heading.name, value),
                // Other tools use TYPE for other things.
                Err(_) if heading.quantity == Dimension::Polarity => {}
                Err(message) => return Err(message),
            }
        }
        Ok(())
    }

    /// `vg V G GROUND SMU2 0.001 LIN 1 -0.5 1.35 38 0.05` or `id I D GROUND SMU1 B`
    fn read_variable(&mut self, line: &str, section: &str) -> Result<(), String> {
        let lower = line.to_lowercase();
        let words: Vec<&str> = lower.split_whitespace().collect();
        let name = line.split_whitespace().next().unwrap_or_default().to_owned();
        let mut variable = Variable { name, is_output: section == "iccap_outputs", ..Variable::default() };
        if section != "user_inputs" {
            (*words.get(1).ok_or("expected a name and a mode")?).clone_into(&mut variable.mode);
        }
        if let [_, "v" | "i" | "c", plus, minus, instrument, limit, ..] = words[..] {
            variable.nodes = Some([plus.to_owned(), minus.to_owned()]);
            variable.instrument = Some(instrument.to_owned());
            variable.compliance = value(limit).ok().map(f64::abs).filter(|&limit| limit > 0.0);
        }
        let sweep = words.iter().skip(1).position(|word| SWEEPS.contains(word)).map(|at| &words[at + 1..]);
        match sweep.filter(|_| !variable.is_output) {
            Some(["con", level, ..]) => variable.constant = value(level).ok(),
            Some(["lin", order, _, _, points, ..] | ["list", order, points, ..]) => {
                let points: usize =
                    points.parse().map_err(|_| format!("'{}' is no number of points", excerpt(points)))?;
                if *order == "1" && section == "iccap_inputs" {
                    self.rows = Some(points);
                } else {
                    self.blocks = self.blocks.map(|blocks| blocks.saturating_mul(points));
                }
            }
            _ => {}
        }
        self.variables.push(variable);
        Ok(())
    }

    fn variable(&self, name: &str) -> Option<&Variable> {
        self.variables.iter().find(|variable| variable.name.eq_ignore_ascii_case(name))
    }

    /// An empty column for the variable `spelling`.
    pub fn column(&self, spelling: &str) -> MeasuredColumn {
        let variable = self.variable(spelling);
        let declared = match variable.map(|variable| variable.mode.as_str()) {
            Some("v") => Some(Dimension::Voltage),
            Some("i") => Some(Dimension::Current),
            Some("c") => Some(Dimension::Capacitance),
            Some("f") => Some(Dimension::Frequency),
            None | Some("" | "p") => None,
            Some(_) => Some(Dimension::Other),
        };
        let known = canonical(spelling.rsplit('.').next().unwrap_or(spelling));
        // IC-CAP has no mode for a noise density, so it comes under any.
        let agrees =
            |quantity| quantity == Dimension::NoiseDensity || declared.is_none_or(|mode| mode == quantity);
        let mut column = match known.filter(|&(_, quantity)| agrees(quantity)) {
            Some((name, quantity)) => MeasuredColumn::new(name, quantity, Vec::new()),
            None => MeasuredColumn::new(
                &spelling.to_lowercase(),
                declared.unwrap_or(Dimension::Other),
                Vec::new(),
            ),
        };
        if let Some(variable) = variable {
            column.nodes.clone_from(&variable.nodes);
            // A current is limited by the voltage source of the same instrument and node.
            let drives = |source: &&Variable| {
                let shares_node =
                    source.nodes.iter().zip(&variable.nodes).any(|(from, to)| to.contains(&from[0]));
                source.mode == "v" && source.instrument == variable.instrument && shares_node
            };
            if variable.mode == "i" {
                column.compliance = self.variables.iter().find(drives).and_then(|source| source.compliance);
            }
        }
        column
    }

    /// The inputs that the header fixes; blocks need not repeat them.
    pub fn constants(&self) -> impl Iterator<Item = (MeasuredColumn, f64)> {
        self.variables.iter().filter_map(|v| v.constant.map(|level| (self.column(&v.name), level)))
    }

    pub fn is_output(&self, column: &str) -> bool {
        let is_named = |v: &Variable| {
            v.name.eq_ignore_ascii_case(column) || canonical(&v.name).is_some_and(|known| known.0 == column)
        };
        self.variables.iter().any(|variable| variable.is_output && is_named(variable))
    }

    /// The spelling and the parameter set of a two-port output.
    pub fn two_port(&self, name: &str) -> Option<(&str, ParameterSet)> {
        let variable = self.variable(name)?;
        let kind = match variable.mode.as_str() {
            "s" => ParameterSet::S([self.reference.unwrap_or(50.0).into(); 2]),
            "y" => ParameterSet::Y,
            "z" => ParameterSet::Z,
            "h" => ParameterSet::H,
            _ => return None,
        };
        Some((&variable.name, kind))
    }
}

/// Values are separated by spaces, so a comma can only be a decimal mark.
pub fn value(word: &str) -> Result<f64, String> {
    let plain = word.parse().ok().filter(|value: &f64| value.is_finite());
    plain.map_or_else(|| number::parse(&word.replace(',', ".")).map_err(|error| error.to_string()), Ok)
}
