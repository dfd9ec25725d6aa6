//! What the leakage currents share. Each is a conductance that cannot be negative, times the voltage across it, so
//! none can deliver power.

use super::part::{At, Carried, Density};
use crate::math::Real;

/// A current that the voltage across it does not drive reverses with that voltage over this width.
const REVERSAL: f64 = 0.1;
/// Added to a voltage that may round to 0, before dividing by it.
pub const NO_VOLTAGE: f64 = 1e-30;

#[derive(Clone, Copy)]
pub struct Leak<T> {
    pub conductance: T,
    pub voltage: T,
}

impl<T: Real> Leak<T> {
    /// A current of this magnitude that flows the way of `voltage`.
    #[inline(always)]
    pub fn along(voltage: T, magnitude: T) -> Self {
        let volts = voltage.value();
        let per_volt = 1.0 / T::fma(volts, volts, REVERSAL * REVERSAL).sqrt();
        let per_volt = voltage.chain(per_volt, -volts * per_volt * per_volt * per_volt);
        Self { conductance: magnitude * per_volt, voltage }
    }

    #[inline(always)]
    pub fn current(self) -> T {
        self.conductance * self.voltage
    }

    #[inline(always)]
    pub fn carried(self) -> Carried<T> {
        Carried::current(self.current())
    }
}

impl Leak<f64> {
    /// The shot noise of the flows in both directions: 2q·I at a large voltage, and 4kT·G at none.
    pub fn noise(self, at: &At<'_, f64>) -> Density {
        let half = self.voltage / (2.0 * at.channel.thermal_voltage());
        let excess = if half == 0.0 { 1.0 } else { half / f64::tanh(half) };
        Density::white(at.channel.four_kt() * self.conductance * excess)
    }
}

/// How much more easily carriers cross the oxide at a voltage than at none. Over the few volts that an oxide
/// stands, this power follows the exponential of direct tunnelling; unlike that, it needs no bound and no step limit.
#[inline(always)]
pub fn transparency<T: Real>(voltage: T, per_volt_squared: f64) -> T {
    let scaled = voltage.value() * per_volt_squared;
    let root = T::fma(scaled, voltage.value(), 1.0);
    voltage.chain(root * root, 4.0 * scaled * root)
}
