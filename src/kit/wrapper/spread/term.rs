//! The terms of a law over size, in the subcircuit's own parameters and units.

use crate::kit::span::Span;
use crate::spice::shortest;
use crate::testbench::{Calling, Fingers};

/// What a draw of ours acts on.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Lever {
    Threshold,
    /// The logarithm of the current.
    Gain,
}

/// `1 / ((w − dw)^a · (l − dl)^b · nf^c)`, of the values that a call gives.
#[derive(Clone, Copy, Debug)]
pub struct SizePower {
    pub lever: Lever,
    /// a, b and c.
    powers: [f64; 3],
    /// dw, dl and 0.
    offsets: [f64; 3],
}

impl SizePower {
    /// All that a law may use. None of them grows with the size of a finger, or with their number.
    pub fn candidates(calling: &Calling, span: &Span) -> Vec<Self> {
        let finger_powers = |a: f64| match calling.fingers {
            Fingers::Total(_) => vec![0.0, -a, 1.0 - a, 0.5 - a],
            Fingers::Each(_) => vec![0.0, a, 1.0, 0.5],
            _ => vec![0.0],
        };
        let halves = |most: u8| (0..=2 * most).map(|half| f64::from(half) / 2.0);
        let mut shapes = Vec::new();
        for (a, b) in halves(4).flat_map(|a| halves(5).map(move |b| (a, b))) {
            shapes.extend(finger_powers(a).into_iter().map(|c| ([a, b, c], [0.0; 3])));
        }
        // Pelgrom's law, of an area that is not quite the drawn one.
        let offsets = |least: f64| (-12..=16).map(move |step| three_digits(least * f64::from(step) / 20.0));
        for dw in offsets(span.widths[0] / calling.width.unit) {
            for dl in offsets(span.lengths[0] / calling.length.unit) {
                shapes.extend(finger_powers(1.0).into_iter().take(2).map(|c| ([1.0, 1.0, c], [dw, dl, 0.0])));
            }
        }
        let both =
            |(powers, offsets)| [Lever::Threshold, Lever::Gain].map(|lever| Self { lever, powers, offsets });
        shapes.into_iter().flat_map(both).collect()
    }

    /// At these values of the width, the length and the fingers.
    pub fn value(&self, given: [f64; 3]) -> f64 {
        (0..3).map(|at| (given[at] - self.offsets[at]).powf(-self.powers[at])).product()
    }

    /// The number of its features that a simpler term does without.
    pub fn intricacy(&self) -> usize {
        let halves = self.powers.iter().filter(|power| power.fract() != 0.0).count();
        halves
            + self.offsets.iter().filter(|&&offset| offset != 0.0).count()
            + usize::from(self.powers[2] != 0.0)
    }

    /// Times a coefficient, with its sign in front.
    pub fn text(&self, coefficient: f64, names: &[String; 3]) -> String {
        let factor = |at: usize| {
            let name = &names[at];
            let base = match self.offsets[at] {
                0.0 => name.clone(),
                offset if offset < 0.0 => format!("({name}+{})", shortest(-offset)),
                // A size below the span is not to stop the simulation.
                offset => format!("abs({name}-{})", shortest(offset)),
            };
            let operator = if self.powers[at] > 0.0 { '/' } else { '*' };
            match self.powers[at].abs() {
                0.0 => String::new(),
                0.5 => format!("{operator}sqrt({base})"),
                1.0 => format!("{operator}{base}"),
                power => format!("{operator}pow({base},{power})"),
            }
        };
        // The terms of a law with both signs may all but cancel.
        format!("{coefficient:+.4e}{}", String::from_iter((0..3).map(factor)))
    }
}

fn three_digits(value: f64) -> f64 {
    format!("{value:.2e}").parse().unwrap_or(value)
}
