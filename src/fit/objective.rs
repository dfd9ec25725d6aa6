//! The least-squares problem of one stage: some parameters of a card against some targets.
//!
//! A card has over a hundred size and temperature coefficients, but one device sees them only through its
//! fifty [`Local`] values. Residuals are therefore differenced by those, and the chain rule does the rest.

use super::plan::parameter_at;
use super::solver::{Normal, Problem, Unknown};
use super::target::Target;
use super::ties::Tie;
use crate::model::params::{Local, Params, Stage};
use crate::model::{Card, Device, Process};
use nalgebra::DMatrix;
use rayon::prelude::*;

/// How far one measured device lies from the card: its threshold shift, and the logarithm of its gain.
pub type Mismatch = [f64; 2];

/// Mismatch is held this much tighter than its own statistics say, because the weight of a device's
/// curves (see `target.rs`) takes the model's errors as smaller than they are.
const MISMATCH_STIFFNESS: f64 = 18.0;

/// The unknowns are `parameters`, then the two values of each site's mismatch.
pub struct Objective<'a> {
    pub card: &'a Card,
    /// Positions in `Card::SPECS`.
    pub parameters: &'a [usize],
    /// The standard deviations of each site's mismatch.
    pub scatter: &'a [Mismatch],
    pub unknowns: &'a [Unknown],
    pub targets: &'a [Target],
    pub ties: &'a [Tie],
    /// The factor that is in the weights of all measured targets, and so applies to mismatch too.
    pub trust: f64,
}

/// The problem with one parameter moved by `step`.
struct Moved {
    card: Card,
    step: f64,
    /// Only for a parameter that acts outside the channel.
    process: Option<Process>,
    is_in_series: bool,
}

impl Objective<'_> {
    pub fn card_at(&self, values: &[f64]) -> Card {
        let mut card = self.card.clone();
        self.parameters
            .iter()
            .zip(values)
            .for_each(|(&index, &value)| card.set_index(index, parameter_at(index, value).0));
        card
    }

    fn stiffness(&self) -> f64 {
        (self.trust * MISMATCH_STIFFNESS).powi(2)
    }

    fn mismatch_column(&self, target: &Target) -> Option<usize> {
        target.site.filter(|&site| site < self.scatter.len()).map(|site| self.parameters.len() + 2 * site)
    }

    fn local(&self, card: &Card, target: &Target, values: &[f64]) -> Option<Local> {
        let mut local = Local::new(card, &target.instance, target.kelvin).ok()?;
        if let Some(column) = self.mismatch_column(target) {
            local.vto += values[column];
            local.u0 *= values[column + 1].exp();
        }
        Some(local)
    }

    /// The sum of squared residuals of each target.
    pub fn costs(&self, values: &[f64]) -> Option<Vec<f64>> {
        let process = Process::new(&self.card_at(values)).ok()?;
        let cost = |target: &Target| {
            let local = self.local(&process.card, target, values)?;
            Some(residuals(target, &process, &local).iter().map(|r| r * r).sum())
        };
        self.targets.par_iter().map(cost).collect()
    }

    /// Each mismatch in standard deviations, and the derivative of that.
    fn mismatches(&self, values: &[f64]) -> impl Iterator<Item = (f64, f64)> {
        let spreads = self.scatter.iter().flatten();
        values[self.parameters.len()..]
            .iter()
            .zip(spreads)
            .map(|(value, spread)| (value / spread, 1.0 / spread))
    }

    fn normal_of(
        &self,
        target: &Target,
        process: &Process,
        moved: &[Moved],
        values: &[f64],
    ) -> Option<Normal> {
        let local = self.local(&process.card, target, values)?;
        let here = residuals(target, process, &local);
        let slope =
            |there: Vec<f64>, step: f64| there.into_iter().zip(&here).map(move |(b, a)| (b - a) / step);

        // How each local value follows each unknown.
        let base = { local }.fields().map(|field| *field);
        let mut follows = DMatrix::zeros(base.len(), values.len());
        let mut follow = |column: usize, mut there: Local, step: f64| {
            for (row, field) in there.fields().into_iter().enumerate() {
                follows[(row, column)] = (*field - base[row]) / step;
            }
        };
        for (column, moved) in moved.iter().enumerate() {
            follow(column, self.local(&moved.card, target, values)?, moved.step);
        }
        if let Some(column) = self.mismatch_column(target) {
            follow(column, Local { vto: local.vto + 1.0, ..local }, 1.0);
            follow(column + 1, Local { u0: 2.0 * local.u0, ..local }, 1.0);
        }

        // One column of the small Jacobian for each local value that moves, and each parameter outside the channel.
        let (mut trials, mut chain) = (Vec::new(), Vec::new());
        for (row, follows) in follows.row_iter().enumerate() {
            let reach =
                follows.iter().zip(self.unknowns).map(|(f, u)| (f * u.spread).abs()).fold(0.0, f64::max);
            if reach > 0.0 {
                let step = 1e-6 * reach.max(base[row].abs());
                let mut there = local;
                *there.fields()[row] += step;
                trials.push((process, there, step));
                chain.extend(follows.iter());
            }
        }
        let sees_all = !target.sees_only_currents();
        for (column, moved) in moved.iter().enumerate().filter(|(_, moved)| sees_all || moved.is_in_series) {
            if let Some(process) = &moved.process {
                trials.push((process, local, moved.step));
                chain.extend((0..values.len()).map(|other| if other == column { 1.0 } else { 0.0 }));
            }
        }
        let column =
            |(process, local, step): &(&Process, Local, f64)| slope(residuals(target, process, local), *step);
        let (directions, columns) = (trials.len(), trials.par_iter().flat_map_iter(column).collect());
        let small = Normal::new(&DMatrix::from_vec(here.len(), directions, columns), &here);
        let chain = DMatrix::from_vec(values.len(), directions, chain);
        Some(Normal {
            curvature: &chain * small.curvature * chain.transpose(),
            gradient: chain * small.gradient,
        })
    }
}

/// Beyond this many standard deviations a mismatch costs in proportion and not in square, so that a stray device
/// pulls no harder than any other. A cost that levelled off would have many minima.
const STRAY: f64 = 1.5;

fn strayness(z: f64) -> f64 {
    (z / STRAY).hypot(1.0)
}

impl Problem for Objective<'_> {
    fn cost(&self, values: &[f64]) -> f64 {
        let mismatch: f64 = self.mismatches(values).map(|(z, _)| 2.0 * z * z / (strayness(z) + 1.0)).sum();
        let card = self.card_at(values);
        let ties: f64 = self.ties.iter().map(|tie| tie(&card).powi(2)).sum();
        self.costs(values)
            .map_or(f64::INFINITY, |costs| costs.iter().sum::<f64>() + self.stiffness() * mismatch + ties)
    }

    fn linearize(&self, values: &[f64]) -> Normal {
        let mut total = Normal::zeros(values.len());
        let Ok(process) = Process::new(&self.card_at(values)) else { return total };
        let move_one = |(column, &index): (usize, &usize)| {
            let step = self.unknowns[column].step(values[column]);
            let mut card = process.card.clone();
            card.set_index(index, parameter_at(index, values[column] + step).0);
            let outside = !Card::SPECS[index].group.acts_through_local();
            let is_in_series = Card::SPECS[index].prior.is_some_and(|prior| prior.stage == Stage::Series);
            Moved { process: outside.then(|| Process::new(&card).ok()).flatten(), card, step, is_in_series }
        };
        let moved: Vec<Moved> = self.parameters.par_iter().enumerate().map(move_one).collect();
        // Summed in order, so that the number of threads cannot change the result.
        for targets in self.targets.chunks(64) {
            let parts: Vec<_> =
                targets.par_iter().map(|t| self.normal_of(t, &process, &moved, values)).collect();
            parts.into_iter().flatten().for_each(|part| total += part);
        }
        for tie in self.ties {
            let here = tie(&process.card);
            let slope = |_, column: usize| moved.get(column).map_or(0.0, |m| (tie(&m.card) - here) / m.step);
            total += Normal::new(&DMatrix::from_fn(1, values.len(), slope), &[here]);
        }
        for (offset, (z, slope)) in self.mismatches(values).enumerate() {
            let (column, weight) = (self.parameters.len() + offset, self.stiffness() / strayness(z));
            total.curvature[(column, column)] += weight * slope * slope;
            total.gradient[column] += weight * slope * z;
        }
        total
    }
}

fn residuals(target: &Target, process: &Process, local: &Local) -> Vec<f64> {
    target.residuals(&Device::from_local(process, &target.instance, local, target.kelvin), process)
}
