//! Two-port Touchstone files, versions 1 and 2.

use super::assemble::{Block, Parsed};
use super::limits::HEADER_SEARCH;
use super::network_rows::{POLAR, complex};
use super::text_values::TextValues;
use super::touchstone_options::{Options, impedance};
use super::{MeasuredColumn, NetworkSet};
use crate::io::number::Literal;
use crate::io::text::{FileError, excerpt};
use crate::rf::{Complex, Matrix, Network, Noise, ParameterSet, TwoPortMatrix, diagonal};
use std::path::Path;

/// The number of ports that an extension like `s2p` stands for.
pub fn ports_of(extension: &str) -> Option<usize> {
    extension.strip_prefix(['s', 'y', 'z', 'h', 'g'])?.strip_suffix('p')?.parse().ok()
}

/// Whether the first line that is no comment is a version or an option line.
pub fn is_touchstone(text: &str) -> bool {
    let first = text.lines().map(str::trim).find(|line| !line.is_empty() && !line.starts_with('!'));
    let first = first.unwrap_or_default().to_lowercase();
    let is_options = |rest: &str| rest.contains("hz") && Options::parse(rest).is_ok();
    first.starts_with("[version]") || first.strip_prefix('#').is_some_and(is_options)
}

#[derive(Clone, Copy, PartialEq, Default)]
enum Section {
    #[default]
    Network,
    Noise,
    Reference,
    Information,
    End,
}

#[derive(Default)]
struct TouchstoneReader {
    version2: bool,
    options: Option<Options>,
    reference: Vec<Complex>,
    section: Section,
    /// Whether a row runs 11, 12, 21, 22 rather than 11, 21, 12, 22.
    row_major: Option<bool>,
    /// Whether a row holds only one of its two equal transmission terms.
    triangular: bool,
    declared: [Option<usize>; 2],
    /// The numbers of a frequency point that is not complete yet.
    pending: Vec<f64>,
    freq: Vec<f64>,
    values: Vec<Matrix>,
    noise: Vec<Noise>,
}

pub fn parse(path: &Path, text: &str) -> Result<Parsed, FileError> {
    let mut reader = TouchstoneReader::default();
    let mut stated = TextValues::default();
    let (mut first_data, mut last_line) = (None, 1);
    for (number, line) in (1..).zip(text.lines()) {
        let (content, comment) = line.split_once('!').unwrap_or((line, ""));
        if first_data.is_none() && number <= HEADER_SEARCH {
            stated.update(&TextValues::in_text(comment));
        }
        if !content.trim().is_empty() {
            reader.line(&content.trim().to_lowercase()).map_err(|e| FileError::at(path, number, e))?;
            first_data = first_data.or(reader.freq.first().map(|_| number));
            last_line = number;
        }
    }
    let network = reader.finish().map_err(|message| FileError::at(path, last_line, message))?;
    let current = stated.entries().filter(|entry| entry.0 == "id" && entry.2.abs() < 10.0);
    let block = Block {
        devices: Vec::new(),
        lines: first_data.into_iter().collect(),
        columns: current
            .map(|(name, quantity, value)| MeasuredColumn::new(name, quantity, vec![value]))
            .collect(),
        networks: vec![NetworkSet { name: "S".to_owned(), networks: vec![network] }],
        stated,
    };
    Ok(Parsed { blocks: vec![block], ..Parsed::default() })
}

impl TouchstoneReader {
    fn options(&self) -> Options {
        self.options.unwrap_or(Options::DEFAULT)
    }

    fn line(&mut self, line: &str) -> Result<(), String> {
        if let Some((keyword, argument)) = line.strip_prefix('[').and_then(|rest| rest.split_once(']')) {
            return self.keyword(&keyword.split_whitespace().collect::<Vec<_>>().join(" "), argument.trim());
        }
        match (self.section, line.strip_prefix('#')) {
            (Section::Information | Section::End, _) => Ok(()),
            // The format says that only the first option line counts.
            (_, Some(_)) if self.options.is_some() => Ok(()),
            (_, Some(options)) => Options::parse(options).map(|options| self.options = Some(options)),
            (Section::Reference, None) => self.references(line),
            _ if self.options.is_none() => {
                Err(format!("expected an option line like '# GHz S MA R 50' before '{}'", excerpt(line)))
            }
            _ if self.version2 && !self.triangular && self.row_major.is_none() => Err(
                "version 2 needs '[Two-Port Data Order] 21_12' or '12_21' before the data, to tell S21 from S12".into(),
            ),
            _ => self.numbers(line),
        }
    }

    fn keyword(&mut self, keyword: &str, argument: &str) -> Result<(), String> {
        let refusal = || format!("[{}] cannot be '{}'", excerpt(keyword), excerpt(argument));
        match (keyword, argument) {
            ("end information", _) => self.section = Section::Network,
            _ if matches!(self.section, Section::Information | Section::End) => {}
            _ if !self.pending.is_empty() => {
                return Err("the frequency point before this line is incomplete".into());
            }
            _ if self.section == Section::Reference => return Err("[Reference] needs two impedances".into()),
            ("version", _) => self.version2 = !argument.starts_with('1'),
            ("number of ports", "2") => {}
            ("number of ports", _) => {
                return Err(format!("{} ports: only two-ports are read", excerpt(argument)));
            }
            ("two-port data order", "12_21" | "21_12") => self.row_major = Some(argument == "12_21"),
            ("matrix format", "full" | "lower" | "upper") => self.triangular = argument != "full",
            ("two-port data order" | "matrix format", _) => return Err(refusal()),
            ("number of frequencies", _) => self.declared[0] = Some(argument.parse().map_err(|_| refusal())?),
            ("number of noise frequencies", _) => {
                self.declared[1] = Some(argument.parse().map_err(|_| refusal())?)
            }
            ("reference", _) => return self.references(argument),
            ("begin information", _) => self.section = Section::Information,
            ("network data", _) => self.section = Section::Network,
            ("noise data", _) => self.section = Section::Noise,
            ("end", _) => self.section = Section::End,
            ("mixed-mode order", _) => return Err("mixed-mode data is not a gate and a drain port".into()),
            _ => return Err(format!("[{}] is no Touchstone keyword", excerpt(keyword))),
        }
        Ok(())
    }

    fn references(&mut self, text: &str) -> Result<(), String> {
        self.reference.extend(text.split_whitespace().map(impedance).collect::<Result<Vec<_>, _>>()?);
        self.section = if self.reference.len() == 2 { Section::Network } else { Section::Reference };
        if self.reference.len() > 2 { Err("[Reference] needs two impedances".into()) } else { Ok(()) }
    }

    fn numbers(&mut self, line: &str) -> Result<(), String> {
        // A comma is a decimal mark in a line without points, and otherwise a separator.
        let has_decimal_commas =
            !line.contains('.') && line.contains([' ', '\t', ';']) && !line.contains(", ");
        let line = line
            .replace(',', if has_decimal_commas { "." } else { " " })
            .replace(';', " ")
            .replace('\u{2212}', "-");
        let starts_point = self.pending.is_empty();
        for word in line.split_whitespace() {
            let power = if self.pending.is_empty() { self.options().frequency_power } else { 0 };
            let value =
                Literal::split(word).filter(|literal| literal.rest.is_empty()).and_then(|l| l.scaled(power));
            // The magnitude of a zero, in decibels.
            let value = value.or((word == "-inf").then_some(f64::NEG_INFINITY));
            self.pending.push(value.ok_or_else(|| format!("'{}' is not a number", excerpt(word)))?);
        }
        let steps_back = self.freq.last().zip(self.pending.first()).is_some_and(|(last, freq)| freq <= last);
        if starts_point && steps_back && !self.version2 && self.pending.len() == 5 {
            self.section = Section::Noise;
        }
        let needed = match self.section {
            Section::Noise => 5,
            _ if self.triangular => 7,
            _ => 9,
        };
        // A point may run over several lines, but before version 2 only in whole pairs.
        let count = self.pending.len();
        let splits_pair = count.is_multiple_of(2) && !self.version2;
        if count > needed || (count < needed && (splits_pair || self.section == Section::Noise)) {
            return Err(format!("expected {needed} numbers for a frequency of a two-port, found {count}"));
        }
        if count == needed {
            let numbers = std::mem::take(&mut self.pending);
            let last =
                if needed == 5 { self.noise.last().map(|n| n.freq) } else { self.freq.last().copied() };
            if numbers[0] < 0.0 || last.is_some_and(|last| numbers[0] <= last) {
                return Err("the frequencies must rise from line to line".into());
            }
            let is_finite = if needed == 5 { self.push_noise(&numbers) } else { self.push_point(&numbers) };
            return if is_finite { Ok(()) } else { Err("a value is too large".into()) };
        }
        Ok(())
    }

    fn push_point(&mut self, numbers: &[f64]) -> bool {
        let options = self.options();
        let entry = |index: usize| complex(options.parts, numbers[2 * index + 1], numbers[2 * index + 2]);
        let mut matrix = match (self.triangular, self.row_major == Some(true)) {
            (true, _) => Matrix::new(entry(0), entry(1), entry(1), entry(2)),
            (false, true) => Matrix::new(entry(0), entry(1), entry(2), entry(3)),
            (false, false) => Matrix::new(entry(0), entry(2), entry(1), entry(3)),
        };
        // Version 1 divides impedances by the reference and multiplies admittances by it.
        if !self.version2 {
            let [first, second] = options.reference.map(|z0| Complex::from(z0.re.sqrt()));
            let scale = match options.parameter {
                'z' => diagonal(first, second),
                'y' => diagonal(first.inv(), second.inv()),
                'h' => diagonal(first, second.inv()),
                'g' => diagonal(first.inv(), second),
                _ => Matrix::identity(),
            };
            matrix = scale * matrix * scale;
        }
        self.freq.push(numbers[0]);
        self.values.push(matrix);
        matrix.is_finite()
    }

    fn push_noise(&mut self, numbers: &[f64]) -> bool {
        let r0 = self.options().reference[0].re;
        let rn = numbers[4] * if self.version2 { 1.0 } else { r0 };
        self.noise.push(Noise::from_gamma(
            numbers[0],
            numbers[1],
            complex(POLAR, numbers[2], numbers[3]),
            rn,
            r0,
        ));
        numbers.iter().all(|number| number.is_finite())
    }

    fn finish(self) -> Result<Network, String> {
        if !self.pending.is_empty() {
            return Err("the file ends inside a frequency point: it is cut off".into());
        }
        if self.freq.is_empty() {
            return Err("the file has no network data".into());
        }
        for (declared, found) in self.declared.into_iter().zip([self.freq.len(), self.noise.len()]) {
            if let Some(declared) = declared.filter(|&declared| declared != found) {
                return Err(format!("the file declares {declared} frequencies but holds {found}"));
            }
        }
        let options = self.options();
        let kind = match options.parameter {
            'y' => ParameterSet::Y,
            'z' => ParameterSet::Z,
            'h' => ParameterSet::H,
            'g' => ParameterSet::G,
            _ => ParameterSet::S(self.reference.try_into().unwrap_or(options.reference)),
        };
        Ok(Network { freq: self.freq, kind, values: self.values, noise: self.noise })
    }
}
