//! Finds the width and gate voltage that give a wanted gm/Id and drain current.

use super::biased;
use super::curves::varied;
use super::design::{DesignPoint, falling_crossing};
use super::figures::{self, Metric, Metric::*, Solved};
use super::{Results, Sweep};
use crate::io::number::{engineering, spice};
use crate::report::{Table, progress};
use crate::spice::Ngspice;
use crate::testbench::small_signal::{self, STATIC_HERTZ};
use crate::testbench::two_port::{Analyses, Grid};
use crate::testbench::{BenchBias, Dimensions, Mounted};
use anyhow::{Context, Result, bail, ensure};
use rayon::prelude::*;
use std::ops::Range;

const FIRST_FINGER_WIDTH: f64 = 2e-6;
const NARROWEST_FINGER: f64 = 10e-9;
/// Finger widths that can be drawn, and for which a card can be expected to hold.
const USUAL_FINGERS: Range<f64> = 100e-9..100e-6;
const WIDEST_DEVICE: f64 = 1.0;
/// Points of the search over the whole gate range, and again within the step that holds the answer.
const SEARCH_STEPS: usize = 40;
const MOST_WIDTHS: usize = 20;
/// The search stops at this relative error of the current.
const TOLERANCE: f64 = 1e-4;
/// The simulated answer must be this close in both gm/Id and current.
const ACCEPTED: f64 = 2e-3;
const MOST_ANSWERS: usize = 1000;

#[derive(Clone, Copy)]
struct SizingGoal {
    gm_id: f64,
    current: f64,
}

/// Sizes a device for every combination in `sweep`, `gm_ids` and `currents`. The gate voltages of
/// `sweep` only bound the search, and its widths are not used. If only some targets can be met, the
/// reasons for the others come back beside the results.
pub fn study(
    ngspice: &Ngspice,
    sweep: &Sweep,
    gm_ids: &[f64],
    currents: &[f64],
) -> Result<(Results, Vec<String>)> {
    let count = (sweep.size() / sweep.vgs.len()).saturating_mul(gm_ids.len() * currents.len());
    ensure!(
        count <= MOST_ANSWERS,
        "{count} devices are too many to size at once; the limit is {MOST_ANSWERS}"
    );
    ensure!(sweep.vgs.len() > 1, "with --gmid, --vgs is the range to search, such as 0,1.8");
    let mut searches = Vec::new();
    for device in sweep.devices() {
        for gate_sweep in sweep.biases(device.model).chunks(sweep.vgs.len()) {
            let gates = || gate_sweep.iter().map(|bias| bias.vgs * device.model.card.polarity() + 0.0);
            let range = (gates().fold(f64::INFINITY, f64::min), gates().fold(f64::NEG_INFINITY, f64::max));
            let targets = gm_ids
                .iter()
                .flat_map(|&gm_id| currents.iter().map(move |i| SizingGoal { gm_id, current: i.abs() }));
            searches.extend(targets.map(|target| Search {
                ngspice,
                device,
                bias: gate_sweep[0],
                range,
                target,
            }));
        }
    }
    let bar = progress(searches.len(), "Sizing");
    let answers: Vec<_> = searches.par_iter().map(Search::solve).inspect(|_| bar.inc(1)).collect();
    let misses: Vec<_> =
        answers.iter().filter_map(|answer| Some(format!("{:#}", answer.as_ref().err()?))).collect();
    let (solved, rows, decks): (Vec<_>, Vec<_>, Vec<_>) = answers.into_iter().flatten().collect();
    ensure!(!solved.is_empty(), "{}", misses.join("\n"));
    let points: Vec<_> = solved.iter().collect();

    let varied = varied(&points);
    let is_shown = |quantity: &Metric| {
        varied.contains(quantity) || [W, L, Vgs, Vds].contains(quantity) || !misses.is_empty()
    };
    let shown: Vec<_> = Metric::SET.into_iter().filter(is_shown).chain([Id, GmId, Ic, Ft, GmGds]).collect();
    let table = figures::table(points.iter().copied(), &shown);
    let mut results = Results::new(&format!("Sizes for {}", sweep.labels()));
    results
        .page
        .note(&format!("{}. Each row is a simulation of the size and bias found.", sweep.sources()))
        .table(&table);
    results.terminal += &table.terminal();
    sweep.notes().iter().for_each(|note| results.warn(note));
    if points.iter().any(|point| !USUAL_FINGERS.contains(&(point.value(W) / point.value(Nf)))) {
        let [low, high] = [USUAL_FINGERS.start, USUAL_FINGERS.end].map(|width| engineering(width, "m"));
        results.warn(&format!(
            "A finger is narrower than {low} or wider than {high}: change --nf, --l or --id."
        ));
    }
    misses.iter().for_each(|miss| _ = results.page.warning(miss));
    let mut sizes = Table::new(DesignPoint::columns());
    rows.iter().zip(&solved).for_each(|(row, solved)| _ = sizes.row(row.cells(solved)));
    results.file("sizes.csv", sizes.csv());
    results.files.extend(
        decks.into_iter().enumerate().map(|(index, deck)| (format!("decks/size_{}.cir", index + 1), deck)),
    );
    Ok((results, misses))
}

struct Search<'a, 'n> {
    ngspice: &'n Ngspice,
    device: Mounted<'a>,
    bias: BenchBias,
    /// Gate voltages as for an NMOS.
    range: (f64, f64),
    target: SizingGoal,
}

impl<'a> Search<'a, '_> {
    /// The simulated answer and its deck.
    fn solve(&self) -> Result<(Solved<'a>, DesignPoint, String)> {
        let SizingGoal { gm_id, current } = self.target;
        self.width_and_gate().and_then(|(w, gate)| self.verified(w, gate)).with_context(|| {
            let (model, l, current) =
                (&self.device.model.label, engineering(self.device.size.l, "m"), engineering(current, "A"));
            format!("cannot size {model} at L = {l} for gm/Id = {gm_id} /V and {current}")
        })
    }

    /// A secant search in ln W. The current is not proportional to W where the card has narrow-width effects.
    fn width_and_gate(&self) -> Result<(f64, f64)> {
        let mut w = FIRST_FINGER_WIDTH * self.device.size.nf;
        let mut previous: Option<(f64, f64)> = None;
        for _ in 0..MOST_WIDTHS {
            let (gate, current) = self.gate_and_current(w)?;
            let error = (current / self.target.current).ln();
            if error.abs() < TOLERANCE {
                return Ok((w, gate));
            }
            let slope =
                previous.replace((w, error)).map_or(1.0, |(w0, error0)| (error - error0) / (w / w0).ln());
            let wanted = w * (-error / slope.clamp(0.3, 3.0)).exp();
            let next = wanted.clamp(NARROWEST_FINGER * self.device.size.nf, WIDEST_DEVICE);
            ensure!(next != w, "even W = {} carries {}", engineering(w, "m"), engineering(current, "A"));
            w = next;
        }
        bail!(
            "the current jumps past the target near W = {}, as it can between the bins of a model",
            engineering(w, "m")
        )
    }

    /// The gate voltage at which a device of width `w` has the wanted gm/Id, and its current there.
    fn gate_and_current(&self, w: f64) -> Result<(f64, f64)> {
        let analyses = Analyses { grid: Grid::single(STATIC_HERTZ), noise: false };
        let (mut range, mut answer) = (self.range, (0.0, 0.0));
        for _ in 0..2 {
            let gate = |step: usize| range.0 + (range.1 - range.0) * step as f64 / SEARCH_STEPS as f64;
            let biases: Vec<_> = (0..=SEARCH_STEPS).map(|step| self.at(gate(step))).collect();
            let (points, _) = biased::simulate(self.ngspice, self.with_width(w), &biases, &analyses)?;
            let curve: Vec<_> =
                points.iter().enumerate().map(|(step, point)| (gate(step), point.efficiency())).collect();
            let Some((index, vgs)) = falling_crossing(&curve, self.target.gm_id) else {
                let peak = curve.iter().map(|point| point.1).fold(0.0, f64::max);
                bail!(
                    "gm/Id only runs from {peak:.2} down to {:.2} /V between |Vgs| = {} and {} V; choose another --gmid, or widen --vgs",
                    curve[SEARCH_STEPS].1,
                    range.0,
                    range.1
                );
            };
            let share = (vgs - gate(index)) / (gate(index + 1) - gate(index));
            answer = (vgs, points[index].id.abs() * (points[index + 1].id / points[index].id).powf(share));
            range = (gate(index), gate(index + 1));
        }
        Ok(answer)
    }

    /// Simulates the answer, rounded as it is reported.
    fn verified(&self, w: f64, gate: f64) -> Result<(Solved<'a>, DesignPoint, String)> {
        let rounded = |value: f64| crate::io::number::parse_spice(&spice(value));
        let device = self.with_width(rounded(w)?);
        let bias = self.at(rounded(gate)?);
        let (readings, deck) = small_signal::measure(self.ngspice, device, &[bias])?;
        let row = DesignPoint::new(&readings[0]);
        let solved = row.solved(device, bias);
        let (gm_id, current) = (solved.value(GmId), row.id.abs());
        ensure!(
            [gm_id / self.target.gm_id, current / self.target.current]
                .iter()
                .all(|ratio| (ratio - 1.0).abs() < ACCEPTED),
            "the model is not smooth there; the nearest point has gm/Id = {gm_id:.2} /V and {}",
            engineering(current, "A")
        );
        Ok((solved, row, deck))
    }

    fn with_width(&self, w: f64) -> Mounted<'a> {
        Mounted { size: Dimensions { w, ..self.device.size }, ..self.device }
    }

    fn at(&self, gate: f64) -> BenchBias {
        BenchBias { vgs: gate * self.device.model.card.polarity(), ..self.bias }
    }
}
