//! The card of a kit's RF mode: the plain one with a distributed channel, a gate and a substrate network.

use super::alternating;
use super::descent::adjust;
use super::evidence::charges;
use super::families::{CHARGES, NETWORK, NOISE, OVERLAP};
use super::freedoms::{Freedoms, Link};
use super::goal::Goal;
use super::start::ROOM;
use crate::kit::knots::{Knots, within};
use crate::kit::reference::Reference;
use crate::kit::sweeps::Levels;
use crate::model::Card;
use crate::model::params::cells::CellShape;
use crate::model::params::{Param, Params};
use crate::testbench::Dimensions;
use crate::testbench::two_port::Grid;
use anyhow::Result;
use rayon::prelude::*;

/// The card for the kit's RF mode, which `kit` must be in.
pub fn fit(plain: &Card, kit: &Reference, knots: &Knots, levels: Levels) -> Result<Card> {
    use Param::*;
    let mut card = plain.clone();
    let (sizes, biases) = (radio_sizes(kit, knots), levels.two_ports());
    let of_size = |&size: &Dimensions| {
        let top = (10.0 * alternating::transit_hertz(size.l)).min(1e11);
        let grid = Grid { start: top / 100.0, stop: top, per_decade: 2, spot: None };
        Ok(alternating::two_port(&biases, &kit.two_port(size, ROOM, &biases, grid)?))
    };
    let mut goals = sizes.par_iter().map(of_size).collect::<Result<Vec<_>>>()?;
    goals.extend(charges(kit, levels, &sizes)?.into_iter().map(|goal| goal.times(0.3)));
    // The cells for fingers serve all lengths, and should suit the short ones that RF circuits use.
    let favour_short = |goal: Goal| {
        let weight = (knots.lengths[0] / goal.instance.l).powf(0.6);
        goal.times(1.5 * weight)
    };
    let goals: Vec<Goal> = goals.into_iter().map(favour_short).collect();
    let first = [
        (nqsmod, 1.0),
        (rg, 3.0),
        (rshg, 3.0),
        (rgcon, 3.0),
        (rint, 5e-12),
        (rb, 50.0),
        (rbw, 5e-4),
        (rbf, 100.0),
        (rdbw, 5e-4),
        (cdsw, 1e-11),
        (cgbo, 1e-11),
    ];
    first.into_iter().for_each(|(id, value)| card.set(id, value));
    let mut freedoms = Freedoms::default();
    first[1..].iter().for_each(|&(id, _)| freedoms.free(&card, id.into(), Link::Log(0.0), 2.5));
    // kpoly and vacc would change the current, whose slopes are settled.
    let others = [CHARGES, OVERLAP, &NOISE[..3], &[cj, cjsw, cjswg]]
        .concat()
        .into_iter()
        .filter(|id| ![kpoly, vacc, factov].contains(id))
        .collect::<Vec<_>>();
    freedoms.values(&card, &others, 0.5);
    adjust(&mut card, &freedoms, &goals, 12);
    let mapped = [NETWORK, &[factq, factov, cfr, kqsat], &NOISE[..3]].concat();
    freedoms.cells(&card, &mapped, false, &[CellShape::Lengths, CellShape::Widths], 2.0);
    // An RF model's capacitances can jump with the number of fingers.
    freedoms.cells(&card, &mapped, false, &[CellShape::Fingers], 10.0);
    adjust(&mut card, &freedoms, &goals, 20);
    Ok(card)
}

/// The RF card of another corner: `rf_card` with the changes that make `corner` of `typical`.
pub fn carried_over(rf_card: &Card, typical: &Card, corner: &Card) -> Card {
    let mut card = rf_card.clone();
    for index in (0..Card::SPECS.len())
        .filter(|&index| corner.is_given(index) && corner.value(index) != typical.value(index))
    {
        let [own, from, to] = [rf_card, typical, corner].map(|card| card.value(index));
        // What the RF fit moved as well is a positive size or a term.
        let value = if index < Param::COUNT && own != from { own * to / from } else { own - from + to };
        card.set_index(index, value.clamp(Card::SPECS[index].min, Card::SPECS[index].max));
    }
    card
}

/// Short channels, with fingers of usual widths and numbers.
fn radio_sizes(kit: &Reference, knots: &Knots) -> Vec<Dimensions> {
    let (shortest, longest) = (knots.lengths[0], knots.lengths[knots.lengths.len() - 1]);
    let widths = [knots.widths[0], knots.widths[knots.widths.len() - 1]];
    let counts: &[f64] = if kit.wrapper.takes_fingers() { &[1.0, 2.0, 3.0, 8.0, 32.0] } else { &[1.0] };
    // The shortest length has every width with every count, or their cells could stand in for each other.
    let times_shortest = [vec![1.0; counts.len()], vec![1.4, 2.0, 3.5, 8.0, 30.0]].concat();
    let mut sizes = Vec::new();
    for (row, times) in times_shortest.into_iter().enumerate() {
        for (column, share) in [0.1, 0.45, 0.62, 0.8, 1.0].into_iter().enumerate() {
            let (nf, l) = (counts[(2 * row + column) % counts.len()], (times * shortest).min(longest));
            sizes.push(Dimensions { w: nf * within(widths, share), l, nf, junction: None });
        }
    }
    sizes
}
