//! The structures of one polarity.

use super::{Curve, Kind, Size, Specimen};
use crate::measure::MeasuredTable;

/// All measurements of one polarity.
#[derive(Clone, Debug)]
pub struct Dataset {
    /// 1 for NMOS and −1 for PMOS.
    pub polarity: f64,
    pub specimens: Vec<Specimen>,
    /// Tables of S-parameters.
    pub networks: Vec<MeasuredTable>,
    /// In ohms, of each device with S-parameters, once they are absorbed.
    pub gate_resistances: Vec<(Size, f64)>,
}

impl Dataset {
    pub(super) fn add(&mut self, curve: Curve, size: Size, celsius: f64, site: String) {
        let kind = curve.quantity.kind();
        let same = |s: &&mut Specimen| {
            (s.kind, s.size, &s.site) == (kind, size, &site) && (s.celsius - celsius).abs() < 1.0
        };
        match self.specimens.iter_mut().find(same) {
            Some(specimen) => specimen.curves.push(curve),
            None => self.specimens.push(Specimen {
                kind,
                size,
                celsius,
                site,
                curves: vec![curve],
                noise: 0.0,
                jitter: 0.0,
                floor: 0.0,
                is_suspect: false,
            }),
        }
    }

    /// Without the suspects.
    pub fn of_kind(&self, kind: Kind) -> impl Iterator<Item = &Specimen> + Clone {
        self.specimens.iter().filter(move |specimen| specimen.kind == kind && !specimen.is_suspect)
    }

    pub fn polarity_name(&self) -> &'static str {
        if self.polarity > 0.0 { "NMOS" } else { "PMOS" }
    }
}
