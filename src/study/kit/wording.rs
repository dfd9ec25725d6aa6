//! How errors, sizes and conditions are put to people.

use crate::io::number::engineering_digits;
use crate::kit::check::{Aspect, CornerTrial, Deviations};
use crate::testbench::Dimensions;

/// How one aspect is shown.
pub struct Presented {
    aspect: Aspect,
    pub name: &'static str,
    pub column: &'static str,
    pub unit: &'static str,
    /// In `unit`, the error from which a designer should be told.
    pub high: f64,
}

impl Presented {
    pub fn of(aspect: Aspect) -> Self {
        let (name, column, unit, high) = match aspect {
            Aspect::Id => ("Id", "id_percent", "%", 8.0),
            Aspect::Gm => ("gm", "gm_percent", "%", 12.0),
            Aspect::Gds => ("gds", "gds_percent", "%", 30.0),
            Aspect::Cgg => ("Cgg", "cgg_percent", "%", 8.0),
            Aspect::Cgd => ("Cgd", "cgd_percent", "%", 20.0),
            Aspect::Noise => ("Noise", "noise_percent", "%", 15.0),
            Aspect::GateCurrent => ("Ig", "ig_percent", "%", 70.0),
            Aspect::BulkCurrent => ("Ib", "ib_percent", "%", 70.0),
            Aspect::Ft => ("fT", "ft_percent", "%", 8.0),
            Aspect::Fmax => ("fmax", "fmax_percent", "%", 15.0),
            Aspect::Gmax => ("Gmax", "gmax_db", "dB", 1.0),
            Aspect::Nfmin => ("NFmin", "nfmin_db", "dB", 0.5),
        };
        Self { aspect, name, column, unit, high }
    }

    /// In its unit.
    pub fn error(&self, deviations: &Deviations) -> Option<f64> {
        deviations.rms(self.aspect).map(|rms| if self.unit == "%" { 100.0 * rms } else { rms })
    }

    pub fn high_error(&self, deviations: &Deviations) -> Option<f64> {
        self.error(deviations).filter(|&error| error > self.high)
    }

    /// What follows "off by".
    pub fn amount(&self, error: f64) -> String {
        match self.unit {
            "%" if error > 60.0 => format!("a factor of {:.1}", (error / 100.0).exp()),
            "%" => format!("{error:.0} %"),
            unit => format!("{error:.1} {unit}"),
        }
    }
}

pub fn metres(size: f64) -> String {
    engineering_digits(size, "m", 3)
}

pub fn size(Dimensions { w, l, nf, .. }: Dimensions) -> String {
    let fingers = if nf > 1.0 { format!("{nf} × ") } else { String::new() };
    format!("W/L = {fingers}{} / {}", metres(w / nf), metres(l))
}

pub fn condition(trial: &CornerTrial) -> String {
    format!("in section {} at {} °C", trial.section, trial.celsius)
}
