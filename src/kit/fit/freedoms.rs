//! Which of a card's values a stage may move, and what holds them where the data do not.

use super::families::ALL_CELLS;
use crate::model::Card;
use crate::model::params::cells::{CellShape, FINGER_KNOTS, WIDTH_KNOTS};
use crate::model::params::{Param, Params, Prior, ScalingLaw, SizeTerm};
use crate::model::size_map::blocks;

/// The scale on which a value moves.
#[derive(Clone, Copy, PartialEq)]
pub enum Link {
    Linear,
    /// The logarithm of the value plus this.
    Log(f64),
}

impl Link {
    pub fn of(self, value: f64) -> f64 {
        if let Self::Log(offset) = self { (value + offset).max(1e-300).ln() } else { value }
    }

    pub fn value_at(self, x: f64) -> f64 {
        if let Self::Log(offset) = self { x.exp() - offset } else { x }
    }

    pub fn slope_at(self, value: f64) -> f64 {
        if let Self::Log(offset) = self { value + offset } else { 1.0 }
    }
}

#[derive(Clone, Copy)]
pub struct Knob {
    /// Its position in `Card::SPECS`.
    pub index: usize,
    pub link: Link,
    /// The centre of its prior, on that scale.
    pub expected: f64,
    /// Knobs are solved for in this order, which keeps a cell near those that share its sizes.
    pub row: usize,
}

/// A sum of knobs' distances from their priors, by `Card::SPECS` positions, that costs its square.
pub type Tether = Vec<(usize, f64)>;

#[derive(Clone, Default)]
pub struct Freedoms {
    pub knobs: Vec<Knob>,
    pub ties: Vec<Tether>,
}

pub const EVERY_SHAPE: [CellShape; 4] =
    [CellShape::Surface, CellShape::Lengths, CellShape::Widths, CellShape::Fingers];
/// The spread of a parameter's logarithm, or of its cells, where its declaration gives none.
const USUAL_SPREAD: f64 = 0.5;
/// In units of that spread: how far a cell is expected to lie from where it started, and from a neighbour whose size is
/// e times its own.
const FROM_ZERO: f64 = 4.0;
const WITH_FINGERS: f64 = 0.1;
const ALONG_LENGTH: f64 = 0.7;
const ALONG_WIDTH: f64 = 0.4;

fn prior(index: usize) -> Option<Prior> {
    Card::SPECS[index].prior
}

pub fn term(of: Param, size: Option<SizeTerm>, follows_temperature: bool) -> Option<usize> {
    let wanted = (usize::from(of), size, follows_temperature);
    Card::DECLARED.iter().position(|spec| {
        spec.term.is_some_and(|term| (term.of, term.size, term.follows_temperature) == wanted)
    })
}

/// How far the terms of a parameter or of a temperature term are expected to reach.
fn term_spread(index: usize) -> f64 {
    let is_term = Card::SPECS[index].term.is_some();
    let stated = prior(index)
        .map(|prior| if prior.term_spread > 0.0 || !is_term { prior.term_spread } else { prior.spread });
    stated.filter(|&spread| spread > 0.0).unwrap_or(USUAL_SPREAD)
}

impl Freedoms {
    /// Frees one value, held near what `card` has.
    pub fn free(&mut self, card: &Card, index: usize, link: Link, spread: f64) {
        self.knobs.push(Knob { index, link, expected: link.of(card.value(index)), row: usize::MAX });
        self.ties.push(vec![(index, spread.recip())]);
    }

    /// Frees parameters by `looseness` times their declared spread. One that cannot be negative moves by factors, so
    /// it stays off if it is 0.
    pub fn values(&mut self, card: &Card, ids: &[Param], looseness: f64) {
        for index in ids.iter().filter(|id| !ALL_CELLS.contains(id)).map(|&id| usize::from(id)) {
            let spec = &Card::SPECS[index];
            let (link, spread) = match (spec.law, prior(index)) {
                (Some(ScalingLaw::SlopeFactor), Some(prior)) => (Link::Log(1.0), prior.spread),
                (law, Some(prior)) if law.map_or(spec.min < 0.0, ScalingLaw::is_additive) => {
                    (Link::Linear, prior.spread)
                }
                (_, Some(prior)) if prior.is_logarithmic => (Link::Log(0.0), prior.spread),
                (_, Some(prior)) => (Link::Log(0.0), (prior.spread / prior.typical).min(2.0)),
                _ => (Link::Log(0.0), USUAL_SPREAD),
            };
            if link != Link::Log(0.0) || card.value(index) > 0.0 {
                self.free(card, index, link, looseness * spread);
            }
        }
    }

    /// Frees the temperature terms that these parameters have.
    pub fn warming(&mut self, card: &Card, ids: &[Param], looseness: f64) {
        for index in ids.iter().filter_map(|&id| term(id, None, true)) {
            self.free(card, index, Link::Linear, looseness * prior(index).map_or(1.0, |prior| prior.spread));
        }
    }

    /// Frees those of these size terms that the parameters have.
    pub fn terms(&mut self, card: &Card, ids: &[Param], sizes: &[SizeTerm], looseness: f64) {
        for &id in ids.iter().filter(|id| !ALL_CELLS.contains(id)) {
            for index in sizes.iter().filter_map(|&size| term(id, Some(size), false)) {
                self.free(card, index, Link::Linear, looseness * term_spread(id.into()));
            }
        }
    }

    /// Frees the cells of these parameters, or of their temperature terms, where `wanted` takes the shape. Each cell
    /// is tied to its neighbours, so that the map bends only where the kit does.
    pub fn cells(&mut self, card: &Card, ids: &[Param], is_warm: bool, wanted: &[CellShape], looseness: f64) {
        let [lengths, widths] = card.knots();
        for (first, block) in blocks()
            .filter(|(_, block)| block.follows_temperature == is_warm && wanted.contains(&block.shape))
        {
            let Some(&id) = ids.iter().find(|&&id| usize::from(id) == block.of) else { continue };
            let is_positive = ALL_CELLS.contains(&id);
            let spread = looseness
                * if is_positive {
                    1.5
                } else {
                    term_spread(term(id, None, true).filter(|_| is_warm).unwrap_or(block.of))
                };
            let link = if is_positive { Link::Log(0.0) } else { Link::Linear };
            let (rows, columns, stride): (&[f64], &[f64], usize) = match block.shape {
                CellShape::Surface => (lengths, widths, WIDTH_KNOTS),
                CellShape::Lengths => (lengths, &[1.0], 1),
                CellShape::Widths => (&[1.0], widths, 0),
                CellShape::Fingers => (&[1.0], &FINGER_KNOTS[1..], 0),
            };
            let cell = |row: usize, column: usize| first + row * stride + column;
            let step = |knots: &[f64], to: usize| (knots[to] / knots[to - 1]).ln().sqrt();
            for (row, column) in
                (0..rows.len()).flat_map(|row| (0..columns.len()).map(move |column| (row, column)))
            {
                let (index, is_along) = (cell(row, column), stride > 0);
                self.knobs.push(Knob {
                    index,
                    link,
                    expected: link.of(card.value(index)),
                    row: if is_along { row } else { usize::MAX },
                });
                let reach = if block.shape == CellShape::Fingers { WITH_FINGERS } else { FROM_ZERO };
                self.ties.push(vec![(index, 1.0 / (reach * spread))]);
                let mut tie = |cells: &[(usize, f64)], spread: f64| {
                    self.ties.push(cells.iter().map(|&(cell, sign)| (cell, sign / spread)).collect())
                };
                if row > 0 {
                    tie(
                        &[(index, 1.0), (cell(row - 1, column), -1.0)],
                        ALONG_LENGTH * spread * step(rows, row),
                    );
                }
                if column > 0 {
                    tie(
                        &[(index, 1.0), (cell(row, column - 1), -1.0)],
                        ALONG_WIDTH * spread * step(columns, column),
                    );
                }
            }
        }
    }
}
