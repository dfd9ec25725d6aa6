//! The physics. No I/O, and nothing about any simulator.
//!
//! Values flow from a [`Card`] to a [`Process`] (once per model), to a [`Device`] (once per instance and
//! temperature), to an evaluation (once per Newton iteration). `docs/model.md` gives the equations.

pub mod channel;
mod depletion;
mod device;
mod junction;
pub mod limiting;
pub mod noise;
pub mod operating_point;
pub mod overlap;
pub mod params;
mod process;
mod resistances;
pub mod scaling;

pub use device::Device;
pub use params::{Card, Instance, ParamError};
pub use process::Process;

pub const BOLTZMANN: f64 = 1.380_649e-23;
pub const ELEMENTARY_CHARGE: f64 = 1.602_176_634e-19;
pub const OXIDE_PERMITTIVITY: f64 = 3.9 * 8.854_187_812_8e-12;
pub const ZERO_CELSIUS: f64 = 273.15;

/// Positions of the terminals in every array of four, and in the lanes of every gradient.
pub const DRAIN: usize = 0;
pub const GATE: usize = 1;
pub const SOURCE: usize = 2;
pub const BULK: usize = 3;

pub fn thermal_voltage(kelvin: f64) -> f64 {
    BOLTZMANN * kelvin / ELEMENTARY_CHARGE
}

/// Drain, gate and source voltages against the bulk, with the signs of an NMOS.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Bias<T = f64> {
    pub vd: T,
    pub vg: T,
    pub vs: T,
}

impl std::ops::Sub for Bias {
    type Output = Self;

    #[inline(always)]
    fn sub(self, other: Self) -> Self {
        Self { vd: self.vd - other.vd, vg: self.vg - other.vg, vs: self.vs - other.vs }
    }
}

impl Bias {
    /// The sum of the three magnitudes.
    #[inline(always)]
    pub fn distance(self) -> f64 {
        self.vd.abs() + self.vg.abs() + self.vs.abs()
    }

    #[inline(always)]
    pub fn scaled(self, factor: f64) -> Self {
        Self { vd: factor * self.vd, vg: factor * self.vg, vs: factor * self.vs }
    }

    /// The same voltages, each with its derivatives by the four terminal voltages.
    #[inline(always)]
    pub fn with_gradients<L: crate::math::Lanes>(self) -> Bias<crate::math::Dual<L>> {
        use crate::math::Dual;
        Bias {
            vd: Dual::new(self.vd, [1.0, 0.0, 0.0, -1.0]),
            vg: Dual::new(self.vg, [0.0, 1.0, 0.0, -1.0]),
            vs: Dual::new(self.vs, [0.0, 0.0, 1.0, -1.0]),
        }
    }
}
