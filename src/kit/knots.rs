//! Chooses the knots of the size map: where the kit's current bends most as the size changes.

use super::reference::{FourCurrents, Reference, Surveyed};
use super::span::Span;
use super::sweeps::Levels;
use crate::model::params::cells::{LENGTH_KNOTS, WIDTH_KNOTS};
use crate::model::{Bias, DRAIN};
use crate::testbench::Dimensions;
use anyhow::Result;

/// The ratio of neighbouring candidates near the smallest size, and the least between any two.
const FIRST_STEP: f64 = 1.13;
const CLOSEST: f64 = 1.06;
/// Where a kit jumps at the edge of a bin, the map takes this ratio of sizes to follow.
const ACROSS_JUMP: f64 = 1.07;
/// A knot stays if a straight line without it would miss ln Id by more than this, in the RMS over the scan.
const TOLERATED: f64 = 0.008;
/// What this ratio between neighbouring knots counts as, for the bends that the scan does not see.
const WIDE_GAP: f64 = 4.0;

/// The lengths and the finger widths, rising.
pub struct Knots {
    pub lengths: Vec<f64>,
    pub widths: Vec<f64>,
}

pub fn single(w: f64, l: f64) -> Dimensions {
    Dimensions { w, l, nf: 1.0, junction: None }
}

/// This share of the way through a range, in the logarithm.
pub fn within([low, high]: [f64; 2], share: f64) -> f64 {
    rounded(low * (high / low).powf(share)).clamp(low, high)
}

fn rounded(metres: f64) -> f64 {
    format!("{metres:.2e}").parse().unwrap_or(metres)
}

impl Knots {
    pub fn choose(kit: &Reference, span: &Span, Levels { supply, threshold }: Levels) -> Result<Self> {
        let gates = [threshold - 0.1, threshold + 0.15, supply];
        let biases: Vec<_> = gates
            .into_iter()
            .flat_map(|vg| [0.05, 0.3 * supply, 0.6 * supply].map(|vd| Bias { vd, vg, vs: 0.0 }))
            .collect();
        let axis = |range: [f64; 2], edges: &[f64], most: usize, size: &dyn Fn(f64, f64) -> Dimensions| {
            let candidates = candidates(range, edges);
            let shares = [0.0, 0.3, 0.7];
            let sizes: Vec<_> =
                candidates.iter().flat_map(|&own| shares.map(|share| size(own, share))).collect();
            let scan = kit.currents(&sizes, 27.0, &biases)?;
            let marks: Vec<Vec<f64>> =
                scan.chunks(shares.len()).map(|row| row.iter().flat_map(marks).collect()).collect();
            anyhow::Ok(thinned(&candidates, &marks, most))
        };
        let [of_length, of_width] = kit.definition().bin_edges();
        Ok(Self {
            lengths: axis(span.lengths, &of_length, LENGTH_KNOTS, &|l, share| {
                single(within(span.widths, share), l)
            })?,
            widths: axis(span.widths, &of_width, WIDTH_KNOTS, &|w, share| {
                single(w, within(span.lengths, share))
            })?,
        })
    }

    /// Each length with each width, where `keep` takes their positions.
    pub fn crossings(&self, keep: impl Fn(usize, usize) -> bool) -> Vec<Dimensions> {
        let pairs =
            (0..self.lengths.len()).flat_map(|row| (0..self.widths.len()).map(move |column| (row, column)));
        pairs
            .filter(|&(row, column)| keep(row, column))
            .map(|(row, column)| single(self.widths[column], self.lengths[row]))
            .collect()
    }

    /// The sizes halfway between these, but not inside a jump.
    pub fn between(&self) -> Self {
        let halfway = |knots: &[f64]| match knots {
            [only] => vec![*only],
            _ => (knots.windows(2).filter(|pair| pair[1] > 1.01 * ACROSS_JUMP * pair[0]))
                .map(|pair| within([pair[0], pair[1]], 0.45))
                .collect(),
        };
        Self { lengths: halfway(&self.lengths), widths: halfway(&self.widths) }
    }

    /// Up to this many of each, evenly picked, with both ends.
    pub fn some(&self, lengths: usize, widths: usize) -> Self {
        let pick = |knots: &[f64], count: usize| {
            let count = count.min(knots.len());
            (0..count)
                .map(|index| knots[(index * (knots.len() - 1) + (count - 1) / 2) / (count - 1).max(1)])
                .collect()
        };
        Self { lengths: pick(&self.lengths, lengths), widths: pick(&self.widths, widths) }
    }
}

/// The ends, the edges of the kit's bins with a size on either side, and steps that widen between them.
fn candidates([low, high]: [f64; 2], edges: &[f64]) -> Vec<f64> {
    let steps = std::iter::successors(Some(low), |&size| Some(size * FIRST_STEP * (size / low).powf(0.11)));
    let mut all: Vec<f64> = Vec::new();
    for size in [low, high]
        .into_iter()
        .chain(edges.iter().copied())
        .chain(edges.iter().flat_map(|edge| [edge / ACROSS_JUMP, edge * ACROSS_JUMP].map(rounded)))
        .chain(steps.take_while(|&size| size < high).map(rounded))
    {
        if (low..=high).contains(&size) && all.iter().all(|other| (size / other).ln().abs() > CLOSEST.ln()) {
            all.push(size);
        }
    }
    all.sort_by(f64::total_cmp);
    all
}

/// What should run straight between knots: ln Id per square, and the output conductance, with less weight.
fn marks(size: &Surveyed<FourCurrents>) -> Vec<f64> {
    let squares = size.instance.w / size.instance.l;
    let of_gate = |curve: &[FourCurrents]| {
        let [linear, low, high] = [0, 1, 2].map(|point| (curve[point][DRAIN].max(1e-18) / squares).ln());
        [linear, high, 0.3 * (high - low).max(1e-3).ln()]
    };
    size.readings.chunks(3).flat_map(of_gate).collect()
}

/// Drops the candidate that is missed least, one at a time.
fn thinned(candidates: &[f64], marks: &[Vec<f64>], most: usize) -> Vec<f64> {
    let missed = |from: usize, to: usize| {
        let of_candidate = |between: usize| {
            let [a, x, b] = [from, between, to].map(|index| candidates[index].recip());
            let line = marks[from]
                .iter()
                .zip(&marks[to])
                .map(|(first, last)| first + (last - first) * (x - a) / (b - a));
            let squares: f64 = line.zip(&marks[between]).map(|(line, mark)| (line - mark).powi(2)).sum();
            squares / marks[between].len() as f64
        };
        let gap = (candidates[to] / candidates[from]).ln() / WIDE_GAP.ln();
        (from + 1..to).map(of_candidate).sum::<f64>() + (TOLERATED * gap.powi(2)).powi(2)
    };
    let mut kept: Vec<usize> = (0..candidates.len()).collect();
    loop {
        let loss = |three: &[usize]| {
            missed(three[0], three[2]) - missed(three[0], three[1]) - missed(three[1], three[2])
        };
        match kept.windows(3).map(loss).enumerate().min_by(|a, b| a.1.total_cmp(&b.1)) {
            Some((position, loss)) if kept.len() > most || loss < TOLERATED.powi(2) => {
                _ = kept.remove(position + 1)
            }
            _ => return kept.into_iter().map(|index| candidates[index]).collect(),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_jump_at_the_edge_of_a_bin_lies_between_two_close_knots() {
        let (edge, sizes) = (1.2e-6, candidates([0.28e-6, 10e-6], &[1.2e-6]));
        // The edge itself may belong to either bin.
        for limit in [edge * 0.999, edge * 1.001] {
            let marks =
                Vec::from_iter(sizes.iter().map(|&l| vec![1e-7 / l + if l > limit { 0.3 } else { 0.0 }]));
            let lengths = thinned(&sizes, &marks, LENGTH_KNOTS);
            let above = lengths.iter().position(|&l| l > limit).unwrap();
            let (low, high) = (lengths[above - 1], lengths[above]);
            assert!(high / low < 1.08 && [low, high].contains(&edge), "{lengths:?}");
            let between = Knots { lengths, widths: vec![1e-6] }.between().lengths;
            assert!(between.iter().all(|l| !(low..high).contains(l)), "{between:?}");
        }
    }
}
