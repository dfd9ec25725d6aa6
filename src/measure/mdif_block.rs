//! One block of an MDIF file: its option line, the names of its columns, and its numbers.

use super::Dimension;
use super::names::Unit;
use super::network_rows::{
    CARTESIAN, MOST_COLUMNS, NetworkRows, complex, known_variable, number, variable_value,
};
use super::port_names::part_named;
use super::touchstone_options::Options;
use crate::io::text::excerpt;
use crate::rf::Noise;

/// The columns of a block that names none, as in a Touchstone file.
const NETWORK_COLUMNS: &str = "f n11x n11y n21x n21y n12x n12y n22x n22y";
const NOISE_COLUMNS: &str = "f nfmin n11x n11y rn";
const OTHER_TYPES: [&str; 9] = ["real", "int", "integer", "string", "bool", "boolean", "0", "1", "2"];

/// `freq(real)` as the name and the type. Other brackets belong to the name, like those of `S(2,1)`.
pub fn without_type(word: &str) -> (&str, Option<bool>) {
    let typed = word.strip_suffix(')').and_then(|rest| rest.rsplit_once('('));
    match typed.map(|(name, kind)| (name, kind.to_ascii_lowercase())) {
        Some((name, kind)) if kind == "complex" || kind == "3" => (name, Some(true)),
        Some((name, kind)) if OTHER_TYPES.contains(&kind.as_str()) => (name, Some(false)),
        _ => (word, None),
    }
}

#[derive(Default)]
pub struct MdifBlock {
    pub line: usize,
    is_noise: bool,
    options: Option<Options>,
    /// In lower case, each with whether it takes two numbers.
    names: Vec<(String, bool)>,
    /// One for each number of a row.
    columns: Vec<Vec<f64>>,
    /// The place in its row of the next number; a row may run over several lines.
    place: usize,
    lines: Vec<usize>,
    is_skipped: bool,
}

impl MdifBlock {
    pub fn new(line: usize, name: &str) -> Self {
        Self { line, is_noise: name.eq_ignore_ascii_case("ndata"), ..Self::default() }
    }

    pub fn is_noise(&self) -> bool {
        self.is_noise
    }

    pub fn is_skipped(&self) -> bool {
        self.is_skipped
    }

    pub fn read(&mut self, line: usize, content: &str) -> Result<(), String> {
        if self.is_skipped {
            Ok(())
        } else if content.starts_with(['#', '%']) && !self.columns.is_empty() {
            Err("END is missing before this heading".into())
        } else if let Some(options) = content.strip_prefix('#') {
            // Amplifier files wrap the options, and add the frequency's conversion: `AC( GHz S MA R 50 FC 1 0 )`.
            let lower = options.trim().to_lowercase();
            let inner =
                lower.strip_prefix("ac").map_or(&*lower, |rest| rest.trim_matches([' ', '\t', '(', ')']));
            self.options = Some(Options::parse(inner.split("fc").next().unwrap_or(inner))?);
            Ok(())
        } else if let Some(names) = content.strip_prefix('%') {
            self.add_names(names)
        } else {
            self.numbers(line, content)
        }
    }

    fn add_names(&mut self, names: &str) -> Result<(), String> {
        for word in names
            .to_lowercase()
            .replace(" (", "(")
            .replace(", ", ",")
            .split_whitespace()
            .take(MOST_COLUMNS + 1)
        {
            let (name, is_complex) = without_type(word);
            let is_parameter = part_named(&format!("{name}re")).is_some();
            // In `S11(real) S11(imag)` the brackets hold no type.
            let is_part = is_parameter && is_complex == Some(false);
            self.names
                .push((if is_part { word } else { name }.to_owned(), is_complex.unwrap_or(is_parameter)));
        }
        if self.names.len() > MOST_COLUMNS {
            Err(format!("more than {MOST_COLUMNS} columns"))
        } else {
            Ok(())
        }
    }

    fn numbers(&mut self, line: usize, content: &str) -> Result<(), String> {
        if self.columns.is_empty() {
            if self.names.is_empty() && self.options.is_some() {
                self.add_names(if self.is_noise { NOISE_COLUMNS } else { NETWORK_COLUMNS })?;
            }
            if self.names.is_empty() {
                return Err("expected the names of the columns after a %, or an option line".into());
            }
            self.is_skipped = !self.names.iter().any(|(name, _)| frequency_heading(name).is_some());
            if self.is_skipped {
                return Ok(());
            }
            let width = self.names.iter().map(|(_, is_complex)| 1 + usize::from(*is_complex)).sum();
            self.columns = vec![Vec::new(); width];
        }
        let (width, words) = (self.columns.len(), content.split_whitespace());
        if self.place + words.clone().count() > width {
            return Err(format!("expected {width} numbers for a row, found {}", self.place + words.count()));
        }
        self.lines.extend((self.place == 0).then_some(line));
        for word in words {
            self.columns[self.place].push(number(word.trim_end_matches([',', ';']), 0)?);
            self.place = (self.place + 1) % width;
        }
        Ok(())
    }

    pub fn check_complete(&self) -> Result<(), String> {
        match self.place {
            0 if self.lines.is_empty() && !self.is_skipped => Err("the block has no rows".into()),
            0 => Ok(()),
            found => Err(format!("the last row has {found} of its {} numbers", self.columns.len())),
        }
    }

    /// The unit in the column's name, or else that of the option line, or else hertz.
    fn hertz(&self, name: &str, values: &[f64]) -> Result<Vec<f64>, String> {
        let power = match frequency_heading(name) {
            Some(Ok(Unit::Decade(power))) if name.contains("hz") => power,
            Some(Ok(_)) => self.options.map_or(0, |options| options.frequency_power),
            _ => return Err(format!("'{}' has no unit of frequency", excerpt(name))),
        };
        values.iter().map(|value| number(&format!("{value:e}"), power)).collect()
    }

    pub fn into_rows(mut self, notes: &mut Vec<String>) -> Result<NetworkRows, String> {
        let mut rows = NetworkRows::default();
        rows.lines = std::mem::take(&mut self.lines);
        rows.reference = self.options.map_or([None; 2], |options| options.reference.map(Some));
        let mut columns = std::mem::take(&mut self.columns).into_iter();
        let mut next = || columns.next().unwrap_or_default();
        for (name, is_complex) in &self.names {
            if *is_complex {
                rows.add_complex(
                    name,
                    self.options.map_or(CARTESIAN, |options| options.parts),
                    [next(), next()],
                )?;
            } else if frequency_heading(name).is_some() {
                rows.add_variable("freq", self.hertz(name, &next())?, notes)?;
            } else if let Some(part) = self.numbered_part(name)? {
                rows.add_real(&part, next())?;
            } else if known_variable(name).is_some_and(|heading| heading.quantity != Dimension::Current) {
                let values = next().into_iter().map(|value| variable_value(name, &format!("{value:e}")));
                rows.add_variable(name, values.collect::<Result<_, _>>()?, notes)?;
            } else {
                rows.add_real(name, next())?;
            }
        }
        Ok(rows)
    }

    /// The part that a column like `n21x` holds, by the option line.
    fn numbered_part(&self, name: &str) -> Result<Option<String>, String> {
        let &[b'n', row @ b'1'..=b'9', column @ b'1'..=b'9', axis @ (b'x' | b'y')] = name.as_bytes() else {
            return Ok(None);
        };
        let options = self.options.ok_or("columns like n11x need an option line like '# GHz S MA R 50'")?;
        let is_plain = "yz".contains(options.parameter) && options.reference == [1.0.into(); 2];
        if row.max(column) > b'2' {
            return Err("the data has more than two ports".into());
        } else if options.parameter != 's' && !is_plain {
            return Err("tools differ in how they normalise these parameters: export S-parameters, or Y or Z with R 1".into());
        }
        let part = options.parts[usize::from(axis == b'y')];
        Ok(Some(format!("{}{}{part}", options.parameter, &name[1..3])))
    }

    pub fn into_noise(self) -> Result<Vec<Noise>, String> {
        let options = self.options.ok_or("a noise block needs an option line like '# GHz S MA R 50'")?;
        let column = |wanted: &str| {
            let is_wanted = |name: &str| name == wanted || wanted == "f" && frequency_heading(name).is_some();
            let place = self.names.iter().position(|(name, _)| is_wanted(name));
            place
                .filter(|_| self.columns.len() == self.names.len())
                .ok_or(format!("expected the columns {NOISE_COLUMNS}"))
        };
        let places: Vec<usize> = NOISE_COLUMNS.split(' ').map(column).collect::<Result<_, _>>()?;
        let freq = self.hertz(&self.names[places[0]].0, &self.columns[places[0]])?;
        let r0 = options.reference[0].re;
        let mut noise = Vec::<Noise>::new();
        for (row, freq) in freq.into_iter().enumerate() {
            let [nfmin_db, first, second, rn] = [1, 2, 3, 4].map(|at| self.columns[places[at]][row]);
            if freq < 0.0 || noise.last().is_some_and(|last| freq <= last.freq) {
                return Err("the frequencies of a noise block must rise".into());
            }
            noise.push(Noise::from_gamma(freq, nfmin_db, complex(options.parts, first, second), rn * r0, r0));
        }
        Ok(noise)
    }
}

/// The unit in the name of a frequency column, which may be a bare `f`.
fn frequency_heading(name: &str) -> Option<Result<Unit, String>> {
    let spelled_out = name.strip_prefix('f').filter(|rest| rest.is_empty() || rest.starts_with(['(', '[']));
    let heading = known_variable(&spelled_out.map_or(name.to_owned(), |unit| format!("freq{unit}")))?;
    (heading.quantity == Dimension::Frequency).then_some(heading.unit)
}
