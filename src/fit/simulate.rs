//! Any card's values at measured points, from ngspice.

use super::predict::Modelled;
use crate::data::{Dataset, Quantity, Specimen};
use crate::model::Bias;
use crate::spice::{Card, Deck, Ngspice};
use anyhow::{Context, Result};
use indicatif::ProgressBar;
use rayon::prelude::*;
use std::f64::consts::TAU;

/// Low enough for the longest channel to be quasi-static.
const HERTZ: f64 = 1e3;
/// ngspice slows down more than in proportion beyond these.
const POINTS_PER_SWEEP: usize = 2000;
const DEVICES_PER_DECK: usize = 250;
const TERMINALS: [&str; 4] = ["d", "g", "s", "b"];

pub fn modelled(card: &Card, dataset: &Dataset, progress: &ProgressBar) -> Result<Vec<Modelled>> {
    let ngspice = Ngspice::find()?;
    let of_specimen = |specimen: &Specimen| {
        let bench = Bench { ngspice: &ngspice, card, specimen, polarity: dataset.polarity };
        let modelled = bench.all_curves().with_context(|| format!("cannot simulate {}", specimen.label()));
        progress.inc(1);
        modelled
    };
    dataset.specimens.par_iter().map(of_specimen).collect()
}

struct Bench<'a> {
    ngspice: &'a Ngspice,
    card: &'a Card,
    specimen: &'a Specimen,
    polarity: f64,
}

impl Bench<'_> {
    fn all_curves(&self) -> Result<Modelled> {
        let curves = &self.specimen.curves;
        let mut modelled = vec![Vec::new(); curves.len()];
        for quantity in self.specimen.quantities() {
            let chosen = || curves.iter().enumerate().filter(|(_, curve)| curve.quantity == quantity);
            let biases: Vec<Bias> = chosen().flat_map(|(_, curve)| &curve.points).map(|p| p.bias).collect();
            let parts: Result<Vec<Vec<f64>>> = match quantity.bridge() {
                Some(bridge) => {
                    biases.chunks(DEVICES_PER_DECK).map(|b| self.capacitances(bridge, b)).collect()
                }
                None => biases.chunks(POINTS_PER_SWEEP).map(|b| self.drain_currents(b)).collect(),
            };
            // The count is applied here, because not every subcircuit takes `m`.
            let scale = self.specimen.size.m * if quantity == Quantity::JunctionCurrent { -1.0 } else { 1.0 };
            let mut values = parts?.into_iter().flatten().map(|value| scale * value);
            for (index, curve) in chosen() {
                modelled[index] = values.by_ref().take(curve.points.len()).collect();
            }
        }
        Ok(modelled)
    }

    fn deck(&self) -> Deck {
        let mut deck = Deck::new();
        deck.include(self.card);
        deck.line(format!(".options reltol=1e-6 abstol=1e-15 gmin=1e-15 temp={}", self.specimen.celsius));
        deck
    }

    fn device(&self, id: usize) -> String {
        let size = self.specimen.size;
        let mut params = format!("w={:e} l={:e}", size.w, size.l);
        if size.nf != 1.0 {
            params += &format!(" nf={}", size.nf);
        }
        if let Some([area, perimeter]) = size.junction {
            params += &format!(" ad={area:e} pd={perimeter:e}");
        }
        self.card.instance(&id.to_string(), &TERMINALS.map(|node| format!("{node}{id}")).join(" "), &params)
    }

    /// Each terminal's voltage against the source, which is where every model is at ease.
    fn voltages(&self, Bias { vd, vg, vs }: Bias) -> [f64; 4] {
        // Gate and source follow the drain of a junction structure, so that no channel forms.
        let [vg, vs] = if self.specimen.size.junction.is_some() { [vd; 2] } else { [vg, vs] };
        [vd, vg, vs, 0.0].map(|voltage| self.polarity * (voltage - vs))
    }

    /// One sweep over the points' numbers, with sources that look their voltages up.
    fn drain_currents(&self, biases: &[Bias]) -> Result<Vec<f64>> {
        let mut deck = self.deck();
        deck.line(self.device(0));
        deck.line("vpoint point 0 0\nvsense supply d0 0");
        for (terminal, node) in ["supply", "g0", "s0", "b0"].into_iter().enumerate() {
            // A table needs two rows, and the first is repeated so that a search that starts at 0 stays in it.
            let rows = std::iter::once(&biases[0]).chain(biases).enumerate();
            let table: String =
                rows.map(|(row, &b)| format!("\n+ ,{row},{:e}", self.voltages(b)[terminal])).collect();
            deck.line(format!("b{node} {node} 0 v=pwl(v(point){table})"));
        }
        deck.analysis(format!("dc vpoint 0 {} 1", biases.len()));
        let currents = self.ngspice.simulate(&deck)?[0].real("i(vsense)")?;
        anyhow::ensure!(currents.len() == biases.len() + 1, "ngspice ended a sweep early");
        Ok(currents[1..].iter().map(|current| self.polarity * current).collect())
    }

    /// One device for each bias, all in one AC analysis.
    fn capacitances(&self, (driven, sensed): (usize, &[usize]), biases: &[Bias]) -> Result<Vec<f64>> {
        let mut deck = self.deck();
        for (id, &bias) in biases.iter().enumerate() {
            deck.line(self.device(id));
            for (terminal, (node, voltage)) in TERMINALS.iter().zip(self.voltages(bias)).enumerate() {
                deck.line(format!(
                    "v{node}{id} {node}{id} 0 dc {voltage:e} ac {}",
                    u8::from(terminal == driven)
                ));
            }
        }
        deck.analysis(format!("ac lin 1 {HERTZ} {HERTZ}"));
        let plot = &self.ngspice.simulate(&deck)?[0];
        let part = |id: usize, terminal: usize| -> Result<f64> {
            Ok(plot.complex(&format!("i(v{}{id})", TERMINALS[terminal]))?[0].im / (TAU * HERTZ))
        };
        (0..biases.len()).map(|id| sensed.iter().map(|&terminal| part(id, terminal)).sum()).collect()
    }
}
