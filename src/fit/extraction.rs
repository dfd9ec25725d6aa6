//! A fit in progress: its card, the weight and mismatch of each device, and the fit of one stage.

use super::objective::{Mismatch, Objective};
use super::plan::{Free, parameter_at};
use super::solver::{self, Effort, Status, Unknown};
use super::target::{Region, Target, UNIT_ERROR};
use super::ties;
use crate::data::{Dataset, Kind, Specimen, median, midpoint};
use crate::model::Card;
use crate::model::params::{InstanceParam, Param, Params, Stage};

/// How much further than by mismatch alone a finger well below a micrometre strays from the size laws.
const NARROW_STRAY: f64 = 2.0;
/// The weight of C-V curves beside S-parameters. At their own, the resistances would be bent to serve the charges.
const BESIDE_TWO_PORTS: f64 = 0.2;
/// How far devices of one size may differ until the fit has seen by how much they do: layout and die count beside chance.
const AMONG_LIKE: Mismatch = [0.05, 0.1];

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
    /// Those of `ltop` and `wtop` that stand at the largest measured size, and may go further.
    pub(super) tops: Vec<Param>,
    pub(super) dataset: &'a Dataset,
    /// The temperature with the most devices.
    pub(super) nominal: f64,
    pub(super) free: Vec<Free>,
    /// The parameters of the leakage currents that the data have not shown.
    pub(super) dormant: Vec<Free>,
    /// How much all data weigh against the priors: little where the model can follow them only roughly.
    pub(super) trust: f64,
    /// For each specimen.
    weights: Vec<f64>,
    sites: Vec<Option<usize>>,
    /// For each site.
    mismatch: Vec<Mismatch>,
    scatter: Vec<Mismatch>,
    /// How far it lies from the centre of the devices of its size. This part of its mismatch costs nothing.
    departures: Vec<Mismatch>,
    /// The sites of each size that has several, with their scatter by chance alone, until their departures are known.
    alike: Vec<(Vec<usize>, Mismatch)>,
}

impl<'a> Extraction<'a> {
    pub fn new(dataset: &'a Dataset, card: Card, free: Vec<Free>, nominal: f64) -> Self {
        let specimens = &dataset.specimens;
        let (dormant, free) = free.into_iter().partition(|free| free.stage == Stage::Leakage);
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
                BESIDE_TWO_PORTS
            } else {
                1.0
            };
            // Like transistors together weigh more than one, as their own oddities average out. They weigh less than
            // their number, as the model's error is the same in all.
            let crowd = (twins.count() as f64).sqrt();
            away * small * shared / if specimen.kind == Kind::Transistor { crowd.sqrt() } else { crowd }
        };
        // Pelgrom's law with usual coefficients, and a floor for the drift across a wafer. Narrow fingers also
        // stray from any smooth law, and must not tilt it for the wide ones.
        let scatter = |s: &&Specimen| {
            let narrowness = 1.0 + NARROW_STRAY / (1.0 + (s.size.finger() / 1e-6).powf(1.5));
            // The charge of a gate need not rise at quite the threshold of its current.
            let drift = if s.kind == Kind::Gate { 6e-3 } else { 2e-3 };
            let laws = [(1.3e6 * card.tox, drift), (0.012, 0.008)];
            laws.map(|(a, floor)| (narrowness * a / area(s).sqrt()).hypot(floor))
        };
        let mut spreads: Vec<Mismatch> = devices.iter().map(scatter).collect();
        let positions: Vec<usize> =
            (0..devices.len()).filter(|&i| devices[i].kind == Kind::Transistor).collect();
        let sizes = positions.chunk_by(|&a, &b| devices[a].size == devices[b].size);
        let alike: Vec<_> =
            sizes.filter(|sites| sites.len() > 1).map(|sites| (sites.to_vec(), spreads[sites[0]])).collect();
        for &site in alike.iter().flat_map(|(sites, _)| sites) {
            spreads[site] = [0, 1].map(|part| spreads[site][part].max(AMONG_LIKE[part]));
        }
        Self {
            departures: vec![[0.0; 2]; devices.len()],
            alike,
            weights: specimens.iter().map(weight).collect(),
            sites: specimens
                .iter()
                .map(|s| devices.iter().position(|device| same_device(device, twin(s).unwrap_or(s))))
                .collect(),
            mismatch: vec![[0.0; 2]; devices.len()],
            scatter: spreads,
            certainties: Vec::new(),
            outliers: Vec::new(),
            tops: Vec::new(),
            dataset,
            nominal,
            trust: if several { 0.3 } else { 1.0 },
            card,
            free,
            dormant,
        }
    }

    /// The sum of squared residuals of each target, with its mismatch.
    pub(super) fn costs(&self, targets: &[Target]) -> Option<Vec<f64>> {
        let (card, scatter, trust) = (&self.card, &self.scatter, self.trust);
        let objective =
            Objective { card, parameters: &[], scatter, unknowns: &[], targets, ties: &[], trust };
        objective.costs(self.mismatch.as_flattened())
    }

    pub(super) fn targets(&self, region: Region, include: impl Fn(&Specimen) -> bool) -> Vec<Target> {
        let chosen = self
            .dataset
            .specimens
            .iter()
            .enumerate()
            .filter(|(_, specimen)| include(specimen) && !specimen.is_suspect);
        let target = |(index, specimen): (usize, &Specimen)| {
            let mut target = Target::new(specimen, region);
            // How well the channel follows its own data says nothing of the leakage.
            if region != Region::Leakage {
                (target.site, target.weight) = (self.sites[index], self.trust * self.weights[index]);
            }
            if let Some([threshold, gain]) = self.sites[index].map(|site| self.departures[site]) {
                target.instance.set(InstanceParam::delvto, threshold);
                target.instance.set(InstanceParam::factuo, gain.exp());
            }
            target
        };
        chosen.map(target).collect()
    }

    /// Fits the parameters of `stages`, and the mismatch of every site, starting where they are. Returns the cost.
    pub(super) fn stage(&mut self, stages: &[Stage], targets: Vec<Target>, effort: Effort) -> f64 {
        let is_wanted = |free: &&Free| stages.contains(&free.stage) && !Card::SPECS[free.index].integer;
        let free: Vec<Free> = self.free.iter().filter(is_wanted).copied().collect();
        self.fit(&free, targets, effort)
    }

    /// Fits these parameters as if no device had any mismatch, which stays as it is.
    pub(super) fn fit_card_alone(&mut self, free: &[Free], targets: Vec<Target>, effort: Effort) {
        let kept = (std::mem::take(&mut self.mismatch), std::mem::take(&mut self.scatter));
        self.fit(free, targets, effort);
        (self.mismatch, self.scatter) = kept;
    }

    fn fit(&mut self, free: &[Free], targets: Vec<Target>, effort: Effort) -> f64 {
        if free.is_empty() || targets.is_empty() {
            return self.costs(&targets).map_or(f64::INFINITY, |costs| costs.iter().sum());
        }
        let parameters: Vec<usize> = free.iter().map(|free| free.index).collect();
        let of_card = free.iter().map(|free| free.unknown_from(self.card.value(free.index)));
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
        let solution = solver::solve(&objective, &unknowns, effort);
        self.card = objective.card_at(&solution.values);
        self.mismatch = solution.values[parameters.len()..].as_chunks().0.to_vec();
        self.certainties.retain(|known| !parameters.contains(&known.index));
        let certainty = |(i, &index): (usize, &usize)| Certainty {
            index,
            sigma: solution.sigmas[i] * parameter_at(index, solution.values[i]).1,
            status: solution.status[i],
        };
        self.certainties.extend(parameters.iter().enumerate().map(certainty));
        solution.cost
    }

    /// Leaves the devices of one size with the mismatch of their median, so that the card is drawn to that, and is not
    /// bent to make them look more alike than they are.
    fn centre_like_devices(&mut self) {
        for (sites, by_chance) in std::mem::take(&mut self.alike) {
            let centre = [0, 1]
                .map(|part| midpoint(sites.iter().map(|&site| self.mismatch[site][part])).unwrap_or(0.0));
            for site in sites {
                self.departures[site] = [0, 1].map(|part| self.mismatch[site][part] - centre[part]);
                (self.mismatch[site], self.scatter[site]) = (centre, by_chance);
            }
        }
    }

    /// Lets the size laws run on to twice the largest measured size, if the devices lie on them. Where the devices
    /// scatter, the slope at the end of the data is chance, and the laws stop there.
    pub(super) fn extend_size_laws(&mut self) {
        /// The RMS departure of the thresholds, in volts, at which the laws run half as far.
        const ON_THE_LAW: f64 = 3e-3;
        let departures = self.mismatch.iter().zip(&self.departures).map(|(own, among)| own[0] + among[0]);
        let variance = departures.map(|volts| volts * volts).sum::<f64>() / self.mismatch.len().max(1) as f64;
        let tenths = (10.0 / (1.0 + variance / (ON_THE_LAW * ON_THE_LAW))).floor();
        for &id in &self.tops {
            let top = self.card.value(id.into()) * (1.0 + tenths / 10.0);
            self.card.set(id, top.min(Card::spec(id).max));
        }
    }

    /// Sets the trust. A structure that fits far worse than the others of its kind, even with its own mismatch, is probably faulty.
    pub(super) fn weigh_by_errors(&mut self) {
        /// Nothing is an outlier below this error, in the units of `target.rs`.
        const TOLERABLE: f64 = 25.0;
        /// The typical error of a device at which the data have their plain weight.
        const TRUSTED_ERROR: f64 = 0.025;
        self.centre_like_devices();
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
        let [of_currents, of_two_ports] = [Kind::Transistor, Kind::TwoPort]
            .map(|kind| typical(kind).map(|error| (TRUSTED_ERROR / (error * UNIT_ERROR)).min(4.0)));
        // S-parameters that the model cannot follow, as with leads left in, must not spoil the currents.
        let trust = of_currents.into_iter().chain(of_two_ports.map(|trust| trust.max(0.4))).reduce(f64::min);
        self.trust = trust.map_or(self.trust, |trust| trust.max(0.1));
        for (index, _) in sound.clone().filter(|(_, s)| s.kind == Kind::TwoPort) {
            self.weights[index] *= of_two_ports.map_or(1.0, |own| (own / self.trust).min(1.0).powi(2));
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
