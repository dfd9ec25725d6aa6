//! The figures that studies report for each operating point: their columns, axes and values.

use super::biased::BiasedTwoPort;
use super::gains::noise_at;
use super::reach::Reach;
use crate::report::{Axis, Cell, Column, Table};
use crate::rf::{Gains, ParameterSet, Unity, decibels};
use std::f64::consts::TAU;

/// A point with what was derived from its network.
pub struct Solved<'a> {
    pub point: BiasedTwoPort<'a>,
    pub ft: Unity,
    pub fmax: Unity,
    /// The highest frequency at which the model holds at this bias.
    pub holds_to: Option<f64>,
    /// The frequency of the gain and noise figures.
    spot: f64,
}

/// A quantity that a study sets or finds.
#[derive(Clone, Copy, PartialEq)]
pub enum Metric {
    Model,
    W,
    L,
    Nf,
    Temp,
    Vgs,
    Vds,
    Vbs,
    Vdg,
    Id,
    Density,
    Ic,
    Gm,
    Gds,
    GmId,
    GmGds,
    Cgg,
    Cgd,
    Ft,
    FtMethod,
    Fmax,
    FmaxMethod,
    FmaxSlope,
    HoldsTo,
    Spot,
    Gmax,
    K,
    NfMin,
    Rn,
}

use Metric::*;

impl Metric {
    /// What tells one point of a study from another.
    pub const SET: [Self; 8] = [Model, W, L, Nf, Temp, Vgs, Vds, Vbs];

    /// The CSV name, the symbol that people see, and the unit.
    pub fn spec(self) -> (&'static str, &'static str, &'static str) {
        match self {
            Model => ("model", "Model", ""),
            W => ("w", "W", "m"),
            L => ("l", "L", "m"),
            Nf => ("nf", "nf", ""),
            Temp => ("temp", "T", "°C"),
            Vgs => ("vgs", "Vgs", "V"),
            Vds => ("vds", "Vds", "V"),
            Vbs => ("vbs", "Vbs", "V"),
            Vdg => ("vdg", "Vdg", "V"),
            Id => ("id", "Id", "A"),
            // Held in A/m like every SI value in a CSV file, which is the same number as µA/µm.
            Density => ("id_w", "Id/W", "A/m"),
            Ic => ("ic", "IC", ""),
            Gm => ("gm", "gm", "S"),
            Gds => ("gds", "gds", "S"),
            GmId => ("gm_id", "gm/Id", "1/V"),
            GmGds => ("gm_gds", "gm/gds", ""),
            Cgg => ("cgg", "Cgg", "F"),
            Cgd => ("cgd", "Cgd", "F"),
            Ft => ("ft", "fT", "Hz"),
            FtMethod => ("ft_method", "fT by", ""),
            Fmax => ("fmax", "fmax", "Hz"),
            FmaxMethod => ("fmax_method", "fmax by", ""),
            FmaxSlope => ("fmax_20db", "fmax by slope", "Hz"),
            HoldsTo => ("holds_to", "Model holds to", "Hz"),
            Spot => ("spot", "Spot frequency", "Hz"),
            Gmax => ("gmax_db", "Gmax", "dB"),
            K => ("k", "K", ""),
            NfMin => ("nfmin_db", "NFmin", "dB"),
            Rn => ("rn", "Rn", "Ω"),
        }
    }

    fn column(self, for_people: bool) -> Column {
        let (name, symbol, unit) = self.spec();
        match self {
            Model | FtMethod | FmaxMethod => Column::text(name, symbol),
            Density if for_people => Column::number(name, symbol, "A/µm"),
            Gmax | NfMin => Column::number(name, symbol, unit).decimals(2),
            GmId => Column::number(name, symbol, "/V").decimals(2),
            Vgs | Vds | Vbs => Column::number(name, symbol, unit).decimals(3),
            _ => Column::number(name, symbol, unit),
        }
    }

    /// An axis for values from [`Solved::plotted`], under the given name.
    pub fn axis(self, name: &str) -> Axis {
        match self {
            Density => Axis::log(name, "A/µm"),
            Ic | L | W => Axis::log(name, self.spec().2),
            Ft | Fmax | GmId | GmGds | Gm => Axis::linear(name, self.spec().2).including(0.0),
            _ => Axis::linear(name, self.spec().2),
        }
    }
}

impl<'a> Solved<'a> {
    pub fn new(point: BiasedTwoPort<'a>, spot: f64) -> Self {
        let reach = Reach::of(&point);
        Self { ft: point.network.ft(), fmax: reach.fmax(&point), holds_to: reach.hertz, point, spot }
    }

    /// A point whose network holds only its lowest frequency.
    pub fn with_ft(point: BiasedTwoPort<'a>, ft: Unity) -> Self {
        Self { ft, fmax: Unity::Undefined, holds_to: None, spot: point.network.freq[0], point }
    }

    /// The value in SI units, with its true sign; NaN where there is none.
    pub fn value(&self, quantity: Metric) -> f64 {
        let BiasedTwoPort { device, bias, id, ic, network } = &self.point;
        let (low, omega) = (network.values[0], TAU * network.freq[0]);
        let gains = || {
            network.interpolate(ParameterSet::Y, self.spot).map(|y| Gains::new(self.spot, ParameterSet::Y, y))
        };
        let noise = || noise_at(network, self.spot);
        let value = match quantity {
            Model | FtMethod | FmaxMethod => None,
            W => Some(device.size.w),
            L => Some(device.size.l),
            Nf => Some(device.size.nf),
            Temp => Some(device.temp),
            Vgs => Some(bias.vgs),
            Vds => Some(bias.vds),
            Vbs => Some(bias.vbs),
            Vdg => Some(bias.vds - bias.vgs),
            Id => Some(*id),
            Density => Some(id.abs() / device.size.w),
            Ic => *ic,
            Gm => Some(low.m21.re),
            Gds => Some(low.m22.re),
            GmId => Some(self.point.efficiency()),
            GmGds => Some(low.m21.re / low.m22.re),
            Cgg => Some(low.m11.im / omega),
            Cgd => Some(-low.m12.im / omega),
            Ft => self.ft.hertz(),
            Fmax => self.fmax.hertz(),
            FmaxSlope => {
                self.fmax.hertz().map(|fmax| network.fmax_by_slope().map_or(fmax, |line| line.min(fmax)))
            }
            HoldsTo => self.holds_to,
            Spot => Some(self.spot),
            Gmax => gains().map(|gains| decibels(gains.gmax)),
            K => gains().map(|gains| gains.k),
            NfMin => noise().map(|noise| noise.nfmin_db),
            Rn => noise().map(|noise| noise.rn),
        };
        value.unwrap_or(f64::NAN)
    }

    /// The value as plots show it: a PMOS mirrored into an NMOS, and current density per micrometre.
    pub fn plotted(&self, quantity: Metric) -> f64 {
        match quantity {
            Vgs | Vds | Vbs | Vdg | Id if self.point.device.model.is_pmos() => 0.0 - self.value(quantity),
            Density => self.value(quantity) * 1e-6,
            _ => self.value(quantity),
        }
    }

    /// Whether the spot frequency lies beyond those at which the model holds.
    pub fn is_spot_beyond_model(&self) -> bool {
        self.holds_to.is_some_and(|limit| self.spot > limit)
    }

    /// How fT or fmax was found.
    pub fn unity(&self, quantity: Metric) -> Option<Unity> {
        match quantity {
            Ft | FtMethod => Some(self.ft),
            Fmax | FmaxMethod => Some(self.fmax),
            _ => None,
        }
    }

    pub fn cell(&self, quantity: Metric) -> Cell {
        match (quantity, self.unity(quantity)) {
            (Model, _) => self.point.device.model.label.as_str().into(),
            (FtMethod | FmaxMethod, Some(unity)) => unity.method().into(),
            _ => self.value(quantity).into(),
        }
    }
}

pub fn csv_columns(quantities: &[Metric]) -> impl Iterator<Item = Column> {
    quantities.iter().map(|quantity| quantity.column(false))
}

/// A table for people, in which a frequency that is no true crossing says so, and a figure that the model
/// cannot support gives way to the reason.
pub fn table<'a>(points: impl IntoIterator<Item = &'a Solved<'a>>, quantities: &[Metric]) -> Table {
    let mut table = Table::new(quantities.iter().map(|quantity| quantity.column(true)));
    for point in points {
        table.row(quantities.iter().map(|&quantity| match point.unity(quantity) {
            Some(unity) => unity.to_string().into(),
            None if [Gmax, NfMin].contains(&quantity) && point.is_spot_beyond_model() => {
                "beyond model".into()
            }
            None if quantity == Density => point.plotted(quantity).into(),
            None => point.cell(quantity),
        }));
    }
    table
}
