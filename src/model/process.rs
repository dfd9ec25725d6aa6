//! What a card determines on its own, prepared once and shared by all its instances.

use super::depletion::Depletion;
use super::overlap::Overlap;
use super::params::{Card, ParamError, Params};

#[derive(Clone)]
pub struct Process {
    pub card: Card,
    pub drain_overlap: Overlap,
    pub source_overlap: Overlap,
    pub layers: Layers,
}

impl Process {
    pub fn new(card: &Card) -> Result<Self, ParamError> {
        card.check()?;
        card.polarity()?;
        card.check_knots()?;
        let law = card.ovmod as usize;
        let (drain, source) = (card.drain_laws()[law], card.source_laws()[law]);
        let drain_overlap = Overlap::new(drain);
        let source_overlap = if source == drain { drain_overlap.clone() } else { Overlap::new(source) };
        Ok(Self { card: card.clone(), drain_overlap, source_overlap, layers: Layers::new(card) })
    }
}

/// What all junctions of a card share.
#[derive(Clone)]
pub struct Layers {
    pub bottom: Option<Depletion>,
    pub sidewall: Option<Depletion>,
}

impl Layers {
    pub fn new(card: &Card) -> Self {
        let layer = |capacitance: f64, grading: f64| {
            (capacitance > 0.0).then(|| Depletion::new(grading, 1.0 - card.fc))
        };
        Self { bottom: layer(card.cj, card.mj), sidewall: layer(card.cjsw + card.cjswg, card.mjsw) }
    }
}
