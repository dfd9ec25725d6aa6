//! Asks the kit's device and ours the same questions.

use crate::kit::reference::{PortSpectrum, Reference, Surveyed};
use crate::model::Bias;
use crate::rf::{Gains, Noise, ParameterSet, decibels};
use crate::testbench::Dimensions;
use crate::testbench::two_port::Grid;
use anyhow::{Context, Result};

/// What one size gives at each of a list of biases: first in the kit, then in the library.
pub struct Paired<T> {
    pub biases: Vec<Bias>,
    pub readings: [Vec<T>; 2],
}

impl<T> Paired<T> {
    /// One figure of both models at the bias in this position.
    pub fn at<U>(&self, position: usize, figure: impl Fn(&T) -> U) -> [U; 2] {
        self.readings.each_ref().map(|all| figure(&all[position]))
    }

    /// Takes the first `count` biases away.
    pub(super) fn take(&mut self, count: usize) -> Self {
        let readings = self.readings.each_mut().map(|all| all.drain(..count).collect());
        Self { biases: self.biases.drain(..count).collect(), readings }
    }
}

/// Of the common-source two-port at one frequency.
#[derive(Clone, Copy)]
pub struct RadioFigures {
    pub gains: Gains,
    pub nfmin_db: f64,
}

impl RadioFigures {
    pub fn gmax_db(&self) -> f64 {
        decibels(self.gains.gmax)
    }
}

/// The order of the transit frequency of a device of this length.
pub(super) fn rough_ft(length: f64) -> f64 {
    1e-3 / length.powi(2)
}

pub(super) struct BothModels<'a> {
    pub kit: Reference<'a>,
    pub ours: Reference<'a>,
}

impl BothModels<'_> {
    /// The answer for each size of `question`, which is given the biases.
    pub fn ask<T: Send>(
        &self,
        biases: &[Bias],
        question: impl Fn(&Reference, &[Bias]) -> Result<Vec<Surveyed<T>>> + Sync,
    ) -> Result<Vec<Paired<T>>> {
        let (kit, ours) = rayon::join(|| question(&self.kit, biases), || question(&self.ours, biases));
        let sizes = kit?.into_iter().zip(ours.context("the fitted device fails")?);
        Ok(sizes
            .map(|(kit, ours)| Paired { biases: biases.into(), readings: [kit.readings, ours.readings] })
            .collect())
    }

    /// In the RF mode, over the two decades below the transit frequency.
    pub fn radio(
        &self,
        size: Dimensions,
        celsius: f64,
        biases: &[Bias],
    ) -> Result<Paired<Vec<RadioFigures>>> {
        let top = (1.5 * rough_ft(size.l)).min(7e10);
        let grid = Grid { start: top / 100.0, stop: top, per_decade: 3, spot: None };
        let question = |model: &Reference, biases: &[Bias]| {
            Ok(vec![model.in_rf_mode()?.two_port(size, celsius, biases, grid.clone())?])
        };
        let Paired { biases, readings } = self.ask(biases, question)?.remove(0);
        Ok(Paired { biases, readings: readings.map(|all| all.into_iter().map(figures).collect()) })
    }
}

fn figures(spectrum: PortSpectrum) -> Vec<RadioFigures> {
    let at = |(hertz, y, noise)| RadioFigures {
        gains: Gains::new(hertz, ParameterSet::Y, y),
        nfmin_db: Noise::from_correlation(hertz, y, noise).nfmin_db,
    };
    spectrum.into_iter().map(at).collect()
}
