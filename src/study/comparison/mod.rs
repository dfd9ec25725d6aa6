//! A card beside the measurements: its errors as tables and sentences, and its part of a report.

mod misfit;
mod plots;
mod scatter;
mod simulated;
mod spectra_plots;

pub use simulated::simulated;

use crate::data::{Dataset, Kind, Quantity, Specimen, median};
use crate::fit::predict::Modelled;
use crate::fit::score::{Score, leakage_ratios};
use crate::report::{Cell, Column, Page, Plot, Table};
use scatter::Scatter;

/// More rows than this are left to `errors.csv` in the terminal.
const LISTED: usize = 12;

pub struct Comparison<'a> {
    pub name: String,
    pub dataset: &'a Dataset,
    /// For each specimen.
    pub modelled: Vec<Modelled>,
}

impl Comparison<'_> {
    fn pairs(&self) -> impl Iterator<Item = (&Specimen, &Modelled)> + Clone {
        self.dataset.specimens.iter().zip(&self.modelled)
    }

    /// The measured leakages of which the card has next to nothing, so that a ratio would mean nothing.
    fn missing_leakages(&self) -> Vec<Quantity> {
        const NEXT_TO_NOTHING: f64 = 0.01;
        let is_missing = |&quantity: &Quantity| {
            let ratios =
                self.pairs().flat_map(|(specimen, modelled)| leakage_ratios(specimen, modelled, quantity));
            median(ratios.map(f64::abs)).is_some_and(|ratio| ratio < NEXT_TO_NOTHING)
        };
        Quantity::LEAKAGES.into_iter().filter(is_missing).collect()
    }

    /// One score for each quantity that was measured on each specimen, and that the card has.
    fn scores(&self) -> impl Iterator<Item = (&Specimen, Quantity, Score)> {
        let missing = self.missing_leakages();
        self.pairs().flat_map(move |(specimen, modelled)| {
            let mut quantities = specimen.quantities();
            quantities.retain(|quantity| !missing.contains(quantity));
            let score = move |quantity| (specimen, quantity, Score::of(specimen, modelled, quantity));
            quantities.into_iter().map(score).filter(|(_, _, score)| score.value.count > 0)
        })
    }

    fn scatter(&self) -> Scatter {
        Scatter::of(self.dataset, &self.modelled)
    }

    fn add_errors(&self, table: &mut Table) {
        let scatter = self.scatter();
        for (specimen, quantity, score) in self.scores() {
            let size = specimen.size;
            let of_channel = |value: f64| Cell::from((specimen.kind != Kind::Junction).then_some(value));
            let texts = [self.name.as_str(), &specimen.label(), quantity.symbol()].map(Cell::from);
            let place = [of_channel(size.w), of_channel(size.l), size.nf.into(), size.m.into()];
            let errors = [score.value, score.gm, score.gds, score.off_state].map(|rms| rms.percent().into());
            let decibels = is_in_decibels(quantity).then(|| score.value.decibels());
            let counts = [
                specimen.celsius.into(),
                Some(specimen.floor_of(quantity)).filter(|&floor| floor > 0.0).into(),
                score.value.count.into(),
            ];
            let position = self.dataset.specimens.iter().position(|other| std::ptr::eq(other, specimen));
            let among_like = scatter.cells(position.filter(|_| quantity == Quantity::DrainCurrent));
            let cells = texts.into_iter().chain(place).chain(counts).chain(errors);
            table.row(cells.chain([decibels.into()]).chain(among_like));
        }
    }

    /// The errors for people.
    fn brief_table(&self) -> Table {
        let mut names = vec!["device", "quantity", "points", "error"];
        let has = |part: fn(Score) -> usize| self.scores().any(|(_, _, score)| part(score) > 0);
        names.extend(has(|score| score.gm.count).then_some("gm_error"));
        names.extend(has(|score| score.gds.count).then_some("gds_error"));
        names.extend(has(|score| score.off_state.count).then_some("off_state_error"));
        names.extend(self.scores().any(|(_, quantity, _)| is_in_decibels(quantity)).then_some("error_db"));
        error_table(std::slice::from_ref(self)).select(&names)
    }

    /// The errors over all devices in one sentence; then the leakages that the card lacks, and the devices' scatter.
    pub fn summary(&self) -> String {
        let scores: Vec<_> = self.scores().filter(|(specimen, ..)| !specimen.is_suspect).collect();
        let total = |wanted: &dyn Fn(Quantity) -> bool| {
            let chosen = scores.iter().filter(|&&(_, quantity, _)| wanted(quantity));
            chosen.fold(Score::default(), |total, &(_, _, score)| total.merge(score))
        };
        let currents = total(&|quantity| quantity == Quantity::DrainCurrent);
        let gate = total(&|quantity| quantity.kind() == Kind::Gate);
        let parts = [
            ("Id", currents.value),
            ("gm", currents.gm),
            ("gds", currents.gds),
            ("Ioff", total(&|quantity| quantity == Quantity::OffCurrent).value),
            ("Ig", total(&|quantity| quantity == Quantity::GateCurrent).value),
            ("Ib", total(&|quantity| quantity == Quantity::BulkCurrent).value),
            ("gate C-V", gate.value),
            ("off-state overlap", gate.off_state),
            ("junction C-V", total(&|quantity| quantity == Quantity::JunctionCapacitance).value),
            ("junction current", total(&|quantity| quantity == Quantity::JunctionCurrent).value),
            ("Y-parameters", total(&|quantity| Quantity::ADMITTANCES.contains(&quantity)).value),
        ];
        let measured = parts.iter().filter(|(_, rms)| rms.count > 0);
        let mut errors: Vec<_> =
            measured.map(|(what, rms)| format!("{what} {:.1} %", rms.percent())).collect();
        for figure in [Quantity::Gmax, Quantity::NfMin, Quantity::Rn, Quantity::DrainNoise] {
            let (symbol, rms) = (figure.symbol(), total(&|quantity| quantity == figure).value);
            errors.extend((rms.count > 0).then(|| match is_in_decibels(figure) {
                true => format!("{symbol} {:.2} dB", rms.decibels()),
                false => format!("{symbol} {:.1} %", rms.percent()),
            }));
        }
        let missing: Vec<_> = self.missing_leakages().into_iter().map(Quantity::symbol).collect();
        let lack = match missing.is_empty() {
            true => String::new(),
            false => format!(" The card has next to none of the measured leakage: {}.", missing.join(", ")),
        };
        let scatter = self.scatter().sentence().map_or(String::new(), |sentence| format!(" {sentence}"));
        format!("RMS error over all measurements: {}.{lack}{scatter}", errors.join(", "))
    }

    /// For a fit that could not follow the S-parameters of some device.
    pub fn two_port_warning(&self) -> Option<String> {
        const POOR_PERCENT: f64 = 25.0;
        let mut poor = self.scores().filter(|(_, quantity, score)| {
            Quantity::ADMITTANCES.contains(quantity) && score.value.percent() > POOR_PERCENT
        });
        let (specimen, quantity, _) = poor.next()?;
        Some(format!(
            "WARNING: the card does not follow {} of {}. Check its size and bias, and that pads and leads are removed.",
            quantity.symbol(),
            specimen.label().replace('µ', "u").replace('°', "")
        ))
    }

    /// A long table is left out if it `is_saved` elsewhere.
    pub fn terminal(&self, is_saved: bool) -> String {
        let is_listed = !is_saved || self.scores().count() <= LISTED;
        let table = if is_listed { self.brief_table().terminal() } else { String::new() };
        let of_centres = self.scatter().table().map(|table| table.terminal()).unwrap_or_default();
        format!("{table}{of_centres}{}: {}", self.name, self.summary())
    }

    pub fn section(&self, page: &mut Page) {
        page.heading(&format!("Errors of {}", self.name)).note(&self.summary());
        page.note(
            "The error of a current is the RMS of ln(model/measured); gm and gds are differences between \
             neighbouring points. That of a capacitance is the RMS difference over the curve's maximum.",
        );
        if self.pairs().any(|(specimen, _)| specimen.quantities().into_iter().any(Quantity::is_leakage)) {
            page.note(
                "Ig and Ib are the gate and bulk currents. Ioff is the drain current where a tenth or more of it \
                 is leakage.",
            );
        }
        if self.dataset.has(Kind::TwoPort) {
            page.note(
                "The error of a Y-parameter is the RMS of |model − measured|/|measured| over bias and frequency. \
                 Gmax counts at the biases where the device has gain.",
            );
        }
        page.table(&self.brief_table());
        self.scatter().section(page);
        page.heading(&format!("Curves of {}", self.name));
        if self.dataset.polarity < 0.0 {
            page.note("The voltages and currents of this PMOS are drawn with the signs of an NMOS.");
        }
        for (specimen, modelled) in self.pairs() {
            let symbols: Vec<_> = specimen.quantities().into_iter().map(Quantity::symbol).collect();
            let title = format!("{}: {}", specimen.label(), symbols.join(", "));
            let mut plots = plots::of(specimen, &modelled.curves);
            plots.extend(spectra_plots::of(specimen, &modelled.spectra));
            page.one_of(self.modelled.len(), &title, |page| {
                page.plots(&plots);
            });
        }
    }
}

/// The plots of a report, without a card.
pub fn measured_plots(specimen: &Specimen) -> Vec<Plot> {
    let mut plots = plots::of(specimen, &vec![Vec::new(); specimen.curves.len()]);
    plots.extend(spectra_plots::of(specimen, &[]));
    plots
}

fn is_in_decibels(quantity: Quantity) -> bool {
    matches!(quantity, Quantity::Gmax | Quantity::NfMin)
}

/// One row for each quantity measured on each device, with errors in percent.
pub fn error_table(comparisons: &[Comparison]) -> Table {
    let percent = |name: &str, heading: &str| Column::number(name, heading, "%").decimals(1);
    let columns = [
        Column::text("model", "Model"),
        Column::text("device", "Device"),
        Column::text("quantity", "Quantity"),
        Column::number("w", "W", "m"),
        Column::number("l", "L", "m"),
        Column::number("nf", "nf", ""),
        Column::number("m", "m", ""),
        Column::number("temp", "T", "°C"),
        Column::number("floor", "Floor", "A"),
        Column::number("points", "Points", "").decimals(0),
        percent("error", "Error"),
        percent("gm_error", "gm"),
        percent("gds_error", "gds"),
        percent("off_state_error", "Off state"),
        Column::number("error_db", "Error", "dB").decimals(2),
    ];
    let mut table = Table::new(columns.into_iter().chain(Scatter::columns()));
    comparisons.iter().for_each(|comparison| comparison.add_errors(&mut table));
    table
}
