//! A device's mismatch in one section, and the expressions that draw it.

use super::acting::{InstanceDraws, only};
use super::controls::{self, DrawControl};
use super::laws::{self, DrawLaws, ResponsePoint};
use super::response::{self, FingeredSize, LEAST_RESPONSE};
use super::term::{Lever, SizePower};
use crate::kit::span::Span;
use crate::kit::wrapper::found::{ROOM_TEMPERATURE, Wrapper};
use crate::kit::wrapper::inquiry::difference;
use crate::kit::wrapper::notes::in_words;
use crate::spice::{Definition, Ngspice, SteppedDraws};
use crate::testbench::Dut;
use crate::testbench::calls::CallBench;
use anyhow::Result;

/// Besides 1, the number of devices at which the laws are to hold.
const MANY: f64 = 9.0;

/// Those of the kit's draws that have the same controls.
#[derive(Clone, Debug)]
struct DrawGroup {
    controls: Vec<DrawControl>,
    draws: Vec<usize>,
    laws: DrawLaws,
}

impl DrawGroup {
    /// The share of its variance that is left when `count` is [`MANY`].
    fn share(&self, count: Option<&DrawControl>) -> f64 {
        if count.is_some_and(|count| self.controls.contains(count)) { 1.0 / MANY } else { 1.0 }
    }
}

#[derive(Clone, Debug)]
pub struct Spread {
    /// The relative error of the standard deviation of Id, over sizes, biases and counts: its root mean square.
    pub rms_error: f64,
    pub worst_error: f64,
    groups: Vec<DrawGroup>,
    /// Of the width, the length and the fingers.
    names: [String; 3],
    /// The controls that are global parameters.
    globals: Vec<String>,
    /// The one of them that the library sets to 0.
    held_off: Option<String>,
}

impl Spread {
    /// `None` if no draw of `definition` is made for each instance and moves its current.
    pub fn measure(
        ngspice: &Ngspice,
        wrapper: &Wrapper,
        definition: &Definition,
        span: &Span,
    ) -> Result<Option<Self>> {
        if !definition.is_random {
            return Ok(None);
        }
        let (draws, dut) = (SteppedDraws::new(definition), wrapper.dut(definition.clone(), false, None)?);
        let text = draws.text(0..0);
        let bench = bench(ngspice, &dut, &text, span);
        let mismatch = InstanceDraws::find(&bench, wrapper, &draws, span)?;
        if mismatch.draws.is_empty() {
            return Ok(None);
        }
        let points = survey(&bench, wrapper, &mismatch, span)?;
        let mut groups: Vec<DrawGroup> = Vec::new();
        for (draw, controls) in
            controls::find(&bench, wrapper, &mismatch, &draws.global_ones).into_iter().enumerate()
        {
            match groups.iter_mut().find(|group| group.controls == controls) {
                Some(group) => group.draws.push(draw),
                None => groups.push(DrawGroup { controls, draws: vec![draw], laws: DrawLaws::default() }),
            }
        }
        let errors = fit(&mut groups, &points, &SizePower::candidates(&wrapper.calling, span));
        let calling = &wrapper.calling;
        let is_used = |name: &String| {
            groups.iter().flat_map(|group| &group.controls).any(|control| control.name() == name)
        };
        Ok(Some(Self {
            rms_error: (errors.iter().map(|error| error * error).sum::<f64>() / errors.len().max(1) as f64)
                .sqrt(),
            worst_error: errors.iter().fold(0.0, |most, error| error.abs().max(most)),
            names: [&*calling.width.name, &calling.length.name, calling.fingers.name().unwrap_or("1")]
                .map(Into::into),
            globals: draws.global_ones.into_iter().filter(is_used).collect(),
            held_off: None,
            groups,
        }))
    }

    /// A sentence for the report if `definition` has draws that are made once for the whole circuit. They are no
    /// mismatch, and stay at their nominal values.
    pub fn process_note(
        ngspice: &Ngspice,
        wrapper: &Wrapper,
        definition: &Definition,
        span: &Span,
    ) -> Result<Option<String>> {
        if !definition.is_random {
            return Ok(None);
        }
        let (draws, dut) = (SteppedDraws::new(definition), wrapper.dut(definition.clone(), false, None)?);
        let call = [response::call(wrapper, response::size(span, 0.3, 0.1, 1.0))];
        let [nominal, moved] = [0..0, 0..draws.count]
            .map(|moved| bench(ngspice, &dut, &draws.text(moved), span).signatures(&call));
        let text = draws.text(0..0);
        let varies = difference(&nominal?[0], 1.0, &moved?[0]) > LEAST_RESPONSE
            || !draws.global.is_empty()
                && InstanceDraws::find(&bench(ngspice, &dut, &text, span), wrapper, &draws, span)?
                    .leaves_out_process;
        Ok(varies.then(|| {
            "The kit varies the whole process from run to run here. The library stays at the nominal one."
                .into()
        }))
    }

    /// What was found, in short sentences.
    pub fn notes(&self) -> Vec<String> {
        let (mut counts, mut switches) = (Vec::new(), Vec::new());
        for control in self.groups.iter().flat_map(|group| &group.controls) {
            let (list, entry) = match control {
                DrawControl::Narrows(name) => (&mut counts, name.clone()),
                DrawControl::Enables(name) => (&mut switches, format!("{name}=0")),
                DrawControl::Disables(name) => (&mut switches, format!("{name}=1")),
            };
            list.extend((!list.contains(&entry)).then_some(entry));
        }
        let (rms, worst) = (100.0 * self.rms_error, 100.0 * self.worst_error);
        let mut notes = vec![format!(
            "The spread of Id is within {rms:.1} % RMS of the kit's, and {worst:.1} % at worst."
        )];
        notes.extend((!counts.is_empty()).then(|| format!("It narrows with {}.", in_words(&counts))));
        notes.extend((!switches.is_empty()).then(|| format!("It is off with {}.", switches.join(" or "))));
        notes
    }

    /// The lines before the subcircuit that give the kit's global switches their values. A deck can set them later.
    pub fn global_defaults(&self) -> String {
        let line = |name| format!(".param {name}={}\n", u8::from(self.held_off.as_ref() != Some(name)));
        self.globals.iter().map(line).collect()
    }

    /// Sets the global switch that all draws obey to 0 and returns its name, if the kit has one.
    pub fn switch_off(&mut self) -> Option<String> {
        let enables_all = |name: &&String| {
            self.groups.iter().all(|group| group.controls.contains(&DrawControl::Enables(name.to_string())))
        };
        self.held_off = self.globals.iter().find(enables_all).cloned();
        self.held_off.clone()
    }

    /// The lines inside it for draws that act twice. ngspice draws anew at each use of a parameter that holds a draw,
    /// but not of one that copies it.
    pub fn shared_draws(&self) -> String {
        let count = self.groups.iter().map(|group| group.laws.shared.len()).sum();
        (0..count)
            .map(|at| {
                format!(".param acmos_draw{at}=agauss(0,1,1)\n.param acmos_held{at}={{acmos_draw{at}}}\n")
            })
            .collect()
    }

    /// A term of `delvto`, with its sign in front.
    pub fn threshold(&self) -> Option<String> {
        self.drawn(Lever::Threshold).map(|sum| format!("+{sum}"))
    }

    /// A factor of `m`. Unlike `factuo`, it has the same effect at any bias and with any card.
    pub fn gain(&self) -> Option<String> {
        self.drawn(Lever::Gain).map(|sum| format!("exp({sum})"))
    }

    fn drawn(&self, lever: Lever) -> Option<String> {
        let (mut terms, mut held) = (Vec::new(), 0..);
        for DrawGroup { controls, laws, .. } in &self.groups {
            let controls: String = controls.iter().map(DrawControl::text).collect();
            let pooled = laws.pooled.text(lever, &self.names);
            terms.extend(pooled.map(|variance| format!("agauss(0,1,1)*sqrt({variance}){controls}")));
            for (law, at) in laws.shared.iter().zip(&mut held) {
                terms.extend(
                    law.text(lever, &self.names).map(|sigma| format!("acmos_held{at}*({sigma}){controls}")),
                );
            }
        }
        (!terms.is_empty()).then(|| terms.join("+"))
    }
}

fn bench<'a>(ngspice: &'a Ngspice, dut: &'a Dut, text: &'a str, span: &Span) -> CallBench<'a> {
    CallBench { ngspice, dut, text, supply: dut.calling().polarity * span.supply, temp: ROOM_TEMPERATURE }
}

/// The responses to the draws of `mismatch` all over `span`.
fn survey(
    bench: &CallBench,
    wrapper: &Wrapper,
    mismatch: &InstanceDraws,
    span: &Span,
) -> Result<Vec<ResponsePoint>> {
    let grid = |widths: &[f64], lengths: &[f64], nf: f64| -> Vec<FingeredSize> {
        widths.iter().flat_map(|&w| lengths.iter().map(move |&l| response::size(span, w, l, nf))).collect()
    };
    // Short and narrow devices change fastest.
    let mut sizes = grid(&[0.0, 0.15, 0.35, 0.65, 1.0], &[0.0, 0.06, 0.15, 0.3, 0.5, 0.75, 1.0], 1.0);
    if wrapper.takes_fingers() {
        sizes.extend(grid(&[0.0, 0.4, 1.0], &[0.0, 0.2, 0.7], 4.0).into_iter().chain(grid(
            &[0.1, 0.6],
            &[0.1, 0.5],
            16.0,
        )));
    }
    let calls: Vec<_> =
        sizes.iter().map(|&size| response::call(wrapper, size).with(mismatch.enabling.clone())).collect();
    let draws: Vec<_> = mismatch.draws.iter().map(|draw| only(draw.number)).collect();
    let (mut points, mut failure) = (Vec::new(), None);
    for (&[w, l, nf], result) in sizes.iter().zip(response::measure(bench, &calls, &draws)) {
        let given = wrapper.calling.sizes(w, l, nf);
        let given = [given[0].1, given[1].1, nf];
        // A kit may have holes between its bins, or a limit to the total width.
        let Ok(responses) = result.map_err(|error| failure = Some(error)) else { continue };
        for (at, &to_threshold) in responses.to_threshold.iter().enumerate() {
            let to_draws: Vec<_> = responses.to_draws.iter().map(|changes| changes[at]).collect();
            if to_draws.iter().all(|change| change.is_finite())
                && to_draws.iter().any(|change| change.abs() > LEAST_RESPONSE)
            {
                points.push(ResponsePoint { given, to_threshold, to_draws });
            }
        }
    }
    failure.filter(|_| points.is_empty()).map_or(Ok(points), Err)
}

/// Gives each group its laws, and returns the relative errors of the standard deviation.
fn fit(groups: &mut [DrawGroup], points: &[ResponsePoint], candidates: &[SizePower]) -> Vec<f64> {
    let mut counts = vec![None];
    for control in groups.iter().flat_map(|group| group.controls.clone()) {
        let is_count = matches!(control, DrawControl::Narrows(_));
        counts.extend(Some(Some(control)).filter(|count| is_count && !counts.contains(count)));
    }
    let total = |groups: &[DrawGroup], point: &ResponsePoint, count: &Option<DrawControl>| -> f64 {
        groups.iter().map(|group| group.share(count.as_ref()) * laws::variance(point, &group.draws)).sum()
    };
    for at in 0..groups.len() {
        // A group matters most where the others are narrowed.
        let weight = |point| {
            counts
                .iter()
                .map(|count| groups[at].share(count.as_ref()) / total(groups, point, count))
                .fold(0.0, f64::max)
        };
        let weights: Vec<_> = points.iter().map(weight).collect();
        groups[at].laws = DrawLaws::fit(candidates, points, &weights, &groups[at].draws);
    }
    let error = |point: &ResponsePoint, count: &Option<DrawControl>| {
        let ours: f64 =
            groups.iter().map(|group| group.share(count.as_ref()) * group.laws.variance(point)).sum();
        (ours / total(groups, point, count)).sqrt() - 1.0
    };
    counts.iter().flat_map(|count| points.iter().map(|point| error(point, count))).collect()
}
