//! One measured sweep.

use super::Quantity;
use crate::model::Bias;
use std::path::{Path, PathBuf};

/// The voltage that changes along a curve.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Swept {
    Gate,
    Drain,
    Bulk,
}

impl Swept {
    pub const ALL: [Self; 3] = [Self::Gate, Self::Drain, Self::Bulk];

    /// The voltage that changes most between the first and the last bias.
    fn of(points: &[Point]) -> Self {
        let (first, last) = (points[0].bias, points[points.len() - 1].bias);
        let span = |swept: Self| (swept.voltage(last) - swept.voltage(first)).abs();
        [Self::Drain, Self::Bulk]
            .into_iter()
            .fold(Self::Gate, |a, b| if span(b) > span(a) + 1e-9 { b } else { a })
    }

    pub fn symbol(self) -> &'static str {
        match self {
            Self::Gate => "Vgs",
            Self::Drain => "Vds",
            Self::Bulk => "Vbs",
        }
    }

    /// Its value against the source.
    pub fn voltage(self, bias: Bias) -> f64 {
        match self {
            Self::Gate => bias.vg - bias.vs,
            Self::Drain => bias.vd - bias.vs,
            Self::Bulk => -bias.vs,
        }
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Point {
    pub bias: Bias,
    pub value: f64,
    /// Whether it is fitted and scored as the quantity of its curve. The others are still shown.
    pub counted: bool,
    /// A drain current above the noise, of which a tenth or more is leakage. It is scored as
    /// [`Quantity::OffCurrent`], and is `counted` too only if the user has set the floor.
    pub is_leakage: bool,
    /// In its curve's file.
    pub line: usize,
}

impl Point {
    pub(super) fn new(bias: Bias, value: f64, counted: bool, line: usize) -> Self {
        Self { bias, value, counted, is_leakage: false, line }
    }

    /// Its bias, to tell which points of several sweeps share one.
    pub fn millivolts(&self) -> [i64; 3] {
        [self.bias.vd, self.bias.vg, self.bias.vs].map(|volts| (1e3 * volts).round() as i64)
    }
}

/// One sweep, in rising order of its voltage.
#[derive(Clone, Debug)]
pub struct Curve {
    pub file: PathBuf,
    pub quantity: Quantity,
    pub swept: Swept,
    pub points: Vec<Point>,
    /// Runs across a family of other curves and repeats their points, to show the slope in that direction.
    pub is_cut: bool,
}

impl Curve {
    pub(super) fn new(file: &Path, quantity: Quantity, mut points: Vec<Point>) -> Self {
        let swept = Swept::of(&points);
        points.sort_by(|a, b| swept.voltage(a.bias).total_cmp(&swept.voltage(b.bias)));
        Self { file: file.to_owned(), quantity, swept, points, is_cut: false }
    }

    /// The two voltages that stay put, to the millivolt.
    pub fn held(&self) -> [(Swept, f64); 2] {
        let others = match self.swept {
            Swept::Gate => [Swept::Drain, Swept::Bulk],
            Swept::Drain => [Swept::Gate, Swept::Bulk],
            Swept::Bulk => [Swept::Drain, Swept::Gate],
        };
        others.map(|other| (other, (other.voltage(self.points[0].bias) * 1e3).round() / 1e3 + 0.0))
    }

    /// The ends of the swept voltage.
    pub(super) fn range(&self) -> (f64, f64) {
        let at = |index: usize| self.swept.voltage(self.points[index].bias);
        (at(0), at(self.points.len() - 1))
    }

    /// Linear between the points, and level beyond them.
    pub(super) fn value_at(&self, volts: f64) -> f64 {
        let at = |point: &Point| self.swept.voltage(point.bias);
        let next = self.points.partition_point(|point| at(point) < volts);
        let [a, b] = [next.saturating_sub(1), next.min(self.points.len() - 1)].map(|i| &self.points[i]);
        if at(a) == at(b) {
            a.value
        } else {
            a.value + (b.value - a.value) * (volts - at(a)) / (at(b) - at(a))
        }
    }

    pub fn largest(&self) -> f64 {
        self.points.iter().fold(0.0, |largest, point| point.value.abs().max(largest))
    }

    /// The points of a gate-to-channel curve that see the overlaps alone: those well below the rise of the channel.
    pub fn off_state(&self) -> std::ops::Range<usize> {
        const MARGIN: f64 = 0.35;
        let slope = |pair: &[Point]| (pair[1].value - pair[0].value) / (pair[1].bias.vg - pair[0].bias.vg);
        let steepest = self.points.windows(2).max_by(|a, b| slope(a).total_cmp(&slope(b)));
        match steepest {
            Some(pair) if self.quantity == Quantity::Cgc && self.swept == Swept::Gate => {
                0..self.points.partition_point(|point| point.bias.vg < pair[0].bias.vg - MARGIN + 1e-9)
            }
            _ => 0..0,
        }
    }
}
