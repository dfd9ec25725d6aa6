//! What a card determines on its own, prepared once and shared by all its instances.

use super::junction::Layers;
use super::overlap::Overlap;
use super::params::{Card, OverlapCard, ParamError, Params};

#[derive(Clone)]
pub struct Process {
    pub card: Card,
    pub drain_overlap: Overlap,
    pub source_overlap: Overlap,
    pub(super) layers: Layers,
    /// Whether there is any overlap or junction to evaluate.
    pub(super) has_parasitics: bool,
}

impl Process {
    pub fn new(card: &Card) -> Result<Self, ParamError> {
        card.check()?;
        card.polarity()?;
        let law = card.ovmod as usize;
        let (drain, source) = (card.drain_laws()[law], card.source_laws()[law]);
        let drain_overlap = Overlap::new(drain);
        let source_overlap = if source == drain { drain_overlap.clone() } else { Overlap::new(source) };
        let has_parasitics = !(drain_overlap.is_absent() && source_overlap.is_absent())
            || [card.cj, card.cjsw, card.js, card.jsw] != [0.0; 4];
        Ok(Self {
            card: card.clone(),
            drain_overlap,
            source_overlap,
            layers: Layers::new(card),
            has_parasitics,
        })
    }
}

impl Card {
    /// 1 for NMOS and −1 for PMOS.
    pub fn polarity(&self) -> Result<f64, ParamError> {
        polarity(self.given.r#type.then_some(self.r#type), self.given.nmos, self.given.pmos, self.r#type)
    }
}

impl OverlapCard {
    /// 1 for NMOS and −1 for PMOS.
    pub fn polarity(&self) -> Result<f64, ParamError> {
        polarity(self.given.r#type.then_some(self.r#type), self.given.nmos, self.given.pmos, self.r#type)
    }
}

/// ngspice passes a bare word as a parameter that is given with the value 0, so only being given counts.
fn polarity(given: Option<f64>, nmos: bool, pmos: bool, field: f64) -> Result<f64, ParamError> {
    let error = |name, problem: &str| Err(ParamError { name, problem: problem.into() });
    match (given, nmos, pmos) {
        _ if field == 0.0 => error("type", "= 0 is outside its range: it must be 1 or -1"),
        (_, true, true) => error("pmos", "contradicts nmos"),
        (Some(-1.0), true, _) => error("type", "= -1 contradicts nmos"),
        (Some(1.0), _, true) => error("type", "= 1 contradicts pmos"),
        (_, _, true) => Ok(-1.0),
        _ => Ok(field),
    }
}
