//! Which leakage currents a card gets. Each is tried in turn, and stays only if the data show it: a card pays for every
//! one in each iteration of every simulation.

use super::extraction::Extraction;
use super::plan::Free;
use super::predict;
use super::solver::Effort;
use super::target::{Region, Target};
use crate::data::{Curve, Kind, Point, Quantity, Specimen, Swept};
use crate::model::params::{Param, Params, Stage};
use crate::model::{Card, Device, Process};

const EFFORT: Effort = Effort { iterations: 40, tolerance: 2e-3 };
/// An effect must account for this many readings.
const LEAST_READINGS: usize = 4;
/// Seen in the drain current alone, impact ionisation must lower the cost of the whole fit to this share.
const WORTHWHILE: f64 = 0.9;

/// One leakage current.
#[derive(Clone, Copy)]
pub struct Mechanism {
    pub name: &'static str,
    pub switch: Param,
    /// The others that it depends on, led by the one that sets its steepness.
    shapes: &'static [Param],
}

const IONISATION: Mechanism = Mechanism {
    name: "impact ionisation",
    switch: Param::aii,
    shapes: &[Param::bii, Param::kii, Param::cii, Param::dii, Param::vii],
};

/// Where two can explain the same readings, the more common one comes first.
pub const MECHANISMS: [Mechanism; 6] = [
    Mechanism { name: "tunnelling to the channel", switch: Param::jgc, shapes: &[Param::vtun, Param::kgc] },
    Mechanism { name: "tunnelling through the overlaps", switch: Param::jgov, shapes: &[Param::vtun] },
    IONISATION,
    Mechanism { name: "GIDL", switch: Param::jgidl, shapes: &[Param::vgidl, Param::vfbgidl, Param::kgidl] },
    Mechanism { name: "tunnelling in accumulation", switch: Param::jgb, shapes: &[Param::vtun] },
    Mechanism {
        name: "tunnelling from the valence band",
        switch: Param::jgv,
        shapes: &[Param::vgv, Param::vtun],
    },
];

impl Mechanism {
    pub fn is_on(self, card: &Card) -> bool {
        card.value(self.switch.into()) > 0.0
    }

    /// Whether it is one of the effect's parameters, or a term of one.
    fn owns(self, free: &Free) -> bool {
        let index = Card::SPECS[free.index].term.map_or(free.index, |term| term.of);
        self.shapes.iter().chain([&self.switch]).any(|&id| index == id.into())
    }

    fn switched_off(self, card: &Card) -> Card {
        let mut card = card.clone();
        card.set(self.switch, 0.0);
        card
    }

    /// Whether enough readings owe much to it.
    fn is_shown(self, card: &Card, targets: &[Target]) -> bool {
        let without = self.switched_off(card);
        targets.iter().map(|target| target.explained(card, &without)).sum::<usize>() >= LEAST_READINGS
    }
}

impl Extraction<'_> {
    /// Finds the effects that the gate, bulk and off-state currents show, and fits them around the channel as it is.
    pub(super) fn find_leakage(&mut self) {
        let has =
            |quantity: Quantity| self.dataset.specimens.iter().any(|s| s.quantities().contains(&quantity));
        let (has_gate, has_bulk) = (has(Quantity::GateCurrent), has(Quantity::BulkCurrent));
        let (before, targets) = (self.clone(), self.leakage_targets());
        // In the drain current alone, the overlap's tunnelling cannot be told from GIDL.
        let can_show = |effect: &Mechanism| match effect.switch {
            Param::jgidl => true,
            Param::aii => has_bulk,
            _ => has_gate,
        };
        let mut found: Vec<Mechanism> = MECHANISMS.into_iter().filter(can_show).collect();
        found.retain(|&effect| self.adopt(effect, &targets));
        self.refit_leakage();

        // An early effect may have stood in for a later one.
        let count = found.len();
        found.retain(|effect| effect.is_shown(&self.card, &targets));
        if found.len() < count {
            let fitted = std::mem::replace(self, before).card;
            for effect in found {
                for Free { index, .. } in self.wake(effect) {
                    self.card.set_index(index, fitted.value(index));
                }
            }
            self.refit_leakage();
        }
    }

    /// For after the channel has moved.
    pub(super) fn refit_leakage(&mut self) {
        let free: Vec<Free> = self.free.iter().filter(|free| free.stage == Stage::Leakage).copied().collect();
        if !free.is_empty() {
            self.fit_card_alone(&free, self.leakage_targets(), EFFORT);
        }
    }

    /// Without bulk currents, takes impact ionisation from the upturn of the output curves. `fit` fits the whole channel
    /// and returns its cost, which has been `cost` so far.
    pub(super) fn find_ionisation(&mut self, cost: f64, fit: impl Fn(&mut Self) -> f64) {
        let mut transistors = self.dataset.of_kind(Kind::Transistor).filter(|specimen| !specimen.is_suspect);
        let is_open = self.dormant.iter().any(|free| free.index == Param::aii.into());
        if !is_open || !transistors.any(|s| s.main_curves().any(|curve| turns_up(s, curve))) {
            return;
        }
        let mut trial = self.clone();
        trial.wake(IONISATION);
        trial
            .free
            .iter_mut()
            .filter(|free| IONISATION.owns(free))
            .for_each(|free| free.stage = Stage::Saturation);
        if !IONISATION.is_on(&self.card) {
            // The channel has been bent to follow the upturn, so the start is a small one that does no harm.
            const FIRST_SHARE: f64 = 0.005;
            let vds = self.dataset.specimens.iter().flat_map(Specimen::biases).map(|bias| bias.vd - bias.vs);
            let highest = vds.fold(0.0, f64::max);
            trial.start_at(Param::aii, FIRST_SHARE * (trial.card.bii / highest).exp() / highest);
        }
        if fit(&mut trial) < WORTHWHILE * cost
            && self.dataset.specimens.iter().all(|s| stays_quiet(&trial.card, s))
        {
            *self = trial;
        }
    }

    /// Runs a fit of the channel with those currents off that these targets barely see, which saves their time.
    pub(super) fn without_idle_leakage<T>(
        &mut self,
        targets: &[Target],
        fit: impl FnOnce(&mut Self) -> T,
    ) -> T {
        /// The share of the cost by which such a current may change it.
        const UNSEEN: f64 = 5e-3;
        let cost = |this: &Self| this.costs(targets).map_or(f64::NAN, |costs| costs.iter().sum());
        let (card, whole, mut idle) = (self.card.clone(), cost(self), Vec::new());
        for effect in MECHANISMS.into_iter().filter(|effect| effect.is_on(&card)) {
            let (switch, value) = (effect.switch, card.value(effect.switch.into()));
            let is_fitted_too =
                self.free.iter().any(|free| effect.owns(free) && free.stage != Stage::Leakage);
            self.card.set(switch, 0.0);
            if !is_fitted_too && (cost(self) - whole).abs() < UNSEEN * whole {
                idle.push((switch, value));
            } else {
                self.card.set(switch, value);
            }
        }
        let result = fit(self);
        idle.into_iter().for_each(|(switch, value)| self.card.set(switch, value));
        result
    }

    fn leakage_targets(&self) -> Vec<Target> {
        /// The weight of a device that has no others to differ from.
        const ALONE: f64 = 3.0;
        let mut targets = self.targets(Region::Leakage, |specimen| specimen.kind == Kind::Transistor);
        if let [only] = &mut targets[..] {
            only.weight = ALONE;
        }
        targets
    }

    /// Frees the effect's parameters that were not yet, and returns them. Those that the card lacks get typical values.
    fn wake(&mut self, effect: Mechanism) -> Vec<Free> {
        let woken: Vec<Free> = self.dormant.extract_if(.., |free| effect.owns(free)).collect();
        for free in &woken {
            if !self.card.is_given(free.index) {
                self.card.set_index(free.index, free.unknown.start);
            }
        }
        self.free.extend(&woken);
        woken
    }

    /// Gives a free parameter a value, and centres its prior there.
    fn start_at(&mut self, id: Param, value: f64) {
        if let Some(Free { unknown, .. }) = self.free.iter_mut().find(|free| free.index == id.into()) {
            unknown.expected = value.clamp(unknown.low, unknown.high);
            self.card.set(id, unknown.expected);
        }
    }

    /// Fits one more effect, and keeps it if the readings show it.
    fn adopt(&mut self, effect: Mechanism, targets: &[Target]) -> bool {
        let mut trial = self.clone();
        let woken = trial.wake(effect);
        if !effect.is_on(&self.card) && !trial.scan(effect, &woken, targets) {
            return false;
        }
        trial.fit_card_alone(&woken, targets.to_vec(), EFFORT);
        let is_shown = effect.is_shown(&trial.card, targets);
        if is_shown {
            *self = trial;
        }
        is_shown
    }

    /// A leakage can have any magnitude, and a fit only finds it from within a decade or two. Returns whether some
    /// value is better than none.
    fn scan(&mut self, effect: Mechanism, woken: &[Free], targets: &[Target]) -> bool {
        let unknown_of =
            |id: Param| woken.iter().find(|free| free.index == id.into()).map(|free| free.unknown);
        let Some(switch) = unknown_of(effect.switch) else { return false };
        let (steepness, usual) = (effect.shapes[0], self.card.value(effect.shapes[0].into()));
        let steepnesses = match unknown_of(steepness) {
            Some(unknown) => {
                [1.0, 0.6, 1.6].map(|times| (times * usual).clamp(unknown.low, unknown.high)).into()
            }
            None => vec![usual],
        };
        // A start card may have widened the bounds down to 0.
        let least = Card::spec(effect.switch).prior.map_or(switch.high, |prior| prior.low);
        let mut cost_at = |size: f64, steep: f64| {
            self.card.set(effect.switch, size);
            self.card.set(steepness, steep);
            self.costs(targets).map_or(f64::INFINITY, |costs| costs.iter().sum())
        };
        // It has to be worth a parameter.
        let mut best = (cost_at(0.0, usual) - 1.0, None);
        for steep in steepnesses {
            let sizes = std::iter::successors(Some(least), |size| Some(4.0 * size));
            for size in sizes.take_while(|&size| size <= switch.high) {
                let cost = cost_at(size, steep);
                if cost < best.0 {
                    best = (cost, Some((size, steep)));
                }
            }
        }
        let Some((size, steep)) = best.1 else { return false };
        self.card.set(steepness, steep);
        self.start_at(effect.switch, size);
        true
    }
}

/// Whether the card's substrate current stays near or below the floor, if that is where the measured one stays.
fn stays_quiet(card: &Card, specimen: &Specimen) -> bool {
    const BULK: Quantity = Quantity::BulkCurrent;
    let Ok(process) = Process::new(card) else { return false };
    let Ok(device) = Device::new(&process, &specimen.size.instance(), specimen.kelvin()) else {
        return false;
    };
    let quiet = specimen.quiet_curves.iter().filter(|curve| curve.quantity == BULK);
    let mut biases = quiet.flat_map(|curve| &curve.points).map(|point| point.bias);
    biases.all(|bias| predict::value(&device, &process, BULK, bias).abs() < 3.0 * specimen.floor_of(BULK))
}

/// Whether an output curve ends steeper, in ln Id, than it was before. A channel alone only ever flattens.
fn turns_up(specimen: &Specimen, curve: &Curve) -> bool {
    /// Below this Vds, carriers lack the energy to make enough pairs for the drain current to show.
    const LEAST_VDS: f64 = 1.5;
    const STRETCHES: usize = 8;
    let points: Vec<&Point> = curve.points.iter().filter(|point| point.counted).collect();
    let ends: Vec<&Point> =
        points.iter().rev().step_by(points.len().div_ceil(STRETCHES).max(1)).copied().collect();
    let vds = |point: &Point| Swept::Drain.voltage(point.bias);
    if curve.swept != Swept::Drain || ends.len() < 3 || vds(ends[0]) < LEAST_VDS {
        return false;
    }
    let slope = |pair: &[&Point]| (pair[0].value / pair[1].value).ln() / (vds(pair[0]) - vds(pair[1]));
    let flattest = ends[1..].windows(2).map(slope).fold(f64::INFINITY, f64::min);
    let scatter = specimen.jitter.hypot(specimen.noise / ends[0].value) / (vds(ends[0]) - vds(ends[1]));
    slope(&ends[..2]) > flattest + 0.05 * flattest.abs() + 6.0 * scatter
}
