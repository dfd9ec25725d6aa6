//! Physical constants, with their exact SI values.

pub const BOLTZMANN: f64 = 1.380_649e-23;
pub const ELEMENTARY_CHARGE: f64 = 1.602_176_634e-19;
pub const OXIDE_PERMITTIVITY: f64 = 3.9 * 8.854_187_812_8e-12;
pub const ZERO_CELSIUS: f64 = 273.15;

pub fn thermal_voltage(kelvin: f64) -> f64 {
    BOLTZMANN * kelvin / ELEMENTARY_CHARGE
}
