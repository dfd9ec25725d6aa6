//! What physics says of several parameters together, where S-parameters cannot tell them apart.

use crate::model::params::Param;
use crate::model::{Card, OXIDE_PERMITTIVITY};

/// How far a card is from one relation, in standard deviations.
pub type Tie = fn(&Card) -> f64;

/// The relations that hold while these parameters are fitted.
pub fn among(parameters: &[usize]) -> Vec<Tie> {
    let all: [(Param, Tie); 2] = [(Param::dl, overlaps_shorten_the_channel), (Param::rdw, ends_are_alike)];
    all.into_iter().filter(|&(id, _)| parameters.contains(&id.into())).map(|(_, tie)| tie).collect()
}

/// One gate shows only its channel's length over `tox`. But the overlaps lie under the same oxide, and take up the
/// rest of the drawn length.
fn overlaps_shorten_the_channel(card: &Card) -> f64 {
    /// The rest of an overlap that bias can deplete is the fringe inside the channel.
    const UNDER_OXIDE: f64 = 0.85;
    // The laws that do not tell the fringe from the oxide have about as much of each.
    let oxide = [0.5 * card.cgdo, card.cold, card.cgdl, 0.5 * card.cjov][card.ovmod as usize];
    (card.dl + 2.0 * UNDER_OXIDE * oxide * card.tox / OXIDE_PERMITTIVITY) / (0.1 * card.tox)
}

/// Most devices are symmetric, so the data must insist on a difference.
fn ends_are_alike(card: &Card) -> f64 {
    (card.rdw - card.rsw) / (0.2 * (card.rdw + card.rsw) + 2e-6)
}
