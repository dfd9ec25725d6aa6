//! What a study simulates: models, sizes, temperatures and biases.

use super::biased::{self, BiasedTwoPort};
use crate::io::number::spice;
use crate::report::progress;
use crate::spice::Ngspice;
use crate::testbench::two_port::Analyses;
use crate::testbench::{BenchBias, Dimensions, Dut, Mounted};
use anyhow::{Result, bail, ensure};
use rayon::prelude::*;
use std::collections::HashSet;

/// Few enough to show progress, and enough to hide the time that ngspice takes to start.
const BIASES_PER_DECK: usize = 200;
/// Bias points times frequencies; the results of a study are held in memory.
const MOST_SAMPLES: usize = 2_000_000;

/// The lists of a study, as the user gave them. Every combination is simulated.
#[derive(Clone)]
pub struct Sweep {
    pub models: Vec<Dut>,
    pub w: Vec<f64>,
    pub l: Vec<f64>,
    pub nf: Vec<f64>,
    pub temp: Vec<f64>,
    pub vgs: Vec<f64>,
    pub vds: Vec<f64>,
    pub vbs: Vec<f64>,
}

impl Sweep {
    /// Fails unless every model can be given every size.
    pub fn check(&self) -> Result<()> {
        for model in &self.models {
            if let Some(lack) = model.lacks_size() {
                bail!("{lack}, so a study cannot set its size");
            }
            if let Some(lack) = self.nf.iter().find_map(|&nf| model.lacks_fingers(nf)) {
                bail!("{lack} for --nf");
            }
        }
        Ok(())
    }

    /// The number of operating points.
    pub fn size(&self) -> usize {
        let lists = [&self.w, &self.l, &self.nf, &self.temp, &self.vgs, &self.vds, &self.vbs];
        lists.iter().fold(self.models.len(), |size, list| size.saturating_mul(list.len()))
    }

    pub fn devices(&self) -> Vec<Mounted<'_>> {
        let mut devices = Vec::new();
        for model in &self.models {
            for [w, l, nf, temp] in combinations([&self.w, &self.l, &self.nf, &self.temp]) {
                devices.push(Mounted { model, size: Dimensions { w, l, nf, junction: None }, temp });
            }
        }
        devices
    }

    /// The biases for `model`, with Vgs varying fastest.
    pub fn biases(&self, model: &Dut) -> Vec<BenchBias> {
        let sign = |list: &[f64]| if model.is_pmos() && reads_as_nmos(list) { -1.0 } else { 1.0 };
        let (gate, drain) = (sign(&self.vgs), sign(&self.vds));
        // Adding zero turns −0 into 0.
        let bias = |[vbs, vds, vgs]: [f64; 3]| BenchBias {
            vgs: gate * vgs + 0.0,
            vds: drain * vds + 0.0,
            vbs: drain * vbs + 0.0,
        };
        combinations([&self.vbs, &self.vds, &self.vgs]).into_iter().map(bias).collect()
    }

    pub fn labels(&self) -> String {
        self.models.iter().map(|model| model.label.as_str()).collect::<Vec<_>>().join(", ")
    }

    /// Such as "nch from cards/a.lib".
    pub fn sources(&self) -> String {
        let source = |model: &Dut| format!("{} from {}", model.label, model.source);
        self.models.iter().map(source).collect::<Vec<_>>().join(", ")
    }

    /// What the user should know about how the models were simulated.
    pub fn notes(&self) -> Vec<String> {
        self.mirroring_note().into_iter().chain(self.models.iter().flat_map(Dut::notes)).collect()
    }

    /// Says which voltages were reversed for a PMOS, if any were.
    fn mirroring_note(&self) -> Option<String> {
        let has_body_bias = self.vbs.iter().any(|&vbs| vbs != 0.0);
        let (gate, drain) = (reads_as_nmos(&self.vgs), reads_as_nmos(&self.vds));
        let reversed = [("Vgs", gate), ("Vds", drain), ("Vbs", drain && has_body_bias)];
        let names: Vec<_> = reversed.iter().filter(|entry| entry.1).map(|entry| entry.0).collect();
        (self.models.iter().any(Dut::is_pmos) && !names.is_empty())
            .then(|| format!("For a PMOS, the signs were reversed: {}.", names.join(", ")))
    }

    /// Drops values that repeat an earlier one, to the six digits of a file name.
    pub fn without_repeats(mut self) -> Self {
        for list in [
            &mut self.w,
            &mut self.l,
            &mut self.nf,
            &mut self.temp,
            &mut self.vgs,
            &mut self.vds,
            &mut self.vbs,
        ] {
            let mut seen = HashSet::new();
            list.retain(|&value| seen.insert(spice(value)));
        }
        self
    }
}

/// The points of a study, and the decks that gave them with their file names.
pub struct Run<'a> {
    pub points: Vec<BiasedTwoPort<'a>>,
    pub decks: Vec<(String, String)>,
}

/// Simulates every combination in `sweep`, with one ngspice process per device on each core.
pub fn run<'a>(ngspice: &Ngspice, sweep: &'a Sweep, analyses: &Analyses) -> Result<Run<'a>> {
    let frequencies = analyses.grid.count();
    ensure!(
        sweep.size().saturating_mul(frequencies.max(20)) <= MOST_SAMPLES,
        "{} bias points at {frequencies} frequencies are too many for one study, which takes {}: shorten a list",
        sweep.size(),
        MOST_SAMPLES / frequencies.max(20)
    );
    let mut jobs = Vec::new();
    for device in sweep.devices() {
        for (index, biases) in sweep.biases(device.model).chunks(BIASES_PER_DECK).enumerate() {
            let part = if index == 0 { String::new() } else { format!("_part{}", index + 1) };
            jobs.push((format!("decks/{}{part}.cir", device.file_stem()), device, biases.to_vec()));
        }
    }
    let bar = progress(sweep.size(), "Simulating");
    let simulate_job = |(name, device, biases): (String, Mounted<'a>, Vec<BenchBias>)| {
        let (points, deck) = biased::simulate(ngspice, device, &biases, analyses)?;
        bar.inc(biases.len() as u64);
        Ok((points, (name, deck)))
    };
    let done: Vec<_> = jobs.into_par_iter().map(simulate_job).collect::<Result<_>>()?;
    let (points, decks): (Vec<_>, _) = done.into_iter().unzip();
    Ok(Run { points: points.into_iter().flatten().collect(), decks })
}

/// Whether a list reaches further into positive voltages than into negative ones.
fn reads_as_nmos(list: &[f64]) -> bool {
    let (low, high) = list.iter().fold((0f64, 0f64), |(low, high), &value| (low.min(value), high.max(value)));
    high > -low
}

/// Every choice of one value from each list; the last list varies fastest.
fn combinations<const N: usize>(lists: [&[f64]; N]) -> Vec<[f64; N]> {
    lists.iter().enumerate().fold(vec![[0.0; N]], |choices, (index, list)| {
        let with = |mut choice: [f64; N], value| {
            choice[index] = value;
            choice
        };
        choices.into_iter().flat_map(|choice| list.iter().map(move |&value| with(choice, value))).collect()
    })
}
