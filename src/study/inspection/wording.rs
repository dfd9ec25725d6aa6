//! One device's files and sweeps in words, with the signs that the device really has.

use crate::data::{Curve, Gap, Kind, Quantity, Response, Specimen, Swept};
use crate::io::number::engineering;
use crate::model::Bias;
use std::collections::BTreeMap;
use std::path::Path;

/// More values are given as a range.
const LISTED: usize = 8;

pub fn of(specimen: &Specimen, polarity: f64) -> Vec<String> {
    let voice = Voice { specimen, polarity };
    let mut families: BTreeMap<(&Path, Quantity, u8), Vec<&Curve>> = BTreeMap::new();
    for curve in specimen.curves.iter().chain(&specimen.quiet_curves).filter(|curve| !curve.is_cut) {
        families.entry((&curve.file, curve.quantity, curve.swept as u8)).or_default().push(curve);
    }
    let mut files: BTreeMap<&Path, Vec<String>> = BTreeMap::new();
    for ((file, ..), family) in families {
        files.entry(file).or_default().extend(voice.family(&family));
    }
    let mut spectra: BTreeMap<&Path, Vec<&Response>> = BTreeMap::new();
    specimen.responses.iter().for_each(|response| spectra.entry(&response.file).or_default().push(response));
    for (file, responses) in spectra {
        files.entry(file).or_default().push(voice.spectra(&responses));
    }
    let of_file = |(file, lines): (&Path, Vec<String>)| {
        [file.display().to_string()].into_iter().chain(lines.into_iter().map(|line| format!("  {line}")))
    };
    files.into_iter().flat_map(of_file).collect()
}

struct Voice<'a> {
    specimen: &'a Specimen,
    polarity: f64,
}

impl Voice<'_> {
    fn family(&self, curves: &[&Curve]) -> [String; 2] {
        let Curve { quantity, swept, .. } = *curves[0];
        let points = || curves.iter().flat_map(|curve| &curve.points);
        let sign = if quantity.bridge().is_some() { 1.0 } else { self.polarity };
        let values = span(points().map(|point| sign * point.value), quantity.unit());
        let used = points().filter(|point| point.counted || point.is_leakage).count();
        let volts = span(points().map(|point| self.volts(swept, point.bias)), "V");
        let held = curves[0].held().map(|(held, _)| held);
        let held = match self.specimen.kind {
            Kind::Junction => String::new(),
            _ => format!(" at {}", self.held(&held, curves.iter().map(|curve| curve.points[0].bias))),
        };
        let against = if self.specimen.kind == Kind::Junction { "Vdb" } else { swept.symbol() };
        [
            format!(
                "{} against {against} from {volts}: {}{held}",
                quantity.symbol(),
                counted(curves.len(), "sweep")
            ),
            format!("  {} from {values}, of which {used} count", counted(points().count(), "point")),
        ]
    }

    fn spectra(&self, responses: &[&Response]) -> String {
        let frequencies = |response: &Response| {
            let spectra = &response.measured;
            [spectra.network.freq.clone(), spectra.drain_noise.iter().map(|point| point.0).collect()].concat()
        };
        let what = match self.specimen.kind {
            Kind::Spectrum => "Sid",
            _ if responses.iter().any(|r| !r.measured.network.noise.is_empty()) => "S-parameters and noise",
            _ => "S-parameters",
        };
        format!(
            "{what} from {}: {} of {} at {}",
            span(responses.iter().flat_map(|response| frequencies(response)), "Hz"),
            counted(responses.len(), "sweep"),
            counted(frequencies(responses[0]).len(), "point"),
            self.held(&Swept::ALL, responses.iter().map(|response| response.bias))
        )
    }

    fn volts(&self, swept: Swept, bias: Bias) -> f64 {
        (1e4 * self.polarity * swept.voltage(bias)).round() / 1e4 + 0.0
    }

    fn held(&self, voltages: &[Swept], biases: impl Iterator<Item = Bias> + Clone) -> String {
        let values = |&swept: &Swept| {
            let mut volts: Vec<f64> = biases.clone().map(|bias| self.volts(swept, bias)).collect();
            volts.sort_by(|a, b| (self.polarity * a).total_cmp(&(self.polarity * b)));
            volts.dedup();
            let symbol = swept.symbol();
            match volts.len() {
                _ if self.specimen.lacks(Gap::Voltage(swept)) => format!("{symbol} not stated"),
                ..=LISTED => {
                    format!("{symbol} = {} V", Vec::from_iter(volts.iter().map(f64::to_string)).join(", "))
                }
                count => format!("{symbol} = {} ({count} values)", span(volts.into_iter(), "V")),
            }
        };
        voltages.iter().map(values).collect::<Vec<_>>().join("; ")
    }
}

fn span(values: impl Iterator<Item = f64>, unit: &str) -> String {
    let (low, high) =
        values.fold((f64::INFINITY, f64::NEG_INFINITY), |(low, high), v| (low.min(v), high.max(v)));
    let show = |value: f64| if unit == "V" { format!("{value} V") } else { engineering(value + 0.0, unit) };
    format!("{} to {}", show(low), show(high))
}

fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}
