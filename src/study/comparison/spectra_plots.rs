//! Measured and modelled two-ports and noise of one specimen, against frequency.

use crate::data::{Gap, Response, Specimen, Spectra, Swept};
use crate::report::{Axis, Plot, Series, Style};
use crate::rf::{Complex, Gains, Noise, ParameterSet, TwoPortMatrix, decibels};

/// More than this cannot be told apart, and would swell the page.
const BIASES_PER_PLOT: usize = 6;
const POINTS_PER_CURVE: usize = 50;
const ENTRIES: [&str; 4] = ["11", "12", "21", "22"];

type FrequencyTrace = Vec<(f64, f64)>;

struct Sheet<'a> {
    specimen: &'a Specimen,
    modelled: &'a [Spectra],
    plots: Vec<Plot>,
}

pub fn of(specimen: &Specimen, modelled: &[Spectra]) -> Vec<Plot> {
    let mut sheet = Sheet { specimen, modelled, plots: Vec::new() };
    sheet.gains();
    sheet.parameters();
    sheet.noise();
    sheet.plots.retain(|plot| !plot.is_empty());
    sheet.plots
}

impl Sheet<'_> {
    fn gains(&mut self) {
        let any_amplifies = self.specimen.responses.iter().any(Response::amplifies);
        let mut add = |name: &str, ratio: fn(&Gains) -> f64| {
            let trace = |spectra: &Spectra| {
                spectra.network.gains().iter().map(|g| (g.freq, decibels(ratio(g)))).collect()
            };
            let axis = Axis::linear(name, "dB").within(-30.0, f64::INFINITY);
            self.add(name, axis, |response| response.amplifies() || !any_amplifies, trace);
        };
        add("Gmax", |gains| gains.gmax);
        add("|h21|", |gains| gains.h21.powi(2));
        add("U", |gains| gains.u);
    }

    fn parameters(&mut self) {
        let mut add = |set: ParameterSet, name: &str, unit: &str, part: fn(Complex) -> f64| {
            for (entry, digits) in ENTRIES.into_iter().enumerate() {
                let name = name.replace("..", digits);
                let trace = |spectra: &Spectra| {
                    spectra
                        .network
                        .points(set)
                        .map(|(hertz, matrix)| (hertz, part(matrix.entries()[entry])))
                        .collect()
                };
                self.add(&name, Axis::linear(&name, unit), |_| true, trace);
            }
        };
        add(ParameterSet::S50, "|S..|", "dB", |s| decibels(s.norm_sqr()));
        add(ParameterSet::S50, "Phase of S..", "°", |s| s.arg().to_degrees());
        add(ParameterSet::Y, "Re Y..", "S", |y| y.re);
        add(ParameterSet::Y, "Im Y..", "S", |y| y.im);
    }

    fn noise(&mut self) {
        let mut add = |name: &str, unit: &str, figure: fn(&Noise) -> f64| {
            let trace =
                |spectra: &Spectra| spectra.network.noise.iter().map(|n| (n.freq, figure(n))).collect();
            self.add(name, Axis::linear(name, unit), |_| true, trace);
        };
        add("NFmin", "dB", |noise| noise.nfmin_db);
        add("Rn", "Ω", |noise| noise.rn);
        add("|Γopt|", "", |noise| noise.gamma_opt(50.0).norm());
        add("Phase of Γopt", "°", |noise| noise.gamma_opt(50.0).arg().to_degrees());
        self.add("Sid", Axis::log("Sid", "A²/Hz"), |_| true, |spectra| spectra.drain_noise.clone());
    }

    /// One plot, of some of the `wanted` biases that have such a trace.
    fn add(
        &mut self,
        name: &str,
        y: Axis,
        wanted: impl Fn(&Response) -> bool,
        trace: impl Fn(&Spectra) -> FrequencyTrace,
    ) {
        let pairs = self.specimen.responses.iter().enumerate().map(|(i, r)| (r, self.modelled.get(i)));
        let pairs: Vec<_> = pairs.filter(|(r, _)| wanted(r) && !trace(&r.measured).is_empty()).collect();
        let mut plot = Plot::new(format!("{name} against frequency"), Axis::log("Frequency", "Hz"), y);
        let shown = pairs.len().min(BIASES_PER_PLOT);
        plot.subtitle(format!(
            "{}, {shown} of {} biases",
            self.specimen.label(),
            self.specimen.responses.len()
        ));
        plot.key(Style::Points, "measured").key(Style::Solid, "model");
        let thinned = |trace: FrequencyTrace| {
            trace.iter().copied().step_by(trace.len().div_ceil(POINTS_PER_CURVE)).collect::<FrequencyTrace>()
        };
        for (response, modelled) in (0..shown).map(|i| pairs[i * (pairs.len() - 1) / (shown - 1).max(1)]) {
            let label = label(self.specimen, response);
            plot.add(Series::points(&label, thinned(trace(&response.measured))));
            if let Some(modelled) = modelled {
                plot.add(Series::line(label, thinned(trace(modelled))));
            }
        }
        self.plots.push(plot);
    }
}

fn label(specimen: &Specimen, response: &Response) -> String {
    let shown =
        [Swept::Gate, Swept::Drain].into_iter().chain((response.bias.vs != 0.0).then_some(Swept::Bulk));
    let volts = |swept: Swept| (swept.voltage(response.bias) * 1e3).round() / 1e3 + 0.0;
    let shown = shown.filter(|&swept| !specimen.lacks(Gap::Voltage(swept)));
    shown.map(|swept| format!("{} = {} V", swept.symbol(), volts(swept))).collect::<Vec<_>>().join(", ")
}
