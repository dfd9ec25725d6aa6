//! The extraction: physical stages, each on the data that show its parameters best, then all together.

use super::guess;
use super::monotonic::Constraints;
use super::objective::{Mismatch, Objective};
use super::plan::Free;
use super::solver::{self, Effort, Status, Unknown};
use super::target::{Region, Target, UNIT_ERROR};
use super::ties;
use crate::data::{Dataset, Kind, Specimen, median};
use crate::model::Card;
use crate::model::params::{Param, Params, Stage};
use anyhow::Result;
use indicatif::ProgressBar;
use rayon::prelude::*;

const ROUGH: Effort = Effort { iterations: 20, tolerance: 1e-2 };
const FINE: Effort = Effort { iterations: 60, tolerance: 5e-4 };
/// Enough to compare the settings of a switch.
const TRIAL: Effort = Effort { iterations: 30, tolerance: 4e-3 };
const TOUCH_UP: Effort = Effort { iterations: 8, tolerance: 2e-3 };
/// How much further than by mismatch alone a finger well below a micrometre strays from the size laws.
const NARROW_STRAY: f64 = 2.0;
/// The weight of C-V curves beside S-parameters. At their own, the resistances would be bent to serve the charges.
const BESIDE_TWO_PORTS: f64 = 0.2;
const MONOTONIC_ROUNDS: usize = 16;
/// The steps that [`Extraction::run`] shows.
pub const STEPS: usize = 9;

/// A fitted value's standard deviation, and how far the data settle it.
#[derive(Clone, Copy, Debug)]
pub struct Certainty {
    pub index: usize,
    /// NaN for a switch.
    pub sigma: f64,
    pub status: Status,
}

/// A fit in progress. The card has the signs of an NMOS throughout.
#[derive(Clone)]
pub struct Extraction<'a> {
    pub card: Card,
    pub certainties: Vec<Certainty>,
    /// The specimens that were weighted down because they disagree with the rest.
    pub outliers: Vec<&'a Specimen>,
    dataset: &'a Dataset,
    /// The temperature with the most devices.
    nominal: f64,
    free: Vec<Free>,
    /// How much all data weigh against the priors: little where the model can follow them only roughly.
    trust: f64,
    /// For each specimen.
    weights: Vec<f64>,
    sites: Vec<Option<usize>>,
    /// For each site.
    mismatch: Vec<Mismatch>,
    scatter: Vec<Mismatch>,
}

impl<'a> Extraction<'a> {
    pub fn new(dataset: &'a Dataset, card: Card, free: Vec<Free>, nominal: f64) -> Self {
        let specimens = &dataset.specimens;
        let same_device = |a: &Specimen, b: &Specimen| (a.kind, a.size, &a.site) == (b.kind, b.size, &b.site);
        let transistors = dataset.of_kind(Kind::Transistor);
        let several = transistors.clone().any(|a| transistors.clone().any(|b| !same_device(a, b)));
        // S-parameters are taken to be of the very device whose currents are there.
        let twin = |specimen: &Specimen| {
            let place = (specimen.size.without_diffusions(), &specimen.site);
            transistors.clone().find(|s| specimen.shows_ends() && (s.size, &s.site) == place)
        };
        let has_mismatch = |specimen: &Specimen| match specimen.kind {
            Kind::Transistor => several && !specimen.is_suspect,
            Kind::TwoPort => twin(specimen).is_none() && dataset.has(Kind::Transistor),
            Kind::Gate => twin(specimen).is_none() && dataset.of_kinds(Kind::shows_channel).next().is_some(),
            Kind::Junction | Kind::Spectrum => false,
        };
        let mut devices: Vec<&Specimen> = specimens.iter().filter(|s| has_mismatch(s)).collect();
        devices.dedup_by(|a, b| same_device(a, b));
        let largest = transistors.clone().map(area).fold(0.0, f64::max);
        let weight = |specimen: &Specimen| {
            let twins = dataset
                .of_kind(specimen.kind)
                .filter(|s| (s.size, s.celsius) == (specimen.size, specimen.celsius));
            let away = if specimen.celsius == nominal { 1.0 } else { 0.7 };
            // Small devices differ in the shape of their curves too, not only in threshold and gain.
            let trust = |area: f64| (area / (area + 0.3)).sqrt();
            let small =
                if specimen.kind == Kind::Transistor { trust(area(specimen)) / trust(largest) } else { 1.0 };
            let shared = if specimen.kind == Kind::Gate && dataset.has(Kind::TwoPort) {
                super::bands::knob("CV", BESIDE_TWO_PORTS)
            } else {
                1.0
            };
            away * small * shared / (twins.count() as f64).sqrt()
        };
        // Pelgrom's law with usual coefficients, and a floor for the drift across a wafer. Narrow fingers also
        // stray from any smooth law, and must not tilt it for the wide ones.
        let scatter = |s: &&Specimen| {
            let narrowness = 1.0 + NARROW_STRAY / (1.0 + s.size.finger() / 1e-6);
            // The charge of a gate need not rise at quite the threshold of its current.
            let drift = if s.kind == Kind::Gate { 6e-3 } else { 2e-3 };
            let laws = [(1.3e6 * card.tox, drift), (0.012, 0.008)];
            laws.map(|(a, floor)| (narrowness * a / area(s).sqrt()).hypot(floor))
        };
        Self {
            weights: specimens.iter().map(weight).collect(),
            sites: specimens
                .iter()
                .map(|s| devices.iter().position(|device| same_device(device, twin(s).unwrap_or(s))))
                .collect(),
            mismatch: vec![[0.0; 2]; devices.len()],
            scatter: devices.iter().map(scatter).collect(),
            certainties: Vec::new(),
            outliers: Vec::new(),
            dataset,
            nominal,
            trust: if several { 0.3 } else { 1.0 },
            card,
            free,
        }
    }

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
        step("S-parameters");
        if has_two_ports {
            self.choose(Param::nqsmod, |trial| {
                if trial.card.is_distributed() {
                    trial.hold(Param::knqs);
                }
                let of_charges =
                    trial.targets(Region::Everything, |s| is_joint(s) && s.kind != Kind::Transistor);
                trial.stage(&[Charges, Junctions, Radio], of_charges, ROUGH);
                trial.stage(&joint, everything(trial), TRIAL)
            });
        }
        step("all together");
        self.stage(&joint, everything(self), ROUGH);
        self.weigh_by_errors();
        self.stage(&joint, everything(self), FINE);
        step("monotonic everywhere");
        let is_monotonic = self.make_monotonic(constraints, &joint, everything(self))?;
        step("noise");
        self.fit_noise();
        Ok(is_monotonic)
    }

    /// Last and on its own: noise is measured too roughly to have a say in the rest.
    fn fit_noise(&mut self) {
        if self.card.is_distributed() {
            self.hold(Param::ignmod);
        }
        if let Some(free) = self.free.iter_mut().find(|free| free.index == Param::kf.into())
            && let Some(kf) = guess::flicker(self.dataset, &self.card)
        {
            free.unknown.spread = free.unknown.spread.max(10.0 * kf);
            self.card.set(Param::kf, kf);
        }
        let mut targets = self.targets(Region::Noise, |specimen| !specimen.responses.is_empty());
        targets
            .iter_mut()
            .for_each(|target| (target.site, target.weight) = (None, target.weight / self.trust));
        self.choose(Param::ignmod, |trial| trial.stage(&[Stage::Noise], targets.clone(), FINE));
    }

    /// Takes a parameter out of the fit.
    fn hold(&mut self, id: Param) -> Option<Free> {
        Some(self.free.remove(self.free.iter().position(|free| free.index == id.into())?))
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
        if std::env::var("DEBUG").is_ok() {
            eprintln!("{switch:?} {:?}", trials.iter().map(|t| t.0).collect::<Vec<_>>());
        }
        let least = trials.iter().map(|trial| trial.0).fold(f64::INFINITY, f64::min);
        trials.retain(|trial| trial.0.total_cmp(&(1.02 * least + 0.5)).is_le() || least.is_infinite());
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

    /// The sum of squared residuals of each target, with its mismatch.
    fn costs(&self, targets: &[Target]) -> Option<Vec<f64>> {
        let (card, scatter, trust) = (&self.card, &self.scatter, self.trust);
        let objective =
            Objective { card, parameters: &[], scatter, unknowns: &[], targets, ties: &[], trust };
        objective.costs(self.mismatch.as_flattened())
    }

    fn targets(&self, region: Region, include: impl Fn(&Specimen) -> bool) -> Vec<Target> {
        let chosen = self
            .dataset
            .specimens
            .iter()
            .enumerate()
            .filter(|(_, specimen)| include(specimen) && !specimen.is_suspect);
        let target = |(index, specimen): (usize, &Specimen)| {
            let mut target = Target::new(specimen, region);
            (target.site, target.weight) = (self.sites[index], self.trust * self.weights[index]);
            target
        };
        chosen.map(target).collect()
    }

    /// Fits the parameters of `stages`, and the mismatch of every site, starting where they are. Returns the cost.
    fn stage(&mut self, stages: &[Stage], targets: Vec<Target>, effort: Effort) -> f64 {
        let free: Vec<&Free> = self.free.iter().filter(|free| stages.contains(&free.stage)).collect();
        if free.is_empty() || targets.is_empty() {
            return self.costs(&targets).map_or(f64::INFINITY, |costs| costs.iter().sum());
        }
        let parameters: Vec<usize> = free.iter().map(|free| free.index).collect();
        let of_card = free.iter().map(|free| Unknown { start: self.card.value(free.index), ..free.unknown });
        let of_sites =
            self.mismatch.iter().flatten().map(|&start| Unknown::new(start, -1.0, 1.0).prior(0.0, 0.2));
        let unknowns: Vec<Unknown> = of_card.chain(of_sites).collect();
        let objective = Objective {
            card: &self.card,
            parameters: &parameters,
            scatter: &self.scatter,
            unknowns: &unknowns,
            targets: &targets,
            ties: &ties::among(&parameters),
            trust: self.trust,
        };
        let t0 = std::time::Instant::now();
        let solution = solver::solve(&objective, &unknowns, effort);
        if std::env::var("DEBUG").is_ok() {
            eprintln!("{stages:?} {} {:?}", solution.cost, t0.elapsed());
        }
        self.card = objective.card_at(&solution.values);
        self.mismatch = solution.values[parameters.len()..].as_chunks().0.to_vec();
        self.certainties.retain(|known| !parameters.contains(&known.index));
        let certainty = |(i, &index): (usize, &usize)| Certainty {
            index,
            sigma: solution.sigmas[i],
            status: solution.status[i],
        };
        self.certainties.extend(parameters.iter().enumerate().map(certainty));
        solution.cost
    }

    /// Sets the trust. A structure that fits far worse than the others of its kind, even with its own mismatch, is probably faulty.
    fn weigh_by_errors(&mut self) {
        /// Nothing is an outlier below this error, in the units of `target.rs`.
        const TOLERABLE: f64 = 25.0;
        /// The typical error of a device at which the data have their plain weight.
        const TRUSTED_ERROR: f64 = 0.025;
        let is_judged = |specimen: &Specimen| specimen.kind != Kind::Spectrum && !specimen.is_suspect;
        let mut targets = self.targets(Region::Currents, is_judged);
        let sound = self.dataset.specimens.iter().enumerate().filter(|(_, specimen)| is_judged(specimen));
        targets.iter_mut().for_each(|target| target.weight = 1.0);
        let Some(costs) = self.costs(&targets) else { return };
        let typical = |kind: Kind| {
            median(
                sound.clone().zip(&costs).filter(|((_, s), _)| s.kind == kind).map(|(_, cost)| cost.sqrt()),
            )
        };
        if let Some(typical) =
            typical(Kind::Transistor).into_iter().chain(typical(Kind::TwoPort)).reduce(f64::max)
        {
            self.trust = (TRUSTED_ERROR / (typical * UNIT_ERROR)).clamp(0.1, 4.0);
        }
        for ((index, specimen), cost) in sound.clone().zip(&costs) {
            let peers = sound.clone().zip(&costs).filter(|((_, peer), _)| peer.kind == specimen.kind);
            let limit = median(peers.map(|(_, cost)| 3.0 * cost.sqrt())).unwrap_or(0.0).max(TOLERABLE);
            let excess = cost.sqrt() / limit;
            if excess > 1.0 && specimen.kind != Kind::Junction {
                self.weights[index] /= excess * excess;
                self.outliers.push(specimen);
            }
        }
    }
}

/// In square micrometres.
fn area(specimen: &Specimen) -> f64 {
    1e12 * specimen.size.w * specimen.size.l * specimen.size.m
}
