//! Up to which frequency a model holds at one bias, and the fmax that it supports there.

use super::biased::BiasedTwoPort;
use crate::rf::Unity;
use crate::spice::InnerModel;

/// No model is trusted beyond this multiple of fT. The distributed channel is verified that far.
const MOST_TRANSITS: f64 = 10.0;
/// A quasi-static model turns the channel's delay into a transcapacitance. Its fmax stays near that of the
/// distributed channel up to this multiple of the frequency at which the transcapacitance rivals gm.
const MOST_LAGS: f64 = 1.5;
/// The same transcapacitance holds U up. Beyond this ratio, U's slope ends nearer to the truth than its crossing.
const LATEST_QUASI_STATIC_CROSSING: f64 = 1.2;
/// In amperes for W = L: an inversion coefficient of a few thousandths.
const OFF_CURRENT: f64 = 1e-9;
/// The switches of a non-quasi-static channel in acmos and BSIM3, in BSIM4, in PSP and in HiSIM.
const DISTRIBUTING: [&str; 4] = ["nqsmod", "acnqsmod", "swnqs", "conqs"];

pub struct Reach {
    /// `None` for a circuit without a transistor, which holds everywhere, and at Vds = 0, where no fT sets the scale.
    pub hertz: Option<f64>,
    is_quasi_static: bool,
}

impl Reach {
    pub fn of(BiasedTwoPort { device, bias, network, .. }: &BiasedTwoPort) -> Self {
        let models = &device.model.contents.models;
        if models.is_empty() || bias.vds == 0.0 {
            return Self { hertz: None, is_quasi_static: false };
        }
        let is_distributed = |model: &InnerModel| DISTRIBUTING.iter().any(|name| model.is_set(name));
        let is_quasi_static = !models.iter().any(is_distributed);
        let by_lag = network.lag_frequency().filter(|_| is_quasi_static).map(|lag| MOST_LAGS * lag);
        let hertz = (MOST_TRANSITS * network.rough_ft()).min(by_lag.unwrap_or(f64::INFINITY));
        Self { hertz: hertz.is_finite().then_some(hertz), is_quasi_static }
    }

    pub fn fmax(&self, BiasedTwoPort { device, id, network, .. }: &BiasedTwoPort) -> Unity {
        let Some(limit) = self.hertz else { return network.fmax() };
        if id.abs() * device.size.l / device.size.w < OFF_CURRENT {
            return Unity::Off;
        }
        let (latest, beyond) = match self.is_quasi_static {
            true => (LATEST_QUASI_STATIC_CROSSING, Unity::QuasiStatic),
            false => (f64::INFINITY, Unity::BeyondModel),
        };
        match network.fmax_within(latest) {
            fmax if fmax.hertz() > Some(limit) => beyond,
            // A wider range would not help.
            Unity::OffSlope | Unity::TooFar if network.freq.last() > Some(&limit) => beyond,
            fmax => fmax,
        }
    }
}
