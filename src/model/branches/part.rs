//! What the network asks of each physical effect.
//!
//! All values are those of all `m` devices together, with the signs of an NMOS.

use super::branch::Branch;
use super::node::Ends;
use super::output::Output;
use crate::math::Real;
use crate::model::bias::Bias;
use crate::model::channel::{Channel, Flow};
use crate::model::params::{Instance, Local};
use crate::model::process::Process;

pub const MOST_CONTROLS: usize = 1;

/// The voltages across a part's `CONTROLS`.
pub type Controls = [f64; MOST_CONTROLS];

/// `N` branches that are computed together. The type holds what does not depend on the bias, as plain data that
/// is valid as all zeros.
pub trait Part<const N: usize>: Copy + Default + 'static {
    const BRANCHES: [Branch; N];
    /// The voltages beyond the bias that the branches depend on.
    const CONTROLS: &'static [Ends] = &[];
    /// Spares the test of whether it is.
    const IS_ALWAYS_LIVE: bool = false;
    const OUTPUTS: &'static [Reported<Self>] = &[];

    fn new(site: &Site<'_>) -> Self;

    /// Which branches the card switches on. A part without any is not evaluated, and the other branches of one
    /// that is must carry nothing. This must not depend on temperature, since it decides which nodes exist.
    fn live(&self, _site: &Site<'_>) -> [bool; N] {
        [Self::IS_ALWAYS_LIVE; N]
    }

    fn carry<T: Real>(&self, at: &At<'_, T>, controls: Controls) -> [Carried<T>; N];

    /// Asked of every part, live or not, and far less often than `carry`.
    fn noise(&self, _at: &At<'_, f64>) -> [Density; N] {
        [Density::NONE; N]
    }
}

/// One instance at its temperature, as a part finds it in setup.
pub struct Site<'a> {
    pub process: &'a Process,
    pub instance: &'a Instance,
    pub local: &'a Local,
    pub kelvin: f64,
}

/// The device at one bias.
pub struct At<'a, T> {
    pub process: &'a Process,
    pub channel: &'a Channel,
    pub bias: Bias<T>,
    pub flow: Flow<T>,
    pub gmin: f64,
}

/// A current or charge near the present voltages: `rest`, plus each slope times its control.
#[derive(Clone, Copy)]
pub struct Amount<T> {
    pub rest: T,
    pub slopes: Controls,
}

impl<T: Real> From<T> for Amount<T> {
    #[inline(always)]
    fn from(rest: T) -> Self {
        Self { rest, slopes: [0.0; MOST_CONTROLS] }
    }
}

impl<T: Real> Amount<T> {
    /// A constant times the first control.
    #[inline(always)]
    pub fn linear(slope: f64) -> Self {
        let mut amount = Self::from(T::constant(0.0));
        amount.slopes[0] = slope;
        amount
    }

    /// A function of the bias times the first control.
    #[inline(always)]
    pub fn proportional(factor: T, controls: Controls) -> Self {
        Self { rest: factor.chain(0.0, controls[0]), ..Self::linear(factor.value()) }
    }
}

/// What one branch carries.
#[derive(Clone, Copy)]
pub struct Carried<T> {
    pub current: Amount<T>,
    pub charge: Amount<T>,
}

impl<T: Real> Carried<T> {
    #[inline(always)]
    pub fn nothing() -> Self {
        Self::current(T::constant(0.0))
    }

    #[inline(always)]
    pub fn current(current: impl Into<Amount<T>>) -> Self {
        Self { current: current.into(), charge: T::constant(0.0).into() }
    }

    #[inline(always)]
    pub fn charge(charge: impl Into<Amount<T>>) -> Self {
        Self { current: T::constant(0.0).into(), charge: charge.into() }
    }
}

/// A noise current of |power|/f^exponent A²/Hz. The power has the sign of whatever the noise is proportional to,
/// which matters where a large signal modulates it.
#[derive(Clone, Copy, Debug)]
pub struct Density {
    pub power: f64,
    pub exponent: f64,
}

impl Density {
    pub const NONE: Self = Self::white(0.0);

    pub const fn white(power: f64) -> Self {
        Self { power, exponent: 0.0 }
    }

    pub fn at(self, hertz: f64) -> f64 {
        let is_flat = self.power == 0.0 || self.exponent == 0.0;
        self.power.abs() * if is_flat { 1.0 } else { hertz.powf(-self.exponent) }
    }
}

/// An operating-point value of the part `P`.
pub struct Reported<P> {
    pub output: Output,
    pub value: fn(&P, &At<'_, f64>) -> f64,
    /// Whether it is a current, charge or voltage, whose sign a PMOS turns.
    pub is_signed: bool,
}

macro_rules! reported {
    ($name:ident, $unit:tt, $description:literal, $value:expr) => {
        Reported {
            output: $crate::model::branches::output!(stringify!($name), $unit, $description),
            value: $value,
            is_signed: matches!($unit.as_bytes(), b"A" | b"C" | b"V"),
        }
    };
}

pub(super) use reported;
