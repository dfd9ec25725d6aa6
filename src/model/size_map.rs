//! Where a size lies among the knots of a card's size map, and which cells it sees. See `docs/scaling.md`.

use super::params::cells::{CellBlock, CellShape, FINGER_KNOTS, KNOTS, LENGTH_KNOTS, WIDTH_KNOTS};
use super::params::{BLOCKS, Card, Instance, Param, ParamError, Params};

/// The corner at a knot is rounded over this share of the nearer neighbour's distance, on each side.
const ROUNDING: f64 = 0.15;
/// The least ratio of neighbouring knots, and the least knot in metres.
const LEAST_STEP: f64 = 1.001;
const SMALLEST_KNOT: f64 = 1e-9;
/// A size counts as outside the knots from this ratio on.
const BEYOND: f64 = 1.001;

pub const FIRST_LENGTH_KNOT: usize = Card::DECLARED.len();
pub const FIRST_WIDTH_KNOT: usize = FIRST_LENGTH_KNOT + LENGTH_KNOTS;

/// Each block with the position of its first cell in `Card::SPECS`.
pub fn blocks() -> impl Iterator<Item = (usize, CellBlock)> {
    BLOCKS.iter().scan(FIRST_LENGTH_KNOT + KNOTS, |next, &block| {
        Some((std::mem::replace(next, *next + block.shape.cells()), block))
    })
}

impl Card {
    /// The knots in use, of the length and of the finger width.
    pub fn knots(&self) -> [&[f64]; 2] {
        [(FIRST_LENGTH_KNOT, LENGTH_KNOTS), (FIRST_WIDTH_KNOT, WIDTH_KNOTS)].map(|(first, room)| {
            let all = &self.terms[first - Param::COUNT..][..room];
            &all[..all.iter().rposition(|&knot| knot != 0.0).map_or(0, |last| last + 1)]
        })
    }

    pub(super) fn check_knots(&self) -> Result<(), ParamError> {
        for (first, knots) in [FIRST_LENGTH_KNOT, FIRST_WIDTH_KNOT].into_iter().zip(self.knots()) {
            let least = |knot: usize| if knot == 0 { SMALLEST_KNOT } else { LEAST_STEP * knots[knot - 1] };
            if let Some(knot) = (0..knots.len()).find(|&knot| knots[knot] < least(knot)) {
                let spec = &Self::SPECS[first + knot];
                let error = ParamError::out_of_range(spec.name(), knots[knot], least(knot), spec.max);
                return Err(ParamError { problem: error.problem + ": the knots must rise", ..error });
            }
        }
        Ok(())
    }

    /// Whether the length, and whether the finger width, lies outside the knots.
    pub fn is_outside_map(&self, instance: &Instance) -> [bool; 2] {
        let ([lengths, widths], finger) = (self.knots(), instance.w / instance.nf);
        [(lengths, instance.l), (widths, finger)].map(|(knots, size)| match knots {
            [first, .., last] => size * BEYOND < *first || size > last * BEYOND,
            _ => false,
        })
    }

    /// Hands `put` each cell that the instance sees: its position in `SPECS`, its block and its weight.
    pub(super) fn cells_at(&self, instance: &Instance, mut put: impl FnMut(usize, CellBlock, f64)) {
        let [lengths, widths] = self.knots();
        if lengths.is_empty() && widths.is_empty() {
            return;
        }
        let (by_length, by_width) = (weights(lengths, instance.l), weights(widths, instance.w / instance.nf));
        let by_fingers = weights(&FINGER_KNOTS, instance.nf);
        let seen = |weights: [(usize, f64); 3]| weights.into_iter().filter(|&(_, weight)| weight != 0.0);
        for (first, block) in blocks() {
            let mut put = |(cell, weight): (usize, f64)| put(first + cell, block, weight);
            match block.shape {
                CellShape::Surface => seen(by_length).for_each(|(row, along)| {
                    seen(by_width)
                        .for_each(|(column, across)| put((row * WIDTH_KNOTS + column, along * across)))
                }),
                CellShape::Lengths => seen(by_length).for_each(put),
                CellShape::Widths => seen(by_width).for_each(put),
                CellShape::Fingers => seen(by_fingers)
                    .filter_map(|(knot, weight)| Some((knot.checked_sub(1)?, weight)))
                    .for_each(put),
            }
        }
    }
}

/// The weights of the nearest knot and its two neighbours, which sum to 1. Between knots they are linear in
/// 1/size, as most size effects are, and beyond the ends they level off.
fn weights(knots: &[f64], size: f64) -> [(usize, f64); 3] {
    if knots.len() < 2 {
        return [(0, 1.0), (0, 0.0), (0, 0.0)];
    }
    let (x, last, place) = (-size.recip(), knots.len() - 1, |knot: usize| -knots[knot].recip());
    let gap = |knot: usize| place(knot + 1) - place(knot);
    // How far x is past a knot. At the ends the rounding lies outside, so that the end knots hold exactly.
    let past = |knot: usize| {
        let width = ROUNDING * gap(knot.saturating_sub(1)).min(gap(knot.min(last - 1)));
        let (early, late) = (f64::from(knot == 0), f64::from(knot == last));
        width * (ramp((x - place(knot)) / width + early - late) - early)
    };
    let crossed = |knot: usize| (past(knot) - past(knot + 1)) / gap(knot);
    let nearest = (0..last).filter(|&knot| x > place(knot) + gap(knot) / 2.0).count();
    let before = if nearest > 0 { crossed(nearest - 1) } else { 1.0 };
    let after = if nearest < last { crossed(nearest) } else { 0.0 };
    [(nearest.saturating_sub(1), 1.0 - before), (nearest, before - after), ((nearest + 1).min(last), after)]
}

/// 0 below −1 and u above 1, joined with a continuous second derivative.
fn ramp(u: f64) -> f64 {
    if u.abs() < 1.0 { (1.0 + u).powi(3) * (3.0 - u) / 16.0 } else { u.max(0.0) }
}
