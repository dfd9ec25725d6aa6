//! Levenberg-Marquardt over thousands of a card's values.
//!
//! A goal sees the card only through a few dozen sums of terms, so its residuals are differenced by those, and the
//! weights of the terms do the rest.

use super::envelope::{Envelope, dot};
use super::freedoms::{Freedoms, Knob};
use super::goal::Goal;
use crate::fit::solver::Effort;
use crate::model::params::{Local, Param, Params};
use crate::model::scaling::{term_sums, terms_at};
use crate::model::{Card, Device, Process};
use rayon::prelude::*;

const STEP: f64 = 1e-6;

struct Descent<'a> {
    knobs: Vec<Knob>,
    /// For each position in `Card::SPECS`, that among the knobs.
    places: Vec<Option<usize>>,
    freedoms: &'a Freedoms,
    goals: &'a [&'a Goal],
}

/// JᵀJ and Jᵀr of one goal by its own directions, and how each knob moves one of those.
struct Pull {
    curvature: Vec<Vec<f64>>,
    gradient: Vec<f64>,
    /// The knob, the direction and the slope.
    chain: Vec<(usize, usize, f64)>,
}

/// The sum of the goals' squared residuals; infinite for a card that the model refuses.
pub fn misfit(card: &Card, goals: &[&Goal]) -> f64 {
    let Ok(process) = Process::new(card) else { return f64::INFINITY };
    let of_goal = |goal: &&Goal| {
        let residuals = goal.residuals(&Device::new(&process, &goal.instance, goal.kelvin).ok()?, &process);
        Some(dot(&residuals, &residuals)).filter(|cost| cost.is_finite())
    };
    // Summed in order, so that the number of threads cannot change the result.
    let costs: Vec<_> = goals.par_iter().map(of_goal).collect();
    costs.into_iter().sum::<Option<f64>>().unwrap_or(f64::INFINITY)
}

/// Moves the card's free values towards the goals. Steps are damped by the priors, `damping` times over at first,
/// so that a map takes its broad shape before its detail. Returns the damping that it ended with.
pub fn refine(
    card: &mut Card,
    freedoms: &Freedoms,
    goals: &[&Goal],
    mut damping: f64,
    effort: Effort,
) -> f64 {
    let (mut knobs, mut places) = (freedoms.knobs.clone(), vec![None; Card::SPECS.len()]);
    knobs.sort_by_key(|knob| knob.row);
    knobs.iter().enumerate().for_each(|(place, knob)| places[knob.index] = Some(place));
    let descent = Descent { knobs, places, freedoms, goals };
    let (mut cost, mut small_steps) = (descent.cost(card), 0);
    for _ in 0..effort.iterations {
        let Some((curvature, gradient)) = descent.linearize(card) else { break };
        let better = (0..8).find_map(|_| {
            let trial = descent.step(card, &curvature, &gradient, damping).and_then(|step| {
                // A shorter step costs far less than another solution.
                let tried = |share: f64| {
                    let trial = descent.moved(card, &step, share);
                    Some((descent.cost(&trial), trial, share)).filter(|(trial_cost, ..)| *trial_cost < cost)
                };
                tried(1.0).or_else(|| tried(0.4))
            });
            damping = match trial {
                Some((.., 1.0)) => damping * 0.3,
                Some(_) => damping * 2.0 + 0.1,
                None => damping * 6.0 + 1.0,
            };
            trial
        });
        let Some((new_cost, trial, _)) = better else { break };
        small_steps = if cost - new_cost < effort.tolerance * cost { small_steps + 1 } else { 0 };
        (cost, *card) = (new_cost, trial);
        if small_steps == 2 {
            break;
        }
    }
    damping
}

/// [`refine`] for a stage that starts near its end.
pub fn adjust(card: &mut Card, freedoms: &Freedoms, goals: &[Goal], iterations: usize) {
    refine(card, freedoms, &goals.iter().collect::<Vec<_>>(), 30.0, Effort { iterations, tolerance: 0.003 });
}

impl Descent<'_> {
    /// Each tie's residual, and its slope by each of its knobs.
    fn ties(&self, card: &Card) -> impl Iterator<Item = (f64, Vec<(usize, f64)>)> {
        self.freedoms.ties.iter().map(|tie| {
            let slopes: Vec<_> =
                tie.iter().filter_map(|&(index, weight)| Some((self.places[index]?, weight))).collect();
            let away = |knob: Knob| knob.link.of(card.value(knob.index)) - knob.expected;
            (slopes.iter().map(|&(place, weight)| weight * away(self.knobs[place])).sum(), slopes)
        })
    }

    fn cost(&self, card: &Card) -> f64 {
        misfit(card, self.goals) + self.ties(card).map(|(residual, _)| residual * residual).sum::<f64>()
    }

    fn moved(&self, card: &Card, step: &[f64], share: f64) -> Card {
        let mut moved = card.clone();
        for (&Knob { index, link, .. }, step) in self.knobs.iter().zip(step) {
            let (spec, value) =
                (&Card::SPECS[index], link.value_at(link.of(card.value(index)) + share * step));
            moved.set_index(index, value.clamp(spec.min, spec.max));
        }
        moved
    }

    fn step(&self, card: &Card, curvature: &Envelope, gradient: &[f64], damping: f64) -> Option<Vec<f64>> {
        let (mut curvature, mut downhill) =
            (curvature.clone(), gradient.iter().map(|slope| -slope).collect::<Vec<_>>());
        for (residual, slopes) in self.ties(card) {
            for &(row, slope) in &slopes {
                downhill[row] -= slope * residual;
                slopes
                    .iter()
                    .for_each(|&(column, other)| curvature.add(row, column, (1.0 + damping) * slope * other));
            }
        }
        for (place, knob) in self.knobs.iter().enumerate() {
            let (spec, value) = (&Card::SPECS[knob.index], card.value(knob.index));
            // A value that is pushed against its range stays there.
            if value <= spec.min && downhill[place] < 0.0 || value >= spec.max && downhill[place] > 0.0 {
                curvature.add(place, place, 1e30);
            }
        }
        curvature.solve(downhill)
    }

    fn linearize(&self, card: &Card) -> Option<(Envelope, Vec<f64>)> {
        let process = Process::new(card).ok()?;
        let nudged = |(place, &Knob { index, link, .. }): (usize, &Knob)| {
            let (mut card, spec) = (card.clone(), &Card::SPECS[index]);
            let at = |step: f64| link.value_at(link.of(process.card.value(index)) + step);
            let step = STEP
                * self.freedoms.ties.iter().find(|tie| tie[0].0 == index).map_or(1.0, |tie| tie[0].1.recip());
            let step = if at(step) > spec.max { -step } else { step };
            card.set_index(index, at(step));
            Some((place, Process::new(&card).ok()?, step))
        };
        let is_unscaled =
            |(_, knob): &(usize, &Knob)| knob.index < Param::COUNT && Card::SPECS[knob.index].law.is_none();
        let unscaled: Vec<_> = self.knobs.iter().enumerate().filter(is_unscaled).filter_map(nudged).collect();
        let (mut curvature, mut gradient) = (Envelope::zeros(self.knobs.len()), vec![0.0; self.knobs.len()]);
        for goals in self.goals.chunks(128) {
            let pulls: Vec<_> = goals.par_iter().map(|goal| self.pull(goal, &process, &unscaled)).collect();
            for pull in pulls.into_iter().flatten() {
                for (count, &(row, direction, slope)) in pull.chain.iter().enumerate() {
                    gradient[row] += slope * pull.gradient[direction];
                    for &(column, other, other_slope) in &pull.chain[..=count] {
                        curvature.add(row, column, slope * other_slope * pull.curvature[direction][other]);
                    }
                }
            }
        }
        Some((curvature, gradient))
    }

    fn pull(&self, goal: &Goal, process: &Process, unscaled: &[(usize, Process, f64)]) -> Option<Pull> {
        let (card, Goal { instance, kelvin, sees, .. }) = (&process.card, goal);
        let sums = term_sums(card, instance, *kelvin);
        let residuals = |process: &Process, sums: &[f64; Param::COUNT]| {
            let local = Local::from_sums(&process.card, instance, *kelvin, sums).ok()?;
            Some(goal.residuals(&Device::from_local(process, instance, &local, *kelvin), process))
        };
        let here = residuals(process, &sums).filter(|here| here.iter().any(|&residual| residual != 0.0))?;
        let slopes = |there: Vec<f64>, step: f64| {
            there.iter().zip(&here).map(|(b, a)| (b - a) / step).collect::<Vec<f64>>()
        };

        // A parameter's own value moves it as its sum does.
        let scaled = (0..Param::COUNT).filter(|&index| Card::SPECS[index].law.is_some());
        let mut movers: Vec<_> = scaled.filter_map(|index| Some((self.places[index]?, index, 1.0))).collect();
        terms_at(card, instance, *kelvin, |index, of, weight| {
            let slope =
                |place: usize| (place, of, weight * self.knobs[place].link.slope_at(card.value(index)));
            movers.extend(self.places[index].filter(|_| weight != 0.0).map(slope));
        });
        let (mut columns, mut directions, mut chain) = (Vec::new(), [None; Param::COUNT], Vec::new());
        for (place, of, slope) in movers.into_iter().filter(|&(_, of, _)| sees(of)) {
            if directions[of].is_none() {
                let mut sums = sums;
                sums[of] += STEP;
                directions[of] = Some(columns.len());
                columns.push(slopes(residuals(process, &sums)?, STEP));
            }
            chain.push((place, directions[of]?, slope));
        }
        for (place, process, step) in unscaled.iter().filter(|(place, ..)| sees(self.knobs[*place].index)) {
            chain.push((*place, columns.len(), 1.0));
            columns.push(slopes(residuals(process, &sums)?, *step));
        }
        chain.sort_by_key(|&(place, ..)| place);
        let mut curvature = vec![vec![0.0; columns.len()]; columns.len()];
        for (row, column) in (0..columns.len()).flat_map(|row| (0..=row).map(move |column| (row, column))) {
            let product = dot(&columns[row], &columns[column]);
            (curvature[row][column], curvature[column][row]) = (product, product);
        }
        let gradient: Vec<f64> = columns.iter().map(|column| dot(column, &here)).collect();
        gradient.iter().all(|slope| slope.is_finite()).then_some(Pull { curvature, gradient, chain })
    }
}
