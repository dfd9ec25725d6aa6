//! What a fit tries to match: the residuals of one device at one temperature.

use super::bands::Band;
use super::leak_readings::LeakReading;
use super::predict;
use super::probe::Probe;
use crate::data::{Curve, Kind, Point, Quantity, Specimen, Swept};
use crate::model::{Bias, Card, Device, Instance, Process};

/// The RMS error of one device that costs as much as a parameter one spread away from its prior. Neighbouring
/// points share their errors, so a device weighs the same however many points it has.
pub const UNIT_ERROR: f64 = 0.004;
/// Weights beside that of ln Id.
const GM_WEIGHT: f64 = 0.5;
const GDS_WEIGHT: f64 = 0.7;
const CAPACITANCE_WEIGHT: f64 = 4.0;
const OFF_STATE_WEIGHT: f64 = 12.0;
const ADMITTANCE_WEIGHT: f64 = 1.0;
const NOISE_WEIGHT: f64 = 0.3;
/// Leakage differs far more from one device to the next than the channel's current does.
const LEAKAGE_WEIGHT: f64 = 0.1;
/// A device with this many readings of its leakage has half the weight of one with many.
const FEW_LEAKS: f64 = 100.0;
/// The least rise, in standard deviations of a reading.
const RESOLVED: f64 = 8.0;
/// Dense data are thinned to about this, which loses no shape and bounds the time.
const POINTS_PER_CURVE: usize = 40;
const CURVES_PER_DEVICE: usize = 60;

/// Which points of a transistor a stage looks at.
#[derive(Clone, Copy, PartialEq)]
pub enum Region {
    /// The currents at low drain bias.
    Linear,
    Currents,
    /// Currents, gm and gds.
    Everything,
    /// The noise, which no other region has.
    Noise,
    /// The gate, bulk and off-state currents, which no other region has.
    Leakage,
}

#[derive(Clone)]
struct Sample {
    quantity: Quantity,
    bias: Bias,
    measured: f64,
    weight: f64,
}

/// The rise of the current between two samples.
#[derive(Clone)]
struct Rise {
    from: usize,
    to: usize,
    measured: f64,
    weight: f64,
}

#[derive(Clone)]
pub struct Target {
    pub instance: Instance,
    pub kelvin: f64,
    /// The device whose own mismatch applies.
    pub site: Option<usize>,
    pub weight: f64,
    samples: Vec<Sample>,
    rises: Vec<Rise>,
    bands: Vec<Band>,
    band_weight: f64,
    leaks: Vec<LeakReading>,
    leak_weight: f64,
    pub probes: Vec<Probe>,
}

impl Target {
    /// A device that was not measured, and has only to be monotonic.
    pub fn unmeasured(instance: Instance, kelvin: f64, probes: Vec<Probe>) -> Self {
        let (samples, rises, bands, band_weight, leaks, leak_weight) = Default::default();
        Self {
            instance,
            kelvin,
            site: None,
            weight: 1.0,
            samples,
            rises,
            bands,
            band_weight,
            leaks,
            leak_weight,
            probes,
        }
    }

    pub fn new(specimen: &Specimen, region: Region) -> Self {
        let mut target = Self::unmeasured(specimen.size.instance(), specimen.kelvin(), Vec::new());
        if region == Region::Leakage {
            let leaks = LeakReading::all(specimen);
            let count = leaks.iter().filter(|leak| !leak.is_ceiling).count() as f64;
            return Self {
                leaks,
                leak_weight: LEAKAGE_WEIGHT / (UNIT_ERROR * (count + FEW_LEAKS).sqrt()),
                ..target
            };
        }
        if !specimen.responses.is_empty() {
            let (bands, weight) = match region {
                Region::Noise => (Band::of_noise(&specimen.responses), NOISE_WEIGHT),
                _ => (Band::of_admittances(&specimen.responses), ADMITTANCE_WEIGHT),
            };
            let count: usize = bands.iter().map(Band::count).sum();
            return Self { bands, band_weight: weight / (UNIT_ERROR * (count as f64).sqrt()), ..target };
        }
        let vds = |point: &Point| Swept::Drain.voltage(point.bias).abs();
        let lowest_vds = specimen.points().filter(|point| point.counted).map(vds).fold(f64::MAX, f64::min);
        let wanted = |point: &Point| {
            let outside = specimen.kind == Kind::Transistor
                && region == Region::Linear
                && vds(point) > lowest_vds + 0.11;
            point.counted && !outside
        };
        let stride = specimen
            .main_curves()
            .count()
            .div_ceil(CURVES_PER_DEVICE * if specimen.shows_ends() { 3 } else { 1 });
        for curve in specimen.main_curves().step_by(stride) {
            target.add(specimen, curve, region, wanted);
        }
        let share = 1.0 / (UNIT_ERROR * (target.samples.len() as f64).sqrt());
        target.samples.iter_mut().for_each(|sample| sample.weight *= share);
        target.rises.iter_mut().for_each(|rise| rise.weight *= share);
        target
    }

    fn add(&mut self, specimen: &Specimen, curve: &Curve, region: Region, wanted: impl Fn(&Point) -> bool) {
        let (largest, off_state) = (specimen.full_scale(curve), curve.off_state());
        let stride = (curve.points.len() / POINTS_PER_CURVE).max(1);
        let slope_weight = match (region, curve.quantity, curve.swept) {
            (Region::Everything, Quantity::DrainCurrent, Swept::Gate) => GM_WEIGHT,
            (Region::Everything, Quantity::DrainCurrent, Swept::Drain) => GDS_WEIGHT,
            _ => 0.0,
        };
        let mut from = self.samples.len();
        for (index, point) in
            curve.points.iter().enumerate().step_by(stride).filter(|(_, point)| wanted(point))
        {
            let weight = match curve.quantity.bridge() {
                Some(_) if off_state.contains(&index) && point.value > 0.0 => OFF_STATE_WEIGHT / point.value,
                Some(_) => CAPACITANCE_WEIGHT / largest,
                None => 1.0,
            };
            let to = self.samples.len();
            self.samples.push(Sample {
                quantity: curve.quantity,
                bias: point.bias,
                measured: point.value,
                weight,
            });
            // A rise spans as many samples as it takes to stand out from the scatter.
            let measured = point.value - self.samples[from].measured;
            let scatter = specimen.noise.hypot(specimen.jitter * point.value);
            if slope_weight > 0.0 && measured > RESOLVED * scatter {
                self.rises.push(Rise { from, to, measured, weight: slope_weight });
                from = to;
            }
        }
    }

    /// Whether the channel and its series resistances decide the residuals, so that the rest needs no derivatives.
    pub fn sees_only_currents(&self) -> bool {
        self.bands.is_empty() && self.samples.iter().all(|sample| sample.quantity == Quantity::DrainCurrent)
    }

    /// How many leakage readings `card` meets within a factor of two, and owes a third of to what `without` lacks.
    pub fn explained(&self, card: &Card, without: &Card) -> usize {
        let ratios = |card: &Card| {
            let process = Process::new(card).ok()?;
            let device = Device::new(&process, &self.instance, self.kelvin).ok()?;
            let readings = self.leaks.iter().filter(|leak| !leak.is_ceiling);
            Some(readings.map(|leak| leak.ratio(&device, &process)).collect::<Vec<f64>>())
        };
        let pairs = ratios(card).into_iter().flatten().zip(ratios(without).into_iter().flatten());
        pairs
            .filter(|(with, without)| (0.5..2.0).contains(with) && (with - without).abs() > with / 3.0)
            .count()
    }

    pub fn residuals(&self, device: &Device, process: &Process) -> Vec<f64> {
        let mut values = predict::Predictor::new(device, process);
        let value = |sample: &Sample| values.of(sample.quantity, sample.bias);
        let values: Vec<f64> = self.samples.iter().map(value).collect();
        let of_samples =
            self.samples.iter().zip(&values).map(|(sample, value)| match sample.quantity.bridge() {
                Some(_) => sample.weight * (value - sample.measured),
                None => sample.weight * tempered((value / sample.measured).max(1e-300).ln()),
            });
        let of_rises = self
            .rises
            .iter()
            .map(|rise| rise.weight * slope_error((values[rise.to] - values[rise.from]) / rise.measured));
        let of_probes = self.probes.iter().map(|probe| probe.residual(device));
        let of_bands = self.bands.iter().flat_map(|band| band.errors(device, process));
        let of_bands = of_bands.map(|error| self.band_weight * tempered(error));
        let of_leaks = self.leaks.iter().map(|leak| self.leak_weight * tempered(leak.error(device, process)));
        of_samples
            .chain(of_leaks)
            .chain(of_rises)
            .chain(of_bands)
            .chain(of_probes)
            .map(|residual| self.weight * residual)
            .collect()
    }
}

/// From the model's slope over the true one. The logarithm continues along its tangent, so that a slope of the wrong
/// sign is pushed back.
pub fn slope_error(ratio: f64) -> f64 {
    const KNEE: f64 = 0.1;
    tempered(if ratio > KNEE { ratio.ln() } else { KNEE.ln() + ratio / KNEE - 1.0 })
}

/// The error itself while it is small, and growing as its root beyond, so that a wild reading cannot steer the fit.
pub fn tempered(error: f64) -> f64 {
    const LARGE: f64 = 0.4;
    error / (1.0 + (error / LARGE).powi(2)).sqrt().sqrt()
}
