//! The order of an extraction: physical stages, each on the data that show its parameters best, then all together.

use super::extraction::{Certainty, Extraction};
use super::guess;
use super::monotonic::Constraints;
use super::plan::Free;
use super::solver::{Effort, Status};
use super::target::{Region, Target};
use crate::data::{Kind, Specimen};
use crate::model::Card;
use crate::model::params::{Param, Params, Stage};
use anyhow::Result;
use indicatif::ProgressBar;
use rayon::prelude::*;

const ROUGH: Effort = Effort { iterations: 20, tolerance: 1e-2 };
const FINE: Effort = Effort { iterations: 60, tolerance: 5e-4 };
const TOUCH_UP: Effort = Effort { iterations: 8, tolerance: 2e-3 };
/// Enough to compare two starts, or the settings of a switch.
const TRIAL: Effort = Effort { iterations: 30, tolerance: 4e-3 };
const MONOTONIC_ROUNDS: usize = 16;
/// The steps that [`Extraction::run`] shows.
pub const STEPS: usize = 10;

impl Extraction<'_> {
    /// Returns whether the card ended up monotonic.
    pub fn run(&mut self, constraints: &mut Constraints, progress: &ProgressBar) -> Result<bool> {
        use Stage::*;
        let polarity = self.dataset.polarity_name();
        let step = |name: &str| {
            progress.set_message(format!("{polarity}: {name}"));
            progress.inc(1);
        };
        let tnom = self.nominal;
        let nominal = |s: &Specimen| s.kind == Kind::Transistor && (s.celsius - tnom).abs() < 15.0;
        let has_two_ports = self.dataset.has(Kind::TwoPort);
        let mut joint = vec![Electrostatics, Mobility, Saturation, Charges, Temperature, Series, Radio];
        let has_ends = self.dataset.specimens.iter().any(Specimen::shows_ends);
        joint.extend(has_ends.then_some(Junctions));
        let is_joint = |s: &Specimen| s.kind != Kind::Spectrum && (s.kind != Kind::Junction || has_ends);
        let everything = |this: &Self| this.targets(Region::Everything, is_joint);

        let knee = self.hold_knee();
        step("junctions");
        self.stage(&[Junctions], self.targets(Region::Currents, |s| s.kind == Kind::Junction), FINE);
        step("oxide and overlap");
        self.stage(
            &[Electrostatics, Charges],
            self.targets(Region::Currents, |s| s.kind == Kind::Gate),
            ROUGH,
        );
        step("threshold and mobility");
        self.stage(&[Electrostatics, Mobility], self.targets(Region::Linear, nominal), ROUGH);
        step("saturation");
        self.stage(&[Electrostatics, Mobility, Saturation], self.targets(Region::Currents, nominal), ROUGH);
        step("temperature");
        self.stage(&[Temperature], self.targets(Region::Currents, |s| s.kind == Kind::Transistor), ROUGH);
        step("leakage");
        self.find_leakage();
        step("S-parameters");
        if has_two_ports {
            self.fit_two_ports(&joint, is_joint);
        }
        step("all together");
        self.without_idle_leakage(&everything(self), |this| this.stage(&joint, everything(this), ROUGH));
        self.weigh_by_errors();
        self.extend_size_laws();
        self.refit_leakage();
        let together = |this: &mut Self| this.stage(&joint, everything(this), FINE);
        let cost = self.without_idle_leakage(&everything(self), together);
        let cost = self.release_knee(knee, cost, together);
        self.find_ionisation(cost, together);
        step("monotonic everywhere");
        let is_monotonic = self.without_idle_leakage(&everything(self), |this| {
            this.make_monotonic(constraints, &joint, everything(this))
        })?;
        self.refit_leakage();
        step("noise");
        self.fit_noise();
        Ok(is_monotonic)
    }

    /// Switches the rounded knee off where series resistances are to be found. It would stand in for a part of them, and
    /// the gate resistance would then take up their loss.
    fn hold_knee(&mut self) -> Vec<Free> {
        if self.free_one(Param::kknee).is_none() || !self.free.iter().any(|free| free.stage == Stage::Series)
        {
            return Vec::new();
        }
        self.card.set(Param::kknee, 0.0);
        let knee = [Param::kknee, Param::nknee, Param::sknee].map(usize::from);
        let parameter = |free: &Free| Card::SPECS[free.index].term.map_or(free.index, |term| term.of);
        self.free.extract_if(.., |free| knee.contains(&parameter(free))).collect()
    }

    /// Fits the knee with the series resistances as they are, and keeps it if that lowers `cost`. Returns the cost.
    fn release_knee(&mut self, knee: Vec<Free>, cost: f64, fit: impl Fn(&mut Self) -> f64) -> f64 {
        let Some(onset) = knee.iter().find(|free| free.index == Param::kknee.into()) else { return cost };
        let mut trial = self.clone();
        trial.card.set(Param::kknee, onset.unknown.expected);
        trial.free.retain(|free| free.stage != Stage::Series);
        trial.free.extend(&knee);
        let with_knee = fit(&mut trial);
        if with_knee < cost {
            *self = trial;
        } else {
            self.certainties.push(Certainty { index: onset.index, sigma: f64::NAN, status: Status::AtBound });
        }
        with_knee.min(cost)
    }

    /// Brings the S-parameters in, and chooses the kind of channel.
    fn fit_two_ports(&mut self, joint: &[Stage], is_joint: impl Fn(&Specimen) -> bool + Sync) {
        use Stage::*;
        let together =
            |trial: &mut Self| trial.stage(joint, trial.targets(Region::Everything, &is_joint), TRIAL);
        if self.free_one(Param::nqsmod).is_some() {
            self.card.set(Param::nqsmod, 1.0);
        }
        // Series resistance and an early shortening of the channel both round the knee of the output curves, and
        // each has a minimum of its own.
        let mut softer = self.clone();
        for Free { index, stage, unknown } in softer.free.clone() {
            if stage == Series || index == Param::kclm.into() {
                softer.card.set_index(index, (0.4 * unknown.expected).max(unknown.low));
            }
        }
        let from = |mut start: Self| {
            start.stage(
                &[Electrostatics, Mobility, Saturation],
                start.targets(Region::Currents, is_transistor),
                ROUGH,
            );
            let of_charges = start.targets(Region::Everything, |s| is_joint(s) && !is_transistor(s));
            start.stage(&[Charges, Junctions, Radio], of_charges, ROUGH);
            (together(&mut start), start)
        };
        let (first, second) = rayon::join(|| from(self.clone()), || from(softer));
        *self = if second.0 < first.0 { second.1 } else { first.1 };
        self.choose(Param::nqsmod, together);
    }

    /// Last and on its own: noise is measured too roughly to have a say in the rest.
    fn fit_noise(&mut self) {
        if self.card.is_distributed() {
            self.hold(Param::ignmod);
        }
        if let Some(position) = self.free_one(Param::kf)
            && let Some(kf) = guess::flicker(self.dataset, &self.card)
        {
            let spread = &mut self.free[position].unknown.spread;
            *spread = spread.max(10.0 * kf);
            self.card.set(Param::kf, kf);
        }
        let mut targets = self.targets(Region::Noise, |specimen| !specimen.responses.is_empty());
        for target in &mut targets {
            (target.site, target.weight) = (None, target.weight / self.trust);
        }
        self.choose(Param::ignmod, |trial| trial.stage(&[Stage::Noise], targets.clone(), FINE));
    }

    /// Its position among the free parameters.
    fn free_one(&self, id: Param) -> Option<usize> {
        self.free.iter().position(|free| free.index == id.into())
    }

    /// Takes a parameter out of the fit.
    fn hold(&mut self, id: Param) -> Option<Free> {
        Some(self.free.remove(self.free_one(id)?))
    }

    /// Runs `fit`, which returns its cost, with each setting of a free switch. Of those that are about as good as
    /// the best, the lowest is kept, since it simulates fastest.
    fn choose(&mut self, switch: Param, fit: impl Fn(&mut Self) -> f64 + Sync) {
        let Some(Free { index, unknown, .. }) = self.hold(switch) else {
            fit(self);
            return;
        };
        let trial = |setting: u8| {
            let mut trial = self.clone();
            trial.card.set(switch, f64::from(setting));
            (fit(&mut trial), trial)
        };
        let mut trials: Vec<_> =
            (unknown.low as u8..=unknown.high as u8).into_par_iter().map(trial).collect();
        let least = trials.iter().map(|trial| trial.0).fold(f64::INFINITY, f64::min);
        trials.retain(|trial| trial.0 <= 1.02 * least + 0.5 || least.is_infinite());
        let status = if trials.len() == 1 { Status::Determined } else { Status::Undetermined };
        *self = trials.swap_remove(0).1;
        self.certainties.push(Certainty { index, sigma: f64::NAN, status });
    }

    /// Gives up if the data themselves are far from monotonic: a card that follows them is then of more use.
    fn make_monotonic(
        &mut self,
        constraints: &mut Constraints,
        stages: &[Stage],
        measured: Vec<Target>,
    ) -> Result<bool> {
        let total = |this: &Self| this.costs(&measured).map_or(f64::INFINITY, |costs| costs.iter().sum());
        let unconstrained = (self.card.clone(), self.certainties.clone());
        let affordable = 1.7 * total(self) + 9.0 * self.trust.powi(2) * measured.len() as f64;
        for _ in 0..MONOTONIC_ROUNDS {
            if constraints.tighten(&self.card)? > 0.25 {
                return Ok(true);
            }
            self.stage(stages, measured.iter().cloned().chain(constraints.targets()).collect(), TOUCH_UP);
            if total(self) > affordable {
                (self.card, self.certainties) = unconstrained;
                break;
            }
        }
        Ok(constraints.tighten(&self.card)? >= 0.0)
    }
}

fn is_transistor(specimen: &Specimen) -> bool {
    specimen.kind == Kind::Transistor
}
