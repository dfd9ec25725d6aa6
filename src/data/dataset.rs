//! The structures of one polarity.

use super::{Gaps, Kind, Size, Specimen};
use std::collections::BTreeMap;

/// All measurements of one polarity.
#[derive(Clone, Debug)]
pub struct Dataset {
    /// 1 for NMOS and −1 for PMOS.
    pub polarity: f64,
    pub specimens: Vec<Specimen>,
}

impl Dataset {
    /// The one that is there, or a new one for the caller to fill.
    pub(super) fn specimen(
        &mut self,
        kind: Kind,
        size: Size,
        celsius: f64,
        site: String,
        gaps: Option<Gaps>,
    ) -> &mut Specimen {
        let same = |s: &Specimen| {
            (s.kind, s.size, &s.site, &s.gaps) == (kind, size, &site, &gaps)
                && (s.celsius - celsius).abs() < 1.0
        };
        let index = self.specimens.iter().position(same).unwrap_or_else(|| {
            self.specimens.push(Specimen {
                kind,
                size,
                celsius,
                site,
                gaps,
                curves: Vec::new(),
                responses: Vec::new(),
                noise: 0.0,
                jitter: 0.0,
                floor: 0.0,
                leakage_floors: BTreeMap::new(),
                quiet_curves: Vec::new(),
                is_suspect: false,
            });
            self.specimens.len() - 1
        });
        &mut self.specimens[index]
    }

    pub fn has(&self, kind: Kind) -> bool {
        self.of_kind(kind).next().is_some()
    }

    /// Whether the S-parameters must stand in for I-V curves, of which there are a few points at most.
    pub fn rests_on_two_ports(&self) -> bool {
        let points = self.of_kind(Kind::Transistor).flat_map(Specimen::points);
        self.has(Kind::TwoPort) && points.filter(|point| point.counted).count() < 8
    }

    /// Without the suspects.
    pub fn of_kinds(&self, wanted: fn(Kind) -> bool) -> impl Iterator<Item = &Specimen> + Clone {
        self.specimens.iter().filter(move |specimen| wanted(specimen.kind) && !specimen.is_suspect)
    }

    /// Without the suspects.
    pub fn of_kind(&self, kind: Kind) -> impl Iterator<Item = &Specimen> + Clone {
        self.specimens.iter().filter(move |specimen| specimen.kind == kind && !specimen.is_suspect)
    }

    pub fn polarity_name(&self) -> &'static str {
        if self.polarity > 0.0 { "NMOS" } else { "PMOS" }
    }
}
