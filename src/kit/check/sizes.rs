//! The sizes of the check: one in each cell of a grid over the span, its corners, and some with fingers.

use crate::kit::knots::{single, within};
use crate::kit::span::Span;
use crate::testbench::Dimensions;

/// Of the lengths and of the widths. With the others, the sizes just fill one deck.
const MOST_BANDS: [usize; 2] = [6, 4];
/// A band spans at least this ratio, where the range does.
const NARROWEST_BAND: f64 = 1.15;
/// Above 1, bands are narrower towards the small sizes, where a device changes fastest.
const CROWDING: f64 = 1.3;
/// The steps of the R2 sequence, which spreads points evenly over a square.
const STEPS: [f64; 2] = [0.754_877_666, 0.569_840_291];

#[derive(Clone, Copy)]
pub struct TrialSize {
    pub size: Dimensions,
    /// Its bands of length and of width, if it has one finger.
    pub cell: Option<[usize; 2]>,
    pub is_rf: bool,
}

pub struct TrialSizes {
    /// The edges of the bands of length, and of those of width.
    pub edges: [Vec<f64>; 2],
    pub plain: Vec<TrialSize>,
    /// The first is short, and the second longer.
    pub radio: Vec<TrialSize>,
}

impl TrialSizes {
    pub fn new(span: &Span, takes_fingers: bool) -> Self {
        let ranges = [span.lengths, span.widths];
        let bands = [0, 1].map(|axis| {
            let [least, most] = ranges[axis];
            (((most / least).ln() / NARROWEST_BAND.ln()) as usize).clamp(1, MOST_BANDS[axis])
        });
        let at = |axis: usize, place: f64| within(ranges[axis], (place / bands[axis] as f64).powf(CROWDING));
        let mut plain: Vec<TrialSize> = Vec::new();
        let mut add = |cell: [usize; 2], [l, w]: [f64; 2]| {
            if !plain.iter().any(|other| (other.size.w, other.size.l) == (w, l)) {
                plain.push(TrialSize { size: single(w, l), cell: Some(cell), is_rf: false });
            }
        };
        for index in 0..bands[0] * bands[1] {
            let cell = [index / bands[1], index % bands[1]];
            add(
                cell,
                [0, 1].map(|axis| at(axis, cell[axis] as f64 + (0.3 + STEPS[axis] * index as f64).fract())),
            );
        }
        for ends in [[0, 0], [0, 1], [1, 0], [1, 1]] {
            add(
                [0, 1].map(|axis| ends[axis] * (bands[axis] - 1)),
                [0, 1].map(|axis| ranges[axis][ends[axis]]),
            );
        }
        let fingered = |(w, l, nf): (f64, f64, f64), is_rf: bool| {
            let nf = if takes_fingers { nf } else { 1.0 };
            let size = Dimensions { nf, ..single(nf * within(span.widths, w), within(span.lengths, l)) };
            TrialSize { size, cell: None, is_rf }
        };
        if takes_fingers {
            let shares = [(0.52, 0.0, 4.0), (0.23, 0.13, 5.0), (0.71, 0.37, 6.0), (0.4, 0.66, 16.0)];
            plain.extend(shares.map(|shares| fingered(shares, false)));
        }
        let radio = [(0.55, 0.0, 10.0), (0.7, 0.24, 4.0), (0.37, 0.04, 20.0), (0.88, 0.11, 5.0)];
        Self {
            edges: [0, 1].map(|axis| (0..=bands[axis]).map(|edge| at(axis, edge as f64)).collect()),
            plain,
            radio: radio.map(|shares| fingered(shares, true)).into(),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_size_lies_in_its_cell_and_a_range_of_one_size_has_one() {
        let sizes =
            TrialSizes::new(&Span { supply: 1.8, widths: [0.42e-6, 50e-6], lengths: [0.15e-6, 20e-6] }, true);
        assert_eq!(sizes.plain.len(), 32);
        for TrialSize { size, cell, .. } in &sizes.plain[..28] {
            for ((edges, band), own) in sizes.edges.iter().zip(cell.unwrap()).zip([size.l, size.w]) {
                assert!((edges[band]..=edges[band + 1]).contains(&own), "{own} in {edges:?}");
            }
        }
        let one = Span { supply: 1.8, widths: [1e-6; 2], lengths: [1e-6; 2] };
        assert_eq!(TrialSizes::new(&one, false).plain.len(), 1);
    }
}
