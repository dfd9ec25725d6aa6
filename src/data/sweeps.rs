//! Sorts a table's rows into sweeps by their voltages alone, so that their order in the file does not matter.
//!
//! Biases that differ in one voltage lie on a *track*. A track was swept if it is the longest through most of its biases.

use super::levels::levels;
use super::median;
use crate::measure::{Dimension, MeasuredTable};
use std::cmp::Ordering;

/// A family of this many sweeps also shows the slope across them.
const DENSE_FAMILY: usize = 8;
/// More cuts across a family would add nothing but time.
const MOST_CUTS: usize = 8;

pub struct RowSweep {
    pub rows: Vec<usize>,
    /// A cut across other sweeps, which has no readings of its own.
    pub is_cut: bool,
}

/// Each row is in one sweep that is no cut. Gate sweeps come first, and repeated readings make sweeps of their own.
pub fn of(table: &MeasuredTable) -> Vec<RowSweep> {
    let found = BiasGrid::of(table).map(|grid| grid.sweeps()).unwrap_or_default();
    let swept = found.iter().filter(|sweep| !sweep.is_cut).count();
    // Voltages that drift or move together lie on no tracks, and there the order is all that is known.
    let is_broken_up = swept == 0 || swept > table.sweeps.len();
    let is_declared = table.columns.iter().any(|column| column.nodes.is_some());
    if is_broken_up || is_declared && found.len() == table.sweeps.len() { as_written(table) } else { found }
}

pub fn as_written(table: &MeasuredTable) -> Vec<RowSweep> {
    table.sweeps.iter().map(|rows| RowSweep { rows: rows.clone().collect(), is_cut: false }).collect()
}

/// A voltage that varies on its own.
struct SteppedVoltage<'a> {
    name: &'a str,
    volts: &'a [f64],
    levels: Vec<usize>,
}

struct Track {
    knob: usize,
    /// In rising order of the knob's voltage.
    biases: Vec<usize>,
    /// The usual number of readings at one of them.
    repeats: usize,
}

struct BiasGrid<'a> {
    knobs: Vec<SteppedVoltage<'a>>,
    readings: &'a [f64],
    /// The rows at each bias, from the smallest reading up.
    biases: Vec<Vec<usize>>,
    tracks: Vec<Track>,
    /// The track through each bias, for each knob.
    through: Vec<Vec<usize>>,
}

impl<'a> BiasGrid<'a> {
    fn of(table: &'a MeasuredTable) -> Option<Self> {
        let is_measured = |quantity| matches!(quantity, Dimension::Current | Dimension::Capacitance);
        let mut measured: Vec<_> = table.columns.iter().filter(|c| is_measured(c.quantity)).collect();
        measured.sort_by_key(|column| column.name != "id");
        let (readings, knobs) = (&measured.first()?.values, knobs(table));
        knobs.first()?;
        let by_bias = |&a: &usize, &b: &usize| first_difference(&knobs, |k| k.levels[a].cmp(&k.levels[b]));
        let by_reading = |a: usize, b: usize| {
            let by_size = |values: &[f64]| values[a].abs().total_cmp(&values[b].abs());
            first_difference(&measured, |column| by_size(&column.values))
                .then(readings[a].total_cmp(&readings[b]))
        };
        let mut rows: Vec<usize> = (0..table.rows()).collect();
        rows.sort_by(|a, b| by_bias(a, b).then_with(|| by_reading(*a, *b)));
        let biases = rows.chunk_by(|a, b| by_bias(a, b).is_eq()).map(<[usize]>::to_vec).collect();
        let mut grid = Self { knobs, readings, biases, tracks: Vec::new(), through: Vec::new() };
        (0..grid.knobs.len()).for_each(|knob| grid.add_tracks(knob));
        Some(grid)
    }

    /// In the order of the voltages that they hold, from 0 V outwards, so that a PMOS is treated as an NMOS is.
    fn add_tracks(&mut self, knob: usize) {
        let held: Vec<&SteppedVoltage> =
            self.knobs.iter().rev().filter(|k| k.name != self.knobs[knob].name).collect();
        let row = |bias: usize| self.biases[bias][0];
        let by_held =
            |&a: &usize, &b: &usize| first_difference(&held, |k| k.levels[row(a)].cmp(&k.levels[row(b)]));
        let mut biases: Vec<usize> = (0..self.biases.len()).collect();
        biases.sort_by(by_held);
        let mut tracks: Vec<&[usize]> = biases.chunk_by(|a, b| by_held(a, b).is_eq()).collect();
        let size = |held: &SteppedVoltage, track: &[usize]| (100.0 * held.volts[row(track[0])].abs()).round();
        tracks.sort_by(|a, b| first_difference(&held, |k| size(k, a).total_cmp(&size(k, b))));
        let mut through = vec![0; biases.len()];
        for track in tracks {
            track.iter().for_each(|&bias| through[bias] = self.tracks.len());
            let repeats = median(track.iter().map(|&bias| self.biases[bias].len() as f64)).unwrap_or(1.0);
            self.tracks.push(Track { knob, biases: track.to_vec(), repeats: repeats as usize });
        }
        self.through.push(through);
    }

    fn tracks_through(&self, bias: usize) -> impl DoubleEndedIterator<Item = usize> {
        self.through.iter().map(move |tracks| tracks[bias])
    }

    fn longest_through(&self, bias: usize) -> usize {
        self.tracks_through(bias).rev().max_by_key(|&track| self.tracks[track].biases.len()).unwrap_or(0)
    }

    fn was_swept(&self, track: usize) -> bool {
        // Where two sweeps cross, there is a reading to spare.
        let has_a_reading = |&&bias: &&usize| {
            let longest = self.longest_through(bias);
            longest == track || self.biases[bias].len() > self.tracks[longest].repeats
        };
        let biases = &self.tracks[track].biases;
        biases.len() >= 3 && 2 * biases.iter().filter(has_a_reading).count() > biases.len()
    }

    fn sweeps(&self) -> Vec<RowSweep> {
        let swept: Vec<bool> = (0..self.tracks.len()).map(|track| self.was_swept(track)).collect();
        // For each track, the rows of its first pass, its second, and so on.
        let mut passes: Vec<Vec<Vec<usize>>> = vec![Vec::new(); self.tracks.len()];
        let mut give = |track: usize, rows: &[usize]| {
            let passes = &mut passes[track];
            passes.resize(passes.len().max(rows.len()), Vec::new());
            passes.iter_mut().zip(rows).for_each(|(pass, &row)| pass.push(row));
        };
        for (bias, rows) in self.biases.iter().enumerate() {
            let mut crossing = self.tracks_through(bias).filter(|&track| swept[track]);
            let (first, mut rows) = (crossing.next().unwrap_or(self.longest_through(bias)), rows.clone());
            for track in crossing {
                let count =
                    self.tracks[track].repeats.min(rows.len().saturating_sub(self.tracks[first].repeats));
                let expected = self.expected(&self.tracks[track], bias);
                let miss = |start: usize| (self.readings[rows[start]] - expected).abs();
                let start = (0..=rows.len() - count.max(1)).min_by(|&a, &b| miss(a).total_cmp(&miss(b)));
                let start = start.unwrap_or(0);
                give(track, &Vec::from_iter(rows.drain(start..start + count)));
            }
            give(first, &rows);
        }
        let cuts = self.cuts(&swept);
        let of_track = |(track, passes): (usize, Vec<Vec<usize>>)| {
            let cut = cuts.contains(&track).then(|| RowSweep {
                rows: self.tracks[track].biases.iter().map(|&bias| self.biases[bias][0]).collect(),
                is_cut: true,
            });
            passes.into_iter().map(|rows| RowSweep { rows, is_cut: false }).chain(cut)
        };
        passes.into_iter().enumerate().flat_map(of_track).collect()
    }

    /// The reading that continues the track at `bias`, from the two nearest others. A device drifts between sweeps, and
    /// the other sweep's reading would spoil the slope.
    fn expected(&self, track: &Track, bias: usize) -> f64 {
        let own = track.biases.partition_point(|&other| other < bias);
        let start = own.saturating_sub(1).min(track.biases.len() - 3);
        let at = |bias: usize| {
            let row = self.biases[bias][0];
            (self.knobs[track.knob].volts[row], self.readings[row])
        };
        let others: Vec<_> =
            track.biases[start..start + 3].iter().filter(|&&other| other != bias).map(|&b| at(b)).collect();
        let (a, b) = (others[0], others[1]);
        a.1 + (b.1 - a.1) * (at(bias).0 - a.0) / (b.0 - a.0)
    }

    /// Some gate tracks across a dense family of drain sweeps, or the reverse: such a grid shows both gm and gds.
    fn cuts(&self, swept: &[bool]) -> Vec<usize> {
        let name = |track: usize| self.knobs[self.tracks[track].knob].name;
        let is_swept = |wanted: &str| (0..swept.len()).any(|track| swept[track] && name(track) == wanted);
        let across = match (is_swept("vg"), is_swept("vd")) {
            (true, false) => "vd",
            (false, true) => "vg",
            _ => return Vec::new(),
        };
        let is_dense = |&track: &usize| {
            let biases = &self.tracks[track].biases;
            let longest = self.tracks[self.longest_through(biases[0])].biases.len();
            name(track) == across && biases.len() >= (3 * longest).div_ceil(4).clamp(3, DENSE_FAMILY)
        };
        let dense: Vec<usize> = (0..self.tracks.len()).filter(is_dense).collect();
        let count = dense.len().min(MOST_CUTS);
        (0..count).map(|cut| dense[cut * (dense.len() - 1) / (count - 1).max(1)]).collect()
    }
}

/// The gate first, then the drain. A terminal that is tied to another is no knob.
fn knobs(table: &MeasuredTable) -> Vec<SteppedVoltage<'_>> {
    let mut columns: Vec<_> = table.columns.iter().filter(|c| c.quantity == Dimension::Voltage).collect();
    columns.sort_by_key(|column| (column.name != "vg", column.name != "vd"));
    let all = levels(&Vec::from_iter(columns.iter().map(|column| column.values.as_slice())));
    let mut knobs: Vec<SteppedVoltage> = Vec::new();
    for (column, levels) in columns.into_iter().zip(all) {
        if levels.iter().any(|&level| level > 0) && knobs.iter().all(|knob| knob.levels != levels) {
            knobs.push(SteppedVoltage { name: &column.name, volts: &column.values, levels });
        }
    }
    knobs
}

fn first_difference<T>(keys: &[T], compare: impl Fn(&T) -> Ordering) -> Ordering {
    keys.iter().map(compare).find(|order| order.is_ne()).unwrap_or(Ordering::Equal)
}
