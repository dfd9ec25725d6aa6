//! CITI files: packages that declare their variables and arrays, and then list the values of each.

use super::assemble::Parsed;
use super::limits::HEADER_SEARCH;
use super::network_rows::{
    CARTESIAN, DECIBELS, MOST_COLUMNS, MOST_VARIABLES, NetworkRows, POLAR, known_variable, number,
    variable_value,
};
use super::notes::note;
use super::text_values::TextValues;
use crate::io::text::{FileError, excerpt};
use std::path::Path;

pub fn is_citi(text: &str) -> bool {
    let starts_package =
        |line: &str| line.trim_start().get(..8).is_some_and(|word| word.eq_ignore_ascii_case("citifile"));
    text.lines().take(HEADER_SEARCH).any(starts_package)
}

#[derive(PartialEq)]
struct CitiVariable {
    name: String,
    count: usize,
    values: Vec<f64>,
}

struct CitiArray {
    name: String,
    /// `None` for real numbers.
    parts: Option<[&'static str; 2]>,
    columns: [Vec<f64>; 2],
}

#[derive(Default)]
struct CitiPackage {
    line: usize,
    /// The last one varies fastest.
    variables: Vec<CitiVariable>,
    constants: Vec<(String, f64)>,
    arrays: Vec<CitiArray>,
    /// The lines of the first array's values.
    lines: Vec<usize>,
    lists_read: usize,
    arrays_read: usize,
    stated: TextValues,
}

/// What the lines up to the next `END` hold.
#[derive(Clone, Copy, PartialEq)]
enum CitiList {
    Values,
    Segments,
    Array,
}

struct CitiReader {
    packages: Vec<CitiPackage>,
    package: CitiPackage,
    list: Option<CitiList>,
    /// A file cannot hold data for more points than it has bytes.
    points_left: usize,
}

pub fn parse(path: &Path, text: &str) -> Result<Parsed, FileError> {
    let package = CitiPackage { line: 1, ..CitiPackage::default() };
    let mut reader = CitiReader { packages: Vec::new(), package, list: None, points_left: text.len() };
    let mut last_line = 1;
    for (line, content) in (1..).zip(text.lines().map(str::trim)).filter(|(_, content)| !content.is_empty()) {
        reader.line(line, content).map_err(|message| FileError::at(path, line, message))?;
        last_line = line;
    }
    reader.end_package(last_line).map_err(|message| FileError::at(path, last_line, message))?;

    let mut parsed = Parsed::default();
    for package in reader.packages {
        let (line, mut notes) = (package.line, Vec::new());
        let rows = package.rows(&mut notes).map_err(|message| FileError::at(path, line, message))?;
        if rows.has_parameters() {
            parsed.blocks.push(rows.fold(path, line)?);
        } else {
            notes = vec!["a package without S-, Y- or Z-parameters was skipped".to_owned()];
        }
        notes.iter().for_each(|text| note(&mut parsed.notes, text));
        parsed.notes.truncate(MOST_VARIABLES);
    }
    if parsed.blocks.is_empty() {
        return Err(FileError::at(
            path,
            last_line,
            "no package holds a two-port, with arrays like 'DATA S[2,1] RI'",
        ));
    }
    Ok(parsed)
}

impl CitiReader {
    fn line(&mut self, line: usize, content: &str) -> Result<(), String> {
        let (keyword, rest) = content.split_once(char::is_whitespace).unwrap_or((content, ""));
        let keyword = keyword.to_ascii_uppercase();
        if content.starts_with(['#', '!']) || keyword == "COMMENT" || keyword == "NAME" {
            self.package.stated.update(&TextValues::in_text(content));
            return Ok(());
        }
        let package = &mut self.package;
        match (self.list, keyword.as_str()) {
            (None, "CITIFILE") => self.end_package(line)?,
            (None, "VAR" | "DATA" | "CONSTANT") => package.declare(&keyword, rest)?,
            (None, "VAR_LIST_BEGIN" | "SEG_LIST_BEGIN") if package.lists_read < package.variables.len() => {
                self.list =
                    Some(if keyword.starts_with('V') { CitiList::Values } else { CitiList::Segments });
            }
            (None, "BEGIN") if package.arrays_read < package.arrays.len() => {
                self.list = Some(CitiList::Array)
            }
            (None, "VAR_LIST_BEGIN" | "SEG_LIST_BEGIN" | "BEGIN") => {
                return Err("no VAR or DATA line declares this list".into());
            }
            (None, _) => return Err(format!("'{}' is no CITI keyword", excerpt(content))),
            (Some(CitiList::Values), "VAR_LIST_END") | (Some(CitiList::Segments), "SEG_LIST_END") => {
                let CitiVariable { name, count, values } = &package.variables[package.lists_read];
                expect_count(name, *count, values.len())?;
                (self.list, package.lists_read) = (None, package.lists_read + 1);
            }
            (Some(CitiList::Array), "END") => {
                let CitiArray { name, columns, .. } = &package.arrays[package.arrays_read];
                expect_count(name, package.points(), columns[0].len())?;
                (self.list, package.arrays_read) = (None, package.arrays_read + 1);
            }
            (Some(CitiList::Values), _) => {
                let variable = &mut package.variables[package.lists_read];
                variable.values.push(variable_value(&variable.name, content)?);
            }
            (Some(CitiList::Segments), _) => self.segment(&keyword, rest)?,
            (Some(CitiList::Array), _) => package.array_row(line, content)?,
        }
        Ok(())
    }

    fn segment(&mut self, keyword: &str, rest: &str) -> Result<(), String> {
        let variable = &mut self.package.variables[self.package.lists_read];
        let ("SEG", &[start, stop, count]) = (keyword, &rest.split_whitespace().collect::<Vec<_>>()[..])
        else {
            return Err("expected 'SEG start stop count'".into());
        };
        let (start, stop) = (variable_value(&variable.name, start)?, variable_value(&variable.name, stop)?);
        let count = count_of(count)?;
        self.points_left =
            self.points_left.checked_sub(count).ok_or("the file is too short for so many points")?;
        let step = (stop - start) / (count - 1).max(1) as f64;
        variable.values.extend((0..count).map(|index| start + step * index as f64));
        Ok(())
    }

    /// Some analysers write each parameter as a package of its own.
    fn end_package(&mut self, line: usize) -> Result<(), String> {
        let package = std::mem::replace(&mut self.package, CitiPackage { line, ..CitiPackage::default() });
        if self.list.is_some() || package.arrays_read < package.arrays.len() {
            return Err("the package ends before all its arrays do: it is cut off".into());
        } else if package.arrays.is_empty() {
            self.package.stated = package.stated;
            return Ok(());
        } else if package.lists_read < package.variables.len() {
            let name = excerpt(&package.variables[package.lists_read].name);
            return Err(format!("the package does not list the values of {name}"));
        }
        let is_continued = |last: &&mut CitiPackage| {
            (&last.variables, &last.constants) == (&package.variables, &package.constants)
                && last.arrays.len() + package.arrays.len() <= MOST_COLUMNS
                && !last
                    .arrays
                    .iter()
                    .any(|array| package.arrays.iter().any(|other| other.name == array.name))
        };
        match self.packages.last_mut().filter(is_continued) {
            Some(last) => last.arrays.extend(package.arrays),
            None => self.packages.push(package),
        }
        Ok(())
    }
}

impl CitiPackage {
    fn points(&self) -> usize {
        self.variables.iter().fold(1, |points, variable| points.saturating_mul(variable.count))
    }

    fn declare(&mut self, keyword: &str, rest: &str) -> Result<(), String> {
        if self.variables.len() + self.constants.len() == MOST_VARIABLES || self.arrays.len() == MOST_COLUMNS
        {
            return Err(format!(
                "more than {MOST_VARIABLES} variables or {MOST_COLUMNS} arrays in one package"
            ));
        }
        match (keyword, &rest.split_whitespace().collect::<Vec<_>>()[..]) {
            ("VAR", _) if self.arrays_read > 0 => return Err("a variable is declared after the data".into()),
            ("VAR", &[name, _, count]) => {
                self.variables.push(CitiVariable {
                    name: name.into(),
                    count: count_of(count)?,
                    values: Vec::new(),
                });
            }
            ("DATA", [name @ .., format]) if !name.is_empty() => {
                let parts = match format.to_ascii_uppercase().as_str() {
                    "RI" => Some(CARTESIAN),
                    "MAGANGLE" | "MA" => Some(POLAR),
                    "DBANGLE" | "DB" => Some(DECIBELS),
                    "MAG" | "REAL" => None,
                    _ => {
                        return Err(format!(
                            "'{}' is none of RI, MAGANGLE, DBANGLE and MAG",
                            excerpt(format)
                        ));
                    }
                };
                self.arrays.push(CitiArray { name: name.concat(), parts, columns: Default::default() });
            }
            ("CONSTANT", [name, value @ ..]) => {
                if known_variable(name).is_some() || name.eq_ignore_ascii_case("z0") {
                    self.constants.push(((*name).into(), variable_value(name, &value.join(" "))?));
                }
            }
            _ => return Err("expected a line like 'VAR FREQ MAG 201' or 'DATA S[2,1] RI'".into()),
        }
        Ok(())
    }

    fn array_row(&mut self, line: usize, content: &str) -> Result<(), String> {
        let array = &mut self.arrays[self.arrays_read];
        let words: Vec<_> = content.split([',', ';', ' ', '\t']).filter(|word| !word.is_empty()).collect();
        let needed = if array.parts.is_some() { 2 } else { 1 };
        if words.len() != needed {
            return Err(format!(
                "expected END, or {needed} numbers of {}, not '{}'",
                excerpt(&array.name),
                excerpt(content)
            ));
        }
        for (column, word) in array.columns.iter_mut().zip(words) {
            column.push(number(word, 0)?);
        }
        self.lines.extend((self.arrays_read == 0).then_some(line));
        Ok(())
    }

    fn rows(self, notes: &mut Vec<String>) -> Result<NetworkRows, String> {
        let (points, mut rows) = (self.points(), NetworkRows::default());
        (rows.lines, rows.stated) = (self.lines, self.stated);
        let mut stride = points;
        for CitiVariable { name, count, values } in self.variables {
            stride /= count;
            rows.add_variable(&name, (0..points).map(|row| values[row / stride % count]).collect(), notes)?;
        }
        for (name, value) in self.constants {
            rows.add_variable(&name, vec![value; points], notes)?;
        }
        for CitiArray { name, parts, columns: [first, second] } in self.arrays {
            match parts {
                Some(parts) => rows.add_complex(&name, parts, [first, second])?,
                None => rows.add_real(&name, first)?,
            }
        }
        Ok(rows)
    }
}

fn count_of(word: &str) -> Result<usize, String> {
    word.parse()
        .ok()
        .filter(|&count| count > 0)
        .ok_or_else(|| format!("'{}' is no number of points", excerpt(word)))
}

fn expect_count(name: &str, declared: usize, found: usize) -> Result<(), String> {
    if declared == found {
        Ok(())
    } else {
        Err(format!("{} has {found} values, but {declared} are declared", excerpt(name)))
    }
}
