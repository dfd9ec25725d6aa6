//! Impact ionisation: the channel's hot carriers make pairs at the higher end, and the bulk takes one of each.

use super::branch::{Branch, Depends, Spectrum};
use super::leak::{Leak, NO_VOLTAGE};
use super::node::Node::*;
use super::part::{At, Carried, Controls, Density, Part, Reported, Site, reported};
use crate::math::Real;
use crate::model::bias::DRAIN;
use crate::model::constants::ELEMENTARY_CHARGE;

/// The width over which the voltage that heats the carriers is floored at 0.
const ONSET: f64 = 0.1;

#[derive(Clone, Copy, Debug, Default)]
pub struct Ionisation {
    aii: f64,
    bii: f64,
    kii: f64,
    /// bii·cii
    cooling: f64,
    dii: f64,
    vii: f64,
}

impl Part<2> for Ionisation {
    const BRANCHES: [Branch; 2] = [
        Branch::new(DI, BI).current(Depends::Bias).noise(c"shotiid", Spectrum::White),
        Branch::new(SI, BI).current(Depends::Bias).noise(c"shotiis", Spectrum::White),
    ];
    const OUTPUTS: &[Reported<Self>] = &[
        reported!(isub, "A", "Impact ionisation's current into the inner bulk", |it, at, _| {
            it.currents(at, it.multiplication(at)).iter().sum()
        }),
        reported!(gdsii, "S", "Impact ionisation's output conductance, which adds to gds", |it, at, _| {
            let bias = at.bias.with_gradients::<[f64; 4]>();
            let at =
                At { process: at.process, channel: at.channel, bias, flow: at.channel.flow(bias), gmin: 0.0 };
            it.currents(&at, it.multiplication(&at))[0].partials()[DRAIN]
        }),
    ];

    fn new(&Site { local, .. }: &Site<'_>) -> Self {
        Self {
            aii: local.aii,
            bii: local.bii,
            kii: local.kii,
            cooling: local.bii * local.cii,
            dii: local.dii,
            vii: local.vii,
        }
    }

    fn live(&self, &Site { process, .. }: &Site<'_>) -> [bool; 2] {
        [process.card.aii > 0.0; 2]
    }

    #[inline(always)]
    fn carry<T: Real>(&self, at: &At<'_, T>, _: Controls) -> [Carried<T>; 2] {
        let [drain, source] = self.currents(at, self.multiplication(at));
        [Carried::current(drain), Carried::current(source)]
    }

    /// A pair can make further pairs, which raises the noise above that of single ones.
    fn noise(&self, at: &At<'_, f64>, _: Controls) -> [Density; 2] {
        let multiplication = self.multiplication(at);
        let shot = |current: f64| 2.0 * ELEMENTARY_CHARGE * (1.0 + multiplication) * current.abs();
        self.currents(at, multiplication).map(shot).map(Density::white)
    }
}

impl Ionisation {
    /// Pairs for each carrier of the channel. It levels off at 1, so there is no breakdown for Newton's method to cross.
    #[inline(always)]
    fn multiplication<T: Real>(&self, At { bias, flow, .. }: &At<'_, T>) -> T {
        let drop = flow.s * flow.delta * flow.phie;
        let share = self.vii / (drop.value() + self.vii);
        let spent = drop.chain(drop.value() * share, share * share);
        let heating = (flow.s * flow.vds - spent * self.kii).positive_part(ONSET) + NO_VOLTAGE;
        let body = ((bias.vd + bias.vs - flow.s * flow.vds) * (0.5 * self.dii)).positive_factor();
        let rate = heating * ((spent * -self.cooling - self.bii) * body / heating).exp();
        let left = 1.0 / T::fma(self.aii, rate.value(), 1.0);
        rate.chain(self.aii * left * rate.value(), self.aii * left * left)
    }

    /// From the drain and from the source.
    #[inline(always)]
    fn currents<T: Real>(&self, At { bias, flow, .. }: &At<'_, T>, multiplication: T) -> [T; 2] {
        let higher_end = (bias.vd + bias.vs + flow.s * flow.vds) * 0.5;
        let half = Leak::along(higher_end, flow.s * flow.ids * multiplication).current() * 0.5;
        [half + half * flow.s, half - half * flow.s]
    }
}
