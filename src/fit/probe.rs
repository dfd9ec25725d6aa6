//! The slopes that a card must keep positive, at one bias.

use crate::math::{Gradient, Real};
use crate::model::{Bias, DRAIN, Device, GATE};

/// The fit aims for this much slope, and the search asks for half of it, to cover the biases between its points.
pub const MARGINS: [f64; 5] = [0.004, 0.0004, 0.01, 0.5, 0.02];
/// The margin of gds grows by this share of what an ideal transistor in weak inversion has at that Vds. Where large
/// terms cancel, a fixed margin would not cover the biases between.
const UNSATURATED: f64 = 0.15;
/// Far below this current, in amperes, the gate has lost its hold, and only the sign of gm is asked for.
const NEGLIGIBLE: f64 = 1e-15;
/// Below this current the charge at one end of the channel may have been flushed to 0, so slopes mean nothing.
const UNDERFLOWED: f64 = 1e-90;
/// What a slope that is not a number counts as, in units of its margin.
const BROKEN: f64 = -1e6;

/// One slope at one bias.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Probe {
    pub bias: Bias,
    /// A position in [`slopes`].
    pub slope: usize,
    pub weight: f64,
}

impl Probe {
    /// How far the slope falls short, in units of its margin.
    pub fn shortfall(&self, device: &Device) -> f64 {
        (1.0 - slopes(device, self.bias)[self.slope]).max(0.0)
    }

    pub fn residual(&self, device: &Device) -> f64 {
        // Far below zero the pull levels off, so that the first steps do not wreck the fit.
        self.weight * self.shortfall(device).asinh()
    }
}

/// gm/Id, gds/Id, the intrinsic Cgg over its oxide's, the relative fall of gm/Id, and how far it stays below 1/φt,
/// in units of their margins.
pub fn slopes(device: &Device, bias: Bias) -> [f64; MARGINS.len()] {
    const STEP: f64 = 0.01;
    let flow = device.channel.flow::<Gradient>(bias.with_gradients());
    let cgg = device.channel.charges(&flow)[GATE].partials()[GATE] / device.channel.capacitance;
    let (current, partials, phit) = (flow.ids.value(), flow.ids.partials(), device.channel.thermal_voltage());
    let wider = 1.0 + UNSATURATED * ((bias.vs - bias.vd) / phit).exp() / (phit * MARGINS[1]);
    let [gm, gds] = [partials[GATE], partials[DRAIN] / wider]
        .map(|slope| if current <= UNDERFLOWED { 1.0 } else { slope / current });
    let hold = 1e-3 + current / (current + NEGLIGIBLE);
    // gm/Id has yet to peak in weak inversion or with the gate below the source, and near 0 its ratio means nothing.
    let mut fall = 1.0;
    if flow.qh.value() > 0.2 && gm > 1.0 && bias.vg >= bias.vs && bias.vs >= 0.0 {
        let above = device.channel.flow::<Gradient>(Bias { vg: bias.vg + STEP, ..bias }.with_gradients()).ids;
        fall = (1.0 - above.partials()[GATE] / above.value() / gm) / STEP;
    }
    let below_limit = if bias.vs >= 0.0 { 1.0 - gm * phit } else { 1.0 };
    let slopes = [gm / hold, gds, cgg, fall, below_limit];
    std::array::from_fn(|i| if slopes[i].is_finite() { slopes[i] / MARGINS[i] } else { BROKEN })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::params::Local;
    use crate::model::{Card, Instance, Process};

    #[test]
    fn a_device_that_computes_no_numbers_is_not_monotonic() {
        let (process, instance) = (Process::new(&Card::default()).unwrap(), Instance::default());
        let sound = Local::new(&process.card, &instance, 300.0).unwrap();
        let bias = Bias { vd: 0.2, vg: 1.0, vs: 0.0 };
        let of = |local: Local| slopes(&Device::from_local(&process, &instance, &local, 300.0), bias);
        assert!(of(sound).iter().all(|&slope| slope > 0.0), "{:?}", of(sound));
        for broken in [Local { u0: f64::NAN, ..sound }, Local { factq: f64::NAN, ..sound }] {
            assert!(of(broken).iter().any(|&slope| slope < 0.0), "{:?}", of(broken));
            let device = Device::from_local(&process, &instance, &broken, 300.0);
            let pull: f64 =
                (0..MARGINS.len()).map(|slope| Probe { bias, slope, weight: 1.0 }.residual(&device)).sum();
            assert!(pull > 10.0);
        }
    }
}
