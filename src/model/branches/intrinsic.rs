//! The channel as branches: its current, its quasi-static charges and its noise.

use super::branch::{Branch, Depends, Spectrum};
use super::node::Node::*;
use super::part::{At, Carried, Controls, Density, Part, Reported, Site, reported};
use crate::math::Real;
use crate::model::bias::GATE;

#[derive(Clone, Copy, Debug, Default)]
pub struct Intrinsic {
    /// kf/(C'ox·W·L·m)
    flicker: f64,
}

impl Part<5> for Intrinsic {
    const BRANCHES: [Branch; 5] = [
        Branch::new(DI, NI).noise(c"thermal", Spectrum::White),
        Branch::new(DI, SI).current(Depends::Bias).noise(c"flicker", Spectrum::PowerLaw),
        Branch::new(DI, BI).charge(Depends::Bias),
        Branch::new(GI, BI).charge(Depends::Bias),
        Branch::new(SI, BI).charge(Depends::Bias),
    ];
    const IS_ALWAYS_LIVE: bool = true;
    const OUTPUTS: &[Reported<Self>] = &[
        reported!(sid, "A^2/Hz", "Thermal noise of the channel", |_, at, _| {
            at.channel.thermal_noise(&at.flow)
        }),
        reported!(sfl, "A^2/Hz", "Flicker noise of the channel at 1 Hz", |it, at, controls| {
            it.noise(at, controls)[1].power.abs()
        }),
    ];

    fn new(&Site { instance, local, .. }: &Site<'_>) -> Self {
        let oxide = instance.m * local.cox * local.w * local.l;
        Self { flicker: if instance.m > 0.0 { local.kf / oxide } else { 0.0 } }
    }

    #[inline(always)]
    fn carry<T: Real>(&self, at: &At<'_, T>, _: Controls) -> [Carried<T>; 5] {
        let [qd, qg, qs, _] = at.channel.charges(&at.flow);
        let ids = at.flow.ids;
        [
            Carried::nothing(),
            Carried::current(ids),
            Carried::charge(qd),
            Carried::charge(qg),
            Carried::charge(qs),
        ]
    }

    fn noise(&self, at: &At<'_, f64>, _: Controls) -> [Density; 5] {
        let card = &at.process.card;
        let gm = at.channel.flow(at.bias.with_gradients::<[f64; 4]>()).ids.partials()[GATE];
        // A noise voltage on the gate drives a current that reverses with the channel's.
        let power = self.flicker * at.channel.flicker_rise(&at.flow) * gm * gm.abs();
        let flicker = Density { power, exponent: card.ef };
        // A distributed channel has a source in each of its sections instead.
        let thermal =
            Density::white(if card.is_distributed() { 0.0 } else { at.channel.thermal_noise(&at.flow) });
        [thermal, flicker, Density::NONE, Density::NONE, Density::NONE]
    }
}
