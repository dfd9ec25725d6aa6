//! A two-port's figures against frequency, as table rows and plots. Simulated and measured data share them.

use crate::io::number::engineering_digits;
use crate::report::{Axis, Cell, Column, Plot, Series, Style};
use crate::rf::{Gains, Network, Noise, ParameterSet, TwoPortMatrix, Unity, decibels};

/// Gains far below unity would only squeeze the part of a plot that matters.
const LOWEST_GAIN_DB: f64 = -10.0;

#[derive(Clone, Copy, PartialEq)]
pub enum Figure {
    Gmax,
    H21,
    U,
    K,
    Cgd,
    NfMin,
}

impl Figure {
    pub const ALL: [Self; 6] = [Self::Gmax, Self::H21, Self::U, Self::K, Self::NfMin, Self::Cgd];

    /// A name for a file.
    pub fn name(self) -> &'static str {
        match self {
            Self::Gmax => "gmax",
            Self::H21 => "h21",
            Self::U => "u",
            Self::K => "k",
            Self::Cgd => "cgd",
            Self::NfMin => "nfmin",
        }
    }

    fn curve(self, network: &Network) -> Vec<(f64, f64)> {
        let of = |value: fn(&Gains) -> f64| network.gains().iter().map(|g| (g.freq, value(g))).collect();
        match self {
            Self::Gmax => of(|gains| decibels(gains.gmax)),
            Self::H21 => of(|gains| decibels(gains.h21.powi(2))),
            Self::U => of(|gains| decibels(gains.u)),
            Self::K => of(|gains| gains.k),
            Self::Cgd => of(|gains| gains.cgd),
            Self::NfMin => network.noise.iter().map(|noise| (noise.freq, noise.nfmin_db)).collect(),
        }
    }
}

/// The columns of `gains.csv` that follow those which identify the network.
pub fn columns() -> Vec<Column> {
    let gain = |name, heading| Column::number(name, heading, "dB").decimals(2);
    let mut columns = vec![
        Column::number("freq", "Frequency", "Hz"),
        gain("gmax_db", "Gmax"),
        gain("msg_db", "MSG"),
        gain("mag_db", "MAG"),
        gain("h21_db", "|h21|"),
        gain("u_db", "U"),
        Column::number("k", "K", ""),
        Column::number("cgd", "Cgd", "F"),
        gain("nfmin_db", "NFmin"),
        Column::number("rn", "Rn", "Ω"),
    ];
    for (letter, unit) in [('s', ""), ('y', "S")] {
        for entry in ["11_re", "11_im", "12_re", "12_im", "21_re", "21_im", "22_re", "22_im"] {
            let name = format!("{letter}{entry}");
            columns.push(Column::number(&name, &name, unit));
        }
    }
    columns
}

/// One row of [`columns`] for each frequency. S is for 50 Ω.
pub fn rows(network: &Network) -> impl Iterator<Item = Vec<Cell>> {
    let row = |(freq, matrix)| {
        let gains = Gains::new(freq, network.kind, matrix);
        let noise = noise_at(network, gains.freq);
        let figures = [
            gains.freq,
            decibels(gains.gmax),
            decibels(gains.msg),
            gains.mag.map_or(f64::NAN, decibels),
            decibels(gains.h21.powi(2)),
            decibels(gains.u),
            gains.k,
            gains.cgd,
            noise.map_or(f64::NAN, |noise| noise.nfmin_db),
            noise.map_or(f64::NAN, |noise| noise.rn),
        ];
        let entries = [ParameterSet::S50, ParameterSet::Y]
            .into_iter()
            .flat_map(|to| network.kind.convert(matrix, to).entries());
        figures.into_iter().chain(entries.flat_map(|entry| [entry.re, entry.im])).map(Cell::from).collect()
    };
    network.points(network.kind).map(row)
}

/// The noise parameters that `network` has at `freq` itself.
pub fn noise_at(network: &Network, freq: f64) -> Option<&Noise> {
    let index = network.noise.partition_point(|noise| noise.freq < freq * (1.0 - 1e-9));
    network.noise.get(index).filter(|noise| noise.freq < freq * (1.0 + 1e-9))
}

/// h21, U, MSG and MAG of one network, with fT and fmax.
pub(super) fn plot(title: &str, network: &Network, ft: Unity, fmax: Unity) -> Plot {
    let mut plot = Plot::new(title, frequency_axis([network]), gain_axis("Gain"));
    let gains = network.gains();
    // The dashes run on to the first MAG, so that Gmax is one unbroken curve.
    let msg = |(index, here): (usize, &Gains)| {
        let is_stable = gains.iter().take(index + 2).skip(index.saturating_sub(1)).all(|g| g.mag.is_some());
        (here.freq, if is_stable { f64::NAN } else { decibels(here.gmax) })
    };
    plot.add(Series::line("|h21|", Figure::H21.curve(network)))
        .add(Series::line("Mason's U", Figure::U.curve(network)))
        .add(Series::new("Gmax: MSG", Style::Dashed, gains.iter().enumerate().map(msg)))
        .add(Series::line("Gmax: MAG", gains.iter().map(|g| (g.freq, g.mag.map_or(f64::NAN, decibels)))))
        .guide_y(0.0);
    for (name, label, unity) in [("fT", "|h21|", ft), ("fmax", "Mason's U", fmax)] {
        if let (Unity::Extrapolated(freq), Some(&top)) = (unity, network.freq.last()) {
            let from = top.min(freq / 10.0);
            plot.add(Series::new(label, Style::Dotted, [(from, 20.0 * (freq / from).log10()), (freq, 0.0)]));
            plot.key(Style::Dotted, "extrapolated at −20 dB/decade");
        }
        if let Some(freq) = unity.hertz() {
            plot.guide_x(freq, format!("{name} {}", engineering_digits(freq, "Hz", 3)));
        }
    }
    plot.caption(format!("fT: {ft}; fmax: {fmax}."));
    plot
}

/// The magnitudes of one network's S-parameters.
pub fn scattering(title: &str, network: &Network) -> Plot {
    let mut plot =
        Plot::new(title, frequency_axis([network]), Axis::linear("Magnitude", "dB").within(-60.0, 100.0));
    for (index, label) in ["S11", "S12", "S21", "S22"].into_iter().enumerate() {
        let points = network
            .points(ParameterSet::S50)
            .map(|(freq, s)| (freq, decibels(s.entries()[index].norm_sqr())));
        plot.add(Series::line(label, points));
    }
    plot
}

/// One figure of several networks, each with a label and a style.
pub fn family<'a>(figure: Figure, networks: impl IntoIterator<Item = (String, Style, &'a Network)>) -> Plot {
    let (title, axis, guide) = match figure {
        Figure::Gmax => ("Maximum gain (MSG or MAG)", gain_axis("Gmax"), Some(0.0)),
        Figure::H21 => ("Current gain", gain_axis("|h21|"), Some(0.0)),
        Figure::U => ("Mason's unilateral gain", gain_axis("U"), Some(0.0)),
        Figure::K => ("Stability factor", Axis::linear("K", "").within(-1.0, 3.0).including(0.0), Some(1.0)),
        Figure::Cgd => ("Gate-drain capacitance", Axis::linear("−Im(Y12)/ω", "F"), None),
        Figure::NfMin => ("Minimum noise figure", noise_axis(), None),
    };
    let networks: Vec<_> = networks.into_iter().collect();
    let mut plot = Plot::new(title, frequency_axis(networks.iter().map(|entry| entry.2)), axis);
    for (label, style, network) in networks {
        plot.add(Series::new(label, style, figure.curve(network)));
    }
    if let Some(level) = guide {
        plot.guide_y(level);
    }
    plot
}

/// A sweep of more than four decades is shown only around the highest fT, where everything happens.
fn frequency_axis<'a>(networks: impl IntoIterator<Item = &'a Network>) -> Axis {
    let is_wide = |network: &&Network| network.freq.last().is_some_and(|&top| top > 1e4 * network.freq[0]);
    let ft = networks.into_iter().filter(is_wide).filter_map(|network| network.ft().hertz()).reduce(f64::max);
    let axis = Axis::log("Frequency", "Hz");
    match ft.map(|ft| 10f64.powf(ft.log10().round())) {
        Some(decade) => axis.within(decade / 1000.0, decade * 100.0),
        None => axis,
    }
}

pub(super) fn noise_axis() -> Axis {
    Axis::linear("NFmin", "dB").within(0.0, 10.0).including(0.0).including(0.5)
}

pub(super) fn gain_axis(name: &str) -> Axis {
    Axis::linear(name, "dB").within(LOWEST_GAIN_DB, 120.0).including(0.0)
}
