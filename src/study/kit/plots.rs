//! Plots of the kit's device and ours, one over the other.

use super::wording;
use crate::kit::check::{Paired, Portrait, RadioFigures};
use crate::kit::reference::FourCurrents;
use crate::model::{Bias, DRAIN, GATE, SOURCE};
use crate::report::{Axis, Plot, Series, Style};
use crate::rf::decibels;
use crate::testbench::Dimensions;
use crate::testbench::survey::NOISE_HERTZ;

/// In the order of [`Paired::readings`].
const MODELS: [(Style, &str); 2] = [(Style::Dashed, "the kit"), (Style::Solid, "acmos")];
/// In amperes for each square. Below it, leakage hides the channel.
const FAINTEST: f64 = 1e-11;

/// Adds a curve for each model, which `points` makes of its readings.
fn add<T>(plot: &mut Plot, label: &str, own: &Paired<T>, points: impl Fn(&[T]) -> Vec<(f64, f64)>) {
    // Ours first, since the legend shows the first style of each label.
    for ((style, model), readings) in MODELS.into_iter().zip(&own.readings).rev() {
        plot.add(Series::new(label, style, points(readings))).key(style, model);
    }
}

fn vgs(bias: &Bias) -> f64 {
    bias.vg - bias.vs
}

fn vds(bias: &Bias) -> f64 {
    bias.vd - bias.vs
}

fn drain_label(bias: &Bias) -> String {
    let body = if bias.vs == 0.0 { String::new() } else { format!(", Vsb = {:.2} V", bias.vs) };
    format!("Vds = {:.2} V{body}", vds(bias))
}

fn gate_label(bias: &Bias) -> String {
    format!("Vgs = {:.2} V", vgs(bias))
}

/// Id against the swept voltage.
fn currents(biases: &[Bias], swept: fn(&Bias) -> f64, readings: &[FourCurrents]) -> Vec<(f64, f64)> {
    biases.iter().zip(readings).map(|(bias, all)| (swept(bias), all[DRAIN])).collect()
}

pub fn of_portrait(portrait: &Portrait) -> Vec<Plot> {
    let [transfer, efficiency] = gate_plots(portrait);
    let [output, conductance] = drain_plots(portrait);
    let mut plots = vec![transfer, output, efficiency, conductance, capacitances(portrait), noise(portrait)];
    plots.iter_mut().for_each(|plot| _ = plot.subtitle(wording::size(portrait.size)));
    plots
}

fn gate_plots(Portrait { size, gate_sweeps, .. }: &Portrait) -> [Plot; 2] {
    let squares = size.w / size.l;
    let current = Axis::log("Id", "A").within(0.01 * FAINTEST * squares, f64::INFINITY);
    let mut transfer = Plot::new("Transfer curves", Axis::linear("Vgs", "V"), current);
    let density = Axis::log("Id / (W/L)", "A");
    let mut efficiency =
        Plot::new("Transconductance efficiency", density, Axis::linear("gm/Id", "1/V").including(0.0));
    efficiency.caption("A bump that only the kit's curve has is left out on purpose.");
    for sweep in gate_sweeps {
        let (label, curve) = (drain_label(&sweep.biases[0]), |all: &[_]| currents(&sweep.biases, vgs, all));
        add(&mut transfer, &label, sweep, curve);
        add(&mut efficiency, &label, sweep, |all| {
            let between = |pair: &[(f64, f64)]| {
                (
                    (pair[0].1 * pair[1].1).sqrt() / squares,
                    (pair[1].1 / pair[0].1).ln() / (pair[1].0 - pair[0].0),
                )
            };
            curve(all).windows(2).filter(|pair| pair[0].1 > FAINTEST * squares).map(between).collect()
        });
    }
    [transfer, efficiency]
}

fn drain_plots(Portrait { drain_sweeps, .. }: &Portrait) -> [Plot; 2] {
    let mut output = Plot::new("Output curves", Axis::linear("Vds", "V"), Axis::linear("Id", "A"));
    let mut conductance = Plot::new("Output conductance", Axis::linear("Vds", "V"), Axis::log("gds", "S"));
    for sweep in drain_sweeps {
        let (label, curve) = (gate_label(&sweep.biases[0]), |all: &[_]| currents(&sweep.biases, vds, all));
        add(&mut output, &label, sweep, curve);
        let between = |pair: &[(f64, f64)]| {
            (0.5 * (pair[0].0 + pair[1].0), (pair[1].1 - pair[0].1) / (pair[1].0 - pair[0].0))
        };
        add(&mut conductance, &label, sweep, |all| curve(all).windows(2).map(between).collect());
    }
    [output, conductance]
}

fn capacitances(Portrait { charges, .. }: &Portrait) -> Plot {
    let title = format!("Capacitances at {}", drain_label(&charges.biases[0]));
    let mut plot = Plot::new(title, Axis::linear("Vgs", "V"), Axis::linear("C", "F").including(0.0));
    for (label, sensed, driven) in
        [("Cgg", GATE, GATE), ("Cgs", GATE, SOURCE), ("Cgd", GATE, DRAIN), ("Cdd", DRAIN, DRAIN)]
    {
        let sign = if sensed == driven { 1.0 } else { -1.0 };
        add(&mut plot, label, charges, |readings| {
            charges
                .biases
                .iter()
                .zip(readings)
                .map(|(bias, all)| (vgs(bias), sign * all[sensed][driven]))
                .collect()
        });
    }
    plot
}

fn noise(Portrait { noise, .. }: &Portrait) -> Plot {
    let title = format!("Drain noise at {}", drain_label(&noise.biases[0]));
    let mut plot = Plot::new(title, Axis::log("Frequency", "Hz"), Axis::log("Noise current", "A/√Hz"));
    for (at, bias) in noise.biases.iter().enumerate() {
        add(&mut plot, &gate_label(bias), noise, |all| {
            NOISE_HERTZ.into_iter().zip(all[at].map(f64::sqrt)).collect()
        });
    }
    plot
}

/// The gains at the middle bias, and the noise figure at each.
pub fn of_radio(size: Dimensions, own: &Paired<Vec<RadioFigures>>) -> [Plot; 2] {
    let against_frequency = |all: &[RadioFigures], figure: fn(&RadioFigures) -> f64| {
        all.iter().map(|point| (point.gains.freq, figure(point))).collect()
    };
    let (middle, frequency) = (own.biases.len() / 2, Axis::log("Frequency", "Hz"));
    let title = format!("Gains at {}", gate_label(&own.biases[middle]));
    let mut gains = Plot::new(title, frequency.clone(), Axis::linear("Gain", "dB"));
    add(&mut gains, "|h21|", own, |all| {
        against_frequency(&all[middle], |point| decibels(point.gains.h21.powi(2)))
    });
    add(&mut gains, "Gmax", own, |all| against_frequency(&all[middle], RadioFigures::gmax_db));
    add(&mut gains, "U", own, |all| against_frequency(&all[middle], |point| decibels(point.gains.u)));
    gains.guide_y(0.0);
    let mut noise = Plot::new("Minimum noise figure", frequency, Axis::linear("NFmin", "dB").including(0.0));
    for (at, bias) in own.biases.iter().enumerate() {
        add(&mut noise, &gate_label(bias), own, |all| against_frequency(&all[at], |point| point.nfmin_db));
    }
    [gains, noise].map(|mut plot| {
        plot.subtitle(format!("{}, {}", wording::size(size), drain_label(&own.biases[0])));
        plot
    })
}
