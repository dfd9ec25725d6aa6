//! The RF study's figures, from measured S-parameters.

mod labels;
mod plots;

use super::{Results, gains};
use crate::io::number::engineering;
use crate::measure::{TwoPort, write_touchstone};
use crate::report::{Cell, Column, Table};
use crate::rf::{Gains, Kind, Network, Unity, decibels, low_frequency_limit};
use labels::{Setting, file_name, touchstone_names};
use std::f64::consts::TAU;

const DEFAULT_SPOT: f64 = 10e9;
const MOST_TERMINAL_ROWS: usize = 40;

/// The summary of one network.
struct Figures {
    ft: Unity,
    fmax: Unity,
    cgd: f64,
    /// At the measured frequency nearest to the spot frequency.
    spot: Gains,
}

impl Figures {
    fn new(network: &Network, spot: f64) -> Self {
        let distance = |&index: &usize| (network.freq[index] - spot).abs();
        let nearest = (0..network.freq.len()).min_by(|a, b| distance(a).total_cmp(&distance(b))).unwrap_or(0);
        let cgd = low_frequency_limit(network, |freq, y| -y.m12.im / (TAU * freq));
        Self {
            ft: network.ft(),
            fmax: network.fmax(),
            cgd: cgd.map_or(f64::NAN, |cgd| cgd.value),
            spot: Gains::new(network.freq[nearest], network.kind, network.values[nearest]),
        }
    }
}

struct Study<'a> {
    two_ports: &'a [TwoPort],
    settings: Vec<Setting>,
    figures: Vec<Figures>,
}

/// Reports on `two_ports`, of which there is at least one, after the de-embedding named by `method`.
pub fn study(two_ports: &[TwoPort], method: &str, spot: Option<f64>, notes: &[String]) -> Results {
    let figures =
        two_ports.iter().map(|point| Figures::new(&point.network, spot.unwrap_or(DEFAULT_SPOT))).collect();
    let study = Study { two_ports, settings: Setting::all(two_ports), figures };
    let files = two_ports.chunk_by(|a, b| a.path == b.path).count();
    let source = if files == 1 { file_name(&two_ports[0]) } else { format!("{files} files") };
    let mut results = Results::new(&format!("S-parameters of {source}"));

    let frequencies = || two_ports.iter().flat_map(|point| &point.network.freq).copied();
    let [low, high] =
        [f64::min, f64::max].map(|pick| engineering(frequencies().reduce(pick).unwrap_or(0.0), "Hz"));
    let shared = study.settings.iter().filter(|s| s.distinct() == 1).filter_map(|s| s.describe(0));
    let heading = [format!("{low} to {high}"), format!("de-embedding: {method}")].into_iter().chain(shared);
    let heading = heading.collect::<Vec<_>>().join(", ");
    let all: Vec<usize> = (0..two_ports.len()).collect();
    let best = study.shown(&[study.highest_ft()]);
    results
        .page
        .note(&format!("{heading}. Port 1 is the gate; Cgd is the low-frequency limit of −Im(Y12)/ω."));
    results.page.table(&best);
    results.terminal += &if all.len() <= MOST_TERMINAL_ROWS {
        format!("{heading}\n{}", study.shown(&all).terminal())
    } else {
        format!("{heading}\nAt the highest fT ({} rows are in summary.csv):\n{}", all.len(), best.terminal())
    };
    notes.iter().chain(&study.unity_notes()).for_each(|note| results.warn(note));
    plots::add(&mut results, &study);
    if all.len() > 1 {
        results.page.heading("All bias points").table(&study.shown(&all));
    }
    study.add_files(&mut results, method);
    results
}

impl Study<'_> {
    /// The settings that were set to more than one value.
    fn varied(&self) -> Vec<&Setting> {
        self.settings.iter().filter(|setting| !setting.is_current() && setting.distinct() > 1).collect()
    }

    fn output_current(&self) -> Option<&Setting> {
        self.settings.iter().find(|setting| ["id", "ic"].contains(&setting.name.as_str()))
    }

    fn highest_ft(&self) -> usize {
        let ft = |&index: &usize| self.figures[index].ft.hertz().unwrap_or(0.0);
        (0..self.figures.len()).max_by(|a, b| ft(a).total_cmp(&ft(b))).unwrap_or(0)
    }

    /// A table for people.
    fn shown(&self, rows: &[usize]) -> Table {
        let mut settings = self.varied();
        let labels = labels::labels(self.two_ports, &settings);
        let names_file =
            self.two_ports.iter().zip(&labels).any(|(point, label)| label.starts_with(&file_name(point)));
        settings.extend(self.output_current());
        let file = names_file.then(|| Column::text("file", "File"));
        let mut table = Table::new(file.into_iter().chain(settings.iter().map(|s| s.column())).chain([
            Column::number("ft", "fT", "Hz"),
            Column::number("fmax", "fmax", "Hz"),
            Column::number("cgd", "Cgd", "F"),
            Column::number("gmax_db", "Gmax", "dB").decimals(2),
            Column::number("spot", "at", "Hz"),
        ]));
        for &index in rows {
            let Figures { ft, fmax, cgd, spot } = &self.figures[index];
            let file = names_file.then(|| file_name(&self.two_ports[index]).into());
            let unities = [ft, fmax].map(|unity| Cell::from(unity.to_string()));
            let numbers = [*cgd, decibels(spot.gmax), spot.freq].map(Cell::from);
            table.row(
                file.into_iter().chain(settings.iter().map(|s| s.cell(index))).chain(unities).chain(numbers),
            );
        }
        table
    }

    fn unity_notes(&self) -> Vec<String> {
        let ft: Vec<Unity> = self.figures.iter().map(|figures| figures.ft).collect();
        let fmax = self.figures.iter().map(|figures| figures.fmax).collect();
        let mut notes = Vec::new();
        for (symbol, gain, unities) in [("fT", "|h21|", ft), ("fmax", "U", fmax)] {
            let extrapolated = format!(
                "is above 1 up to the highest frequency, so {symbol} is extrapolated at −20 dB/decade"
            );
            let absent = format!("is never above 1, so there is no {symbol} in range");
            for (kind, text) in [(Unity::Extrapolated(0.0), extrapolated), (Unity::NoGain, absent)] {
                match unities.iter().filter(|unity| unity.method() == kind.method()).count() {
                    0 => {}
                    _ if unities.len() == 1 => notes.push(format!("{gain} {text}")),
                    count => notes.push(format!("at {count} of {} points {gain} {text}", unities.len())),
                }
            }
        }
        notes
    }

    fn add_files(&self, results: &mut Results, method: &str) {
        let table = |columns: Vec<Column>| {
            let settings = self.settings.iter().map(Setting::column);
            Table::new([Column::text("file", "")].into_iter().chain(settings).chain(columns))
        };
        let numbers =
            |names: &[&str]| names.iter().map(|name| Column::number(name, "", "")).collect::<Vec<_>>();
        let mut summary = table(numbers(&[
            "cgd",
            "ft",
            "ft_method",
            "fmax",
            "fmax_method",
            "spot",
            "gmax_db",
            "k",
            "touchstone",
        ]));
        let mut noise = table(numbers(&["freq", "nfmin_db", "rn", "gamma_opt_re", "gamma_opt_im"]));
        let mut gains = table(gains::columns());
        let names = touchstone_names(self.two_ports, &self.varied());
        for (index, (point, name)) in self.two_ports.iter().zip(names).enumerate() {
            let identity =
                || [file_name(point).into()].into_iter().chain(self.settings.iter().map(|s| s.cell(index)));
            let Figures { ft, fmax, cgd, spot } = &self.figures[index];
            let unities =
                [ft, fmax].into_iter().flat_map(|unity| [unity.hertz().into(), unity.method().into()]);
            let at_spot = [spot.freq, decibels(spot.gmax), spot.k].map(Cell::from);
            summary.row(
                identity().chain([(*cgd).into()]).chain(unities).chain(at_spot).chain([name.as_str().into()]),
            );
            for row in gains::rows(&point.network) {
                gains.row(identity().chain(row));
            }
            for n in &point.network.noise {
                let gamma = n.gamma_opt(50.0);
                noise.row(identity().chain([n.freq, n.nfmin_db, n.rn, gamma.re, gamma.im].map(Cell::from)));
            }
            if point.network.points(Kind::S50).all(|(_, s)| s.is_finite()) {
                results.file(name, write_touchstone(&point.network, &self.comments(index, method)));
            }
        }
        results.file("summary.csv", summary.csv());
        results.file("gains.csv", gains.csv());
        if self.two_ports.iter().any(|point| !point.network.noise.is_empty()) {
            results.file("noise.csv", noise.csv());
        }
    }

    fn comments(&self, index: usize, method: &str) -> [String; 2] {
        let polarity =
            self.two_ports[index].facts.polarity.map(|sign| if sign > 0.0 { "nmos" } else { "pmos" });
        let statements = self.settings.iter().filter_map(|setting| setting.statement(index));
        let settings: Vec<String> = polarity.map(str::to_owned).into_iter().chain(statements).collect();
        [format!("acmos sparams, de-embedding {method}"), settings.join(" ")]
    }
}
