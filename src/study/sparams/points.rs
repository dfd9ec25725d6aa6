//! The measured bias points, each with its settings and its figures.

use super::labels::Setting;
use crate::measure::TwoPort;
use crate::rf::{Gains, Network, Unity, low_frequency_limit, measured_unities};
use std::f64::consts::TAU;

/// The summary of one network.
pub struct PointFigures {
    pub ft: Unity,
    pub fmax: Unity,
    pub cgd: f64,
    /// At the measured frequency nearest to the spot frequency.
    pub spot: Gains,
}

impl PointFigures {
    pub fn new(network: &Network, spot: f64) -> Self {
        let distance = |&index: &usize| (network.freq[index] - spot).abs();
        let nearest = (0..network.freq.len()).min_by(|a, b| distance(a).total_cmp(&distance(b))).unwrap_or(0);
        let cgd = low_frequency_limit(network, |freq, y| -y.m12.im / (TAU * freq));
        let [ft, fmax] = measured_unities(network);
        Self {
            ft,
            fmax,
            cgd: cgd.map_or(f64::NAN, |cgd| cgd.value),
            spot: Gains::new(network.freq[nearest], network.kind, network.values[nearest]),
        }
    }
}

pub struct BiasPoints {
    pub two_ports: Vec<TwoPort>,
    pub settings: Vec<Setting>,
    pub figures: Vec<PointFigures>,
}

impl BiasPoints {
    /// The settings that were set to more than one value.
    pub fn varied(&self) -> Vec<&Setting> {
        self.settings.iter().filter(|setting| !setting.is_current() && setting.distinct() > 1).collect()
    }

    pub fn output_current(&self) -> Option<&Setting> {
        self.settings.iter().find(|setting| ["id", "ic"].contains(&setting.name.as_str()))
    }

    pub fn highest_ft(&self) -> usize {
        let ft = |&index: &usize| self.figures[index].ft.hertz().unwrap_or(0.0);
        (0..self.figures.len()).max_by(|a, b| ft(a).total_cmp(&ft(b))).unwrap_or(0)
    }
}
