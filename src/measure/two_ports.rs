//! The S-parameter measurements among tables: one de-embedded network for each bias point.

use super::network_rows::UNKNOWN_VARIABLE;
use super::notes::note;
use super::{Dimension, Facts, MeasuredColumn, MeasuredTable, NetworkSet};
use crate::io::number::engineering;
use crate::io::text::FileError;
use crate::rf::{Network, TwoPortMatrix, check_ports, deembed};
use std::borrow::Cow;
use std::path::{Path, PathBuf};

/// No network analyser stops below this, but a frequency in GHz or MHz without its unit does.
const LOWEST_TOP_HERTZ: f64 = 1e5;

/// Which data to use, and what to remove from it.
#[derive(Default)]
pub struct Deembedding {
    open: Option<Network>,
    short: Option<Network>,
    /// The MDM output to use where a file has several.
    output: Option<String>,
    paths: Vec<PathBuf>,
    prefers_deembedded: bool,
    swaps_ports: bool,
    notes: Vec<String>,
}

/// One network at one bias.
#[derive(Debug, Clone)]
pub struct TwoPort {
    pub path: PathBuf,
    pub facts: Facts,
    /// Voltages and currents by name; those of a MOSFET are `vgs`, `vds`, `vbs` and `id`.
    pub bias: Vec<(String, Dimension, f64)>,
    pub network: Network,
}

impl TwoPort {
    pub fn get(&self, name: &str) -> Option<f64> {
        self.bias.iter().find(|entry| entry.0 == name).map(|entry| entry.2)
    }
}

impl Deembedding {
    pub fn read(
        open: Option<&Path>,
        short: Option<&Path>,
        output: Option<String>,
    ) -> Result<Self, FileError> {
        let mut notes = Vec::new();
        let paths = [open, short].into_iter().flatten().filter_map(|path| path.canonicalize().ok()).collect();
        let open = open.map(|path| dummy(path, false, &mut notes)).transpose()?;
        let short = short.map(|path| dummy(path, true, &mut notes)).transpose()?;
        Ok(Self { open, short, output, paths, prefers_deembedded: false, swaps_ports: false, notes })
    }

    /// Without dummies, uses the data that a file calls de-embedded, if it has any.
    pub fn preferring_deembedded(self) -> Self {
        Self { prefers_deembedded: self.open.is_none(), ..self }
    }

    /// For files, dummies included, whose port 2 is the gate.
    pub fn swapping_ports(self) -> Self {
        let [open, short] =
            [&self.open, &self.short].map(|dummy| dummy.as_ref().map(Network::with_ports_swapped));
        Self { open, short, swaps_ports: true, ..self }
    }

    pub fn is_dummy(&self, path: &Path) -> bool {
        path.canonicalize().is_ok_and(|path| self.paths.contains(&path))
    }

    /// The method, in words.
    pub fn method(&self) -> &'static str {
        match (&self.open, &self.short) {
            (Some(_), Some(_)) => "open-short",
            (Some(_), None) => "open",
            (None, _) => "none",
        }
    }

    /// Every network in `tables`, de-embedded. What the user should know is added to `notes`.
    pub fn two_ports<'a>(
        &self,
        tables: impl IntoIterator<Item = &'a MeasuredTable>,
        notes: &mut Vec<String>,
    ) -> Result<Vec<TwoPort>, FileError> {
        self.notes.iter().for_each(|text| note(notes, text));
        let mut two_ports = Vec::new();
        for table in tables.into_iter().filter(|table| !table.networks.is_empty()) {
            if self.is_dummy(&table.path) {
                note(notes, &format!("skipped {}: it is a dummy", table.path.display()));
                continue;
            }
            table.notes.iter().for_each(|text| note(notes, text));
            for (row, measured) in self.choose(table, notes)?.networks.iter().enumerate() {
                let measured = self.oriented(measured, notes);
                check_ports(&measured).map_err(|cause| FileError::new(&table.path, cause))?;
                if let Some(&top) = measured.freq.last().filter(|&&top| top < LOWEST_TOP_HERTZ) {
                    let (path, top) = (table.path.display(), engineering(top, "Hz"));
                    note(notes, &format!("the frequencies of {path} end at {top}: is their unit missing?"));
                }
                let result = deembed(&measured, self.open.as_ref(), self.short.as_ref());
                let result = result.map_err(|error| FileError::new(&table.path, error))?;
                if !result.network.values.iter().all(|matrix| matrix.is_finite()) {
                    let message = "nothing is left after de-embedding: is this file one of the dummies?";
                    return Err(FileError::new(&table.path, message));
                }
                result.notes.iter().for_each(|text| note(notes, text));
                let (path, facts) = (table.path.clone(), table.facts);
                two_ports.push(TwoPort { path, facts, bias: bias(table, row), network: result.network });
            }
        }
        Ok(two_ports)
    }

    fn oriented<'a>(&self, network: &'a Network, notes: &mut Vec<String>) -> Cow<'a, Network> {
        if self.swaps_ports && !network.noise.is_empty() {
            note(
                notes,
                "the noise parameters were left out: they hold only for the ports as they were measured",
            );
        }
        if self.swaps_ports { Cow::Owned(network.with_ports_swapped()) } else { Cow::Borrowed(network) }
    }

    fn choose<'a>(
        &self,
        table: &'a MeasuredTable,
        notes: &mut Vec<String>,
    ) -> Result<&'a NetworkSet, FileError> {
        let sets = &table.networks;
        let names = sets.iter().map(|set| set.name.as_str()).collect::<Vec<_>>().join(", ");
        if let Some(wanted) = &self.output {
            let missing =
                || FileError::new(&table.path, format!("no dataset is named {wanted}; it has {names}"));
            return sets.iter().find(|set| set.name.eq_ignore_ascii_case(wanted)).ok_or_else(missing);
        }
        let chosen =
            sets.iter().find(|set| is_deembedded(set) == self.prefers_deembedded).unwrap_or(&sets[0]);
        if sets.len() > 1 {
            note(notes, &format!("of the datasets {names}, {} was used", chosen.name));
        }
        Ok(chosen)
    }
}

fn is_deembedded(set: &NetworkSet) -> bool {
    set.name.to_lowercase().replace(['_', '-'], "").contains("deemb")
}

fn dummy(path: &Path, is_short: bool, notes: &mut Vec<String>) -> Result<Network, FileError> {
    let tables = super::file::read(path)?;
    let networks = tables[0].networks.first().map(|set| &set.networks);
    let networks = networks.ok_or_else(|| FileError::new(path, "the dummy holds no S-parameters"))?;
    check_ports(&networks[0]).map_err(|cause| FileError::new(path, cause))?;
    if networks.len() > 1 {
        notes.push(format!("{} has several bias points; the first was used", path.display()));
    }
    // At its lowest frequency an open reflects in phase and a short in antiphase.
    let lowest = networks[0]
        .points(crate::rf::ParameterSet::S50)
        .next()
        .map_or(0.0, |(_, s)| (s.m11 + s.m22).re / 2.0);
    let (given, seeming) = if is_short { ("short", "an open") } else { ("open", "a short") };
    if (if is_short { lowest } else { -lowest }) > 0.8 {
        notes.push(format!("{} was given as the {given} but looks like {seeming}", path.display()));
    }
    Ok(networks[0].clone())
}

fn bias(table: &MeasuredTable, row: usize) -> Vec<(String, Dimension, f64)> {
    let source = table.values("vs").map_or(0.0, |values| values[row]);
    let is_mosfet = table.column("vg").or(table.column("vd")).is_some();
    let mut bias = Vec::new();
    let is_setting = |column: &&MeasuredColumn| {
        matches!(column.quantity, Dimension::Voltage | Dimension::Current)
            || column.name.starts_with(UNKNOWN_VARIABLE)
    };
    for column in table.columns.iter().filter(is_setting) {
        match column.name.as_str() {
            "vs" if is_mosfet => {}
            "vg" | "vd" | "vb" if is_mosfet => {
                bias.push((format!("{}s", column.name), column.quantity, column.values[row] - source));
            }
            name => bias.push((name.to_owned(), column.quantity, column.values[row])),
        }
    }
    bias.sort_by_key(|entry| {
        ["vgs", "vds", "vbs", "id"].iter().position(|name| *name == entry.0).unwrap_or(4)
    });
    bias
}
