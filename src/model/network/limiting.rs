//! Step limiting for Newton's method. It changes the path to a solution, never the solution.

use super::device::Device;
use crate::model::bias::Bias;

/// A step below this, in volts, is safe at any bias.
const ALWAYS_SAFE: f64 = 0.05;

/// What a voltage may move by in one iteration, in volts, on top of a share of its distance from where the
/// device changes its behaviour.
#[derive(Clone, Copy)]
pub struct FreeStep(f64);

impl FreeStep {
    /// Longer steps throw an amplifier with feedback from rail to rail for ever.
    pub const OPERATING_POINT: Self = Self(0.1);
    /// Capacitances hold the nodes, and iterations are what a transient costs.
    pub const TIME_STEP: Self = Self(0.5);
}

impl Device {
    /// Where the first iteration starts: well on, so that every node has a conductance.
    pub fn first_guess(&self) -> Bias {
        Bias { vd: 0.0, vg: self.channel.nominal_threshold() + 0.3, vs: 0.0 }
    }

    /// The bias to use in place of `proposed`, if the step from `last` is too long to trust.
    #[inline(always)]
    pub fn limit(&self, last: Bias, proposed: Bias, free: FreeStep) -> Option<Bias> {
        if (proposed - last).distance() < ALWAYS_SAFE {
            return None;
        }
        self.limit_long_step(last, proposed, free)
    }

    #[inline(never)]
    fn limit_long_step(&self, last: Bias, proposed: Bias, FreeStep(free): FreeStep) -> Option<Bias> {
        // The lower end acts as the source, whatever its name.
        let swapped = if last.vd == last.vs { proposed.vd < proposed.vs } else { last.vd < last.vs };
        let orient = |bias: Bias| if swapped { Bias { vd: bias.vs, vs: bias.vd, ..bias } } else { bias };
        let (old, new, junctions) = (orient(last), orient(proposed), &self.parts.junctions);
        let (drain, source) = if swapped {
            (&junctions.source, &junctions.drain)
        } else {
            (&junctions.drain, &junctions.source)
        };

        let (old_vgs, old_vds) = (old.vg - old.vs, old.vd - old.vs);
        let overdrive = old_vgs - self.channel.nominal_threshold();
        let within = |old: f64, new: f64, down: f64, up: f64| new.max(old - down).min(old + up);
        let (gate_reach, bulk_reach) = (free + 0.5 * overdrive.abs(), 2.0 * free + 0.5 * old.vs.abs());
        let vgs = within(old_vgs, new.vg - new.vs, gate_reach, gate_reach);
        // A saturated device's tangent knows nothing of the linear region, so the drain falls by halves.
        let vds = within(old_vds, new.vd - new.vs, 0.5 * (free + old_vds), free + old_vds);
        let vs = within(old.vs, new.vs, bulk_reach, bulk_reach);

        // The bulk gives way to whichever junction would be driven too far forward.
        let lift =
            junctions.law.overshoot(source, old.vs, vs).max(junctions.law.overshoot(drain, old.vd, vs + vds));
        let unchanged = lift == 0.0 && vs == new.vs && vgs == new.vg - new.vs && vds == new.vd - new.vs;
        (!unchanged).then(|| orient(Bias { vd: vs + lift + vds, vg: vs + lift + vgs, vs: vs + lift }))
    }
}
