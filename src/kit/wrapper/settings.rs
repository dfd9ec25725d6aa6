//! Explains the parameters that are neither sizes nor counts, by what a small step in each does.

use super::inquiry::{Inquiry, NO_CHANGE, current_changes, difference, largest};
use crate::spice::Offered;
use crate::testbench::calls::{Call, CallBench, Signature};
use anyhow::Result;

/// The step of the gate that a threshold shift is compared with, in volts.
const GATE_STEP: f64 = 0.01;

/// A parameter that one of ours follows in proportion.
#[derive(Clone, Debug)]
pub struct Dial {
    pub name: String,
    /// The value at which the card is fitted.
    pub default: f64,
    /// What one unit of it is worth in ours.
    pub gain: f64,
}

/// A parameter that switches between two models.
#[derive(Clone, Debug)]
pub struct RfSwitch {
    pub name: String,
    /// 0 or 1.
    pub on: f64,
}

#[derive(Clone, Debug, Default)]
pub struct Settings {
    pub temperature: Vec<Dial>,
    pub threshold: Vec<Dial>,
    pub mobility: Vec<Dial>,
    /// Those of the drain and the source.
    pub squares: [Option<String>; 2],
    pub rf_switch: Option<RfSwitch>,
    /// They change the device in some other way.
    pub unfollowed: Vec<String>,
    /// Switches whose other position needs a plugin that is not loaded.
    pub need_plugins: Vec<String>,
}

/// A parameter, and the device after a step in it.
struct Nudged {
    param: Offered,
    default: f64,
    step: f64,
    result: Result<Signature>,
}

impl Settings {
    /// What stays open in `inquiry` has no effect on the nominal device.
    pub fn find(inquiry: &mut Inquiry) -> Result<Self> {
        let mut settings = Self::default();
        let call = inquiry.call(1.0);
        // Large enough for kelvins and squares to show, and small enough for volts.
        let step = |default: f64| if default == 0.0 { GATE_STEP } else { GATE_STEP * default };
        let ([base, driven], mut stepped) =
            step_each(inquiry, [call.clone(), Call { gate_offset: -GATE_STEP, ..call.clone() }], |x| {
                Some(step(x))
            })?;
        let changes_current =
            |one: &Nudged| one.result.as_ref().is_ok_and(|f| largest(current_changes(&base, f)) > NO_CHANGE);
        stepped.retain(changes_current);
        if !stepped.is_empty() {
            let warm =
                CallBench { temp: inquiry.bench.temp + GATE_STEP, ..inquiry.bench }.signatures(&[call])?;
            stepped.sort_by_key(|one| !["nrd", "nrs"].contains(&&*one.param.name));
            for one in &stepped {
                if settings.explain(inquiry, one, &base, [&warm[0], &driven]) {
                    inquiry.close(&one.param.name);
                }
            }
        }
        let mut active = settings.find_rf_switch(inquiry)?;
        active.extend(stepped.into_iter().map(|one| one.param.name));
        settings.find_unfollowed(inquiry, active)?;
        Ok(settings)
    }

    /// Compares the step with one in the temperature and one in the gate's voltage. Returns whether it has a role.
    fn explain(
        &mut self,
        inquiry: &Inquiry,
        one: &Nudged,
        base: &Signature,
        [warm, driven]: [&Signature; 2],
    ) -> bool {
        let Nudged { param, default, step, result: Ok(after) } = one else { return false };
        let changes = current_changes(base, after);
        let like =
            |other| proportion(&changes, &current_changes(base, other)).map(|share| share * GATE_STEP / step);
        let dial = |gain: f64| Dial { name: param.name.clone(), default: *default, gain };
        // A constant inside a subcircuit is no caller's business unless it is neutral.
        let is_offered = |neutral: f64| param.is_in_header || param.is_constant && *default == neutral;
        let unit = |gain: Option<f64>| gain.filter(|gain| (gain.abs() - 1.0).abs() < 0.25).map(f64::signum);
        if let Some(gain) = unit(like(warm)).filter(|_| is_offered(0.0)) {
            self.temperature.push(dial(gain));
        } else if let Some(gain) = unit(like(driven)).filter(|_| is_offered(0.0)) {
            self.threshold.push(dial(gain));
        } else if is_offered(1.0) && *default != 0.0 && is_mobility(base, after, &changes) {
            self.mobility.push(dial(1.0 / default));
        } else if let Some(side) =
            resistive_side(base, after, *step).filter(|&side| self.squares[side].is_none())
            && is_alike_when_narrower(inquiry, one, added_resistance(base, after, base.linear.len() - 1))
        {
            self.squares[side] = Some(param.name.clone());
        } else {
            return false;
        }
        true
    }

    /// Returns all the switches that have an effect.
    fn find_rf_switch(&mut self, inquiry: &mut Inquiry) -> Result<Vec<String>> {
        let toggle = |default: f64| [0.0, 1.0].contains(&default).then_some(1.0 - 2.0 * default);
        let ([base], toggled) = step_each(inquiry, [inquiry.call(1.0)], toggle)?;
        // More than a parameter in ohms can add.
        let mut most = 1.5;
        let mut active = Vec::new();
        for Nudged { param, default, result, .. } in toggled {
            let after = match result {
                Ok(after) => after,
                Err(error) => {
                    let lacks_plugin = format!("{error:#}").to_lowercase().contains("definition of model");
                    self.need_plugins.extend(lacks_plugin.then_some(param.name));
                    continue;
                }
            };
            active.extend((difference(&base, 1.0, &after) > NO_CHANGE).then(|| param.name.clone()));
            let on_current = |f: &Signature| f.saturated[f.saturated.len() - 1];
            let is_same_device = (0.7..1.4).contains(&(on_current(&after) / on_current(&base)));
            for (before, after) in base.series_resistances.into_iter().zip(after.series_resistances) {
                let (added, least) = (after - before, before.min(after));
                if is_same_device && added.abs() > most && added.abs() > 0.2 * least {
                    most = added.abs();
                    let on = if added > 0.0 { 1.0 - default } else { default };
                    self.rf_switch = Some(RfSwitch { name: param.name.clone(), on });
                }
            }
        }
        self.rf_switch.iter().for_each(|switch| inquiry.close(&switch.name));
        Ok(active)
    }

    /// Some act only together, such as the distances to the isolation, or with fingers, or in the RF mode.
    /// Those that are `active` have shown an effect already.
    fn find_unfollowed(&mut self, inquiry: &mut Inquiry, mut active: Vec<String>) -> Result<()> {
        let micrometre = 1e-6 / inquiry.calling.length.unit;
        active.extend(self.need_plugins.iter().cloned());
        let order: Vec<_> = inquiry.open.clone();
        active.iter().for_each(|name| inquiry.close(name));
        let in_rf_mode = self.rf_switch.iter().map(|switch| (&switch.name, switch.on));
        for call in [inquiry.call(1.0), inquiry.call(2.0).with(in_rf_mode)] {
            let is_unset =
                |param: &&Offered| inquiry.definition().value_inside(&param.name, &call.values) == Some(0.0);
            let crowded = call.with(
                order
                    .iter()
                    .filter(is_unset)
                    .filter(|param| !self.need_plugins.contains(&param.name))
                    .map(|param| (&param.name, micrometre)),
            );
            let works = |call: &Call| inquiry.bench.conduction(std::slice::from_ref(call)).is_ok();
            let Some(call) = [crowded, call].into_iter().find(works) else { continue };
            let ([base], nudged) =
                step_each(inquiry, [call], |value| Some(if value == 0.0 { 1.0 } else { value }))?;
            for Nudged { param, result, .. } in nudged {
                if !result.is_ok_and(|after| difference(&base, 1.0, &after) < NO_CHANGE) {
                    inquiry.close(&param.name);
                    active.push(param.name);
                }
            }
        }
        let is_unfollowed =
            |param: &Offered| active.contains(&param.name) && (param.is_in_header || param.is_constant);
        self.unfollowed = order.into_iter().filter(is_unfollowed).map(|param| param.name).collect();
        Ok(())
    }
}

/// Measures `sound`, and the first of them with a step in each open parameter for which `step` gives one.
fn step_each<const N: usize>(
    inquiry: &Inquiry,
    sound: [Call; N],
    step: impl Fn(f64) -> Option<f64>,
) -> Result<([Signature; N], Vec<Nudged>)> {
    let values = inquiry.open_values(&sound[0]).into_iter();
    let steps: Vec<_> =
        values.filter_map(|(param, default)| Some((param, default, step(default)?))).collect();
    let calls: Vec<_> =
        steps.iter().map(|(param, x, step)| sound[0].with([(&param.name, x + step)])).collect();
    let (sound, results) = inquiry.measure(sound, calls)?;
    let stepped = |((param, default, step), result)| Nudged { param, default, step, result };
    Ok((sound, steps.into_iter().zip(results).map(stepped).collect()))
}

/// The factor by which `changes` are a multiple of `pattern`, if they are one.
fn proportion(changes: &[f64], pattern: &[f64]) -> Option<f64> {
    let dot = |a: &[f64], b: &[f64]| a.iter().zip(b).map(|(a, b)| a * b).sum::<f64>();
    let factor = dot(changes, pattern) / dot(pattern, pattern);
    (factor * dot(changes, pattern) > 0.98 * dot(changes, changes)).then_some(factor)
}

/// Whether the current has grown as the parameter has, or less where velocity saturates, and the gate has not.
fn is_mobility(base: &Signature, after: &Signature, changes: &[f64]) -> bool {
    let keeps_gate = (after.gate_capacitance / base.gate_capacitance - 1.0).abs() < 0.1 * GATE_STEP;
    keeps_gate
        && changes.iter().all(|&change| change > 0.0)
        && (0.8..1.2).contains(&(largest(changes.iter().copied()) / GATE_STEP))
}

/// At one gate voltage of the linear sweep, over its Vds.
fn added_resistance(base: &Signature, after: &Signature, at: usize) -> f64 {
    1.0 / after.linear[at] - 1.0 / base.linear[at]
}

/// A square adds as much resistance to a device of half the width, where a length of diffusion adds twice as much.
/// A kit that has no such device gets the benefit of the doubt.
fn is_alike_when_narrower(inquiry: &Inquiry, one: &Nudged, added: f64) -> bool {
    let narrower = inquiry.call(1.0).with(inquiry.calling.sizes(inquiry.size[0] / 2.0, inquiry.size[1], 1.0));
    let calls = [one.default, one.default + one.step].map(|value| narrower.with([(&one.param.name, value)]));
    let Ok(both) = inquiry.bench.signatures(&calls) else { return true };
    added_resistance(&both[0], &both[1], both[0].linear.len() - 1) / added < 1.5
}

/// The end of the channel, 0 for the drain, to which the step has added a resistance that is the same at any
/// gate voltage. In saturation only the source's matters much.
fn resistive_side(base: &Signature, after: &Signature, step: f64) -> Option<usize> {
    let last = base.linear.len() - 1;
    let added = |at: usize| added_resistance(base, after, at) * step.signum();
    let is_resistor = added(last) > 0.0 && (0.6..1.6).contains(&(added(last * 3 / 4) / added(last)));
    // The voltage across it, in gate steps of the sweep, that would explain the loss of saturated current.
    let at = (1..last).find(|&at| base.saturated[at] > 0.1 * base.saturated[last])?;
    let slope = (base.saturated[at + 1] - base.saturated[at - 1]) / 2.0;
    let loss = (base.saturated[at] - after.saturated[at]) * step.signum();
    // The linear sweep's Vds is one such step.
    is_resistor.then_some(usize::from(loss / slope > 0.5 * added(last) * base.saturated[at]))
}
