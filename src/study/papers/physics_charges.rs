//! The charge paper against a transistor simulated from physics: all nine capacitances, and what each effect adds.

use super::figure::{PaperFigure, show};
use super::physics::{self, carried};
use crate::data::Quantity::{self, *};
use crate::model::OXIDE_PERMITTIVITY;
use crate::report::{Axis, Cell, Column, Plot, Series, Style, Table};
use crate::spice::Ngspice;
use crate::study::Results;
use crate::testbench::{BenchBias, points};
use anyhow::{Context, Result};
use rayon::prelude::*;

const TOX: f64 = 5e-9;
const NINE: [Quantity; 9] = [Cgg, Cgd, Cgs, Cdg, Cdd, Cds, Csg, Csd, Css];
/// The drain sweep that is plotted.
const VGS: f64 = 1.2;

/// The model, what it is, and its currents and capacitances.
type Trial = (&'static str, &'static str, [(&'static str, &'static str); 2]);

macro_rules! trial {
    ($model:literal, $label:literal, $device:literal) => {
        ($model, $label, [carried!("iv/", $device, ".csv"), carried!("cv/", $device, ".csv")])
    };
}

const TRIALS: [Trial; 7] = [
    trial!("l1u", "1 µm", "l1u"),
    trial!("l0p5u", "0.5 µm", "l0p5u"),
    trial!("l0p25u", "0.25 µm", "l0p25u"),
    trial!("l0p18u", "0.18 µm", "l0p18u"),
    trial!("no_kqsat", "0.18 µm, without kqsat", "l0p18u"),
    trial!("no_saturation", "0.18 µm, without velocity saturation", "l0p18u"),
    trial!("no_dibl", "0.18 µm, without DIBL", "l0p18u"),
];
const SHORTEST: usize = 3;

/// Capacitances are shares of W·L·C'ox.
struct Held {
    current_error: f64,
    biases: Vec<BenchBias>,
    /// The solver's and the model's, for each of `NINE`.
    capacitances: Vec<[Vec<f64>; 2]>,
}

fn rms(errors: impl Iterator<Item = f64>) -> f64 {
    let (count, squares) = errors.fold((0.0, 0.0), |(count, sum), error| (count + 1.0, sum + error * error));
    f64::sqrt(squares / count)
}

fn hold(ngspice: &Ngspice, &(name, _, [iv, cv]): &Trial) -> Result<Held> {
    let (model, iv, cv) = (physics::model(name)?, physics::table(iv)?, physics::table(cv)?);
    let (device, biases) = (physics::mounted(&model, &cv)?, physics::biases(&cv)?);
    let currents = points::currents(ngspice, device, &physics::biases(&iv)?)?;
    let currents: Vec<f64> = currents.iter().map(|into| into.drain).collect();
    let floor = 1e-9 * (device.size.w / (10.0 * device.size.l)).max(1.0);
    let counted = currents.iter().zip(physics::column(&iv, "id")?).filter(|(_, solved)| **solved >= floor);
    let oxide = OXIDE_PERMITTIVITY / TOX * device.size.w * device.size.l;
    let pair = |quantity: &Quantity| {
        let solved = physics::column(&cv, &quantity.symbol().to_lowercase())?;
        let modelled =
            points::capacitances(ngspice, device, quantity.bridge().context("no capacitance")?, &biases)?;
        Ok([solved, &modelled].map(|values| values.iter().map(|value| value / oxide).collect()))
    };
    let capacitances = NINE.iter().map(pair).collect::<Result<_>>()?;
    Ok(Held { current_error: rms(counted.map(|(own, solved)| (own / solved).ln())), biases, capacitances })
}

pub fn add(ngspice: &Ngspice, results: &mut Results) -> Result<()> {
    let held: Vec<Held> = TRIALS.par_iter().map(|trial| hold(ngspice, trial)).collect::<Result<_>>()?;
    let percent = |symbol: &str| Column::number(&symbol.to_lowercase(), symbol, "%").decimals(1);
    let numbers = ["Id"].into_iter().chain(NINE.map(Quantity::symbol)).map(percent);
    let mut table = Table::new(
        [Column::text("model", "Model"), Column::text("device", "Device")].into_iter().chain(numbers),
    );
    for ((name, label, _), held) in TRIALS.iter().zip(&held) {
        let error =
            |[solved, own]: &[Vec<f64>; 2]| rms(solved.iter().zip(own).map(|(solved, own)| own - solved));
        let errors = [held.current_error].into_iter().chain(held.capacitances.iter().map(error));
        table.row(
            [Cell::from(*name), Cell::from(*label)]
                .into_iter()
                .chain(errors.map(|error| (100.0 * error).into())),
        );
    }
    let method = "RMS errors over bias against a two-dimensional NMOS solved by drift and diffusion. Those of the \
                  capacitances are shares of W·L·C'ox. Each row is a fit of its own, so an effect's row shows what the \
                  others cannot make up for:";
    results.page.heading("The charges against physics").note(method).table(&table);
    results.terminal += &format!("{method}\n{}\n", table.terminal());
    results.file("physics_capacitances.csv", table.csv());
    let figures = [("physics_cgd", 1), ("physics_cgs", 2), ("physics_cdg", 3), ("physics_cds", 5)];
    show(results, figures.map(|(name, index)| figure(name, index, &held[SHORTEST..])).into());
    Ok(())
}

/// One capacitance of the shortest gate against Vds, with each effect left out in turn.
fn figure(name: &'static str, index: usize, held: &[Held]) -> PaperFigure {
    let (symbol, biases) = (NINE[index].symbol(), &held[0].biases);
    let mut rows: Vec<usize> =
        (0..biases.len()).filter(|&row| biases[row].vgs == VGS && biases[row].vbs == 0.0).collect();
    rows.sort_by(|&a, &b| biases[a].vds.total_cmp(&biases[b].vds));
    let along = |values: &[f64]| -> Vec<f64> { rows.iter().map(|&row| values[row]).collect() };
    let vds: Vec<f64> = rows.iter().map(|&row| biases[row].vds).collect();
    let mut plot = Plot::new(
        format!("{symbol} at 0.18 µm"),
        Axis::linear("Vds", "V"),
        Axis::linear(format!("{symbol}/(W·L·C'ox)"), ""),
    );
    plot.subtitle(format!("Vgs = {VGS} V"));
    let mut figure = PaperFigure::new(name, plot, "vds", vds.clone());
    let styles = [
        ("acmos", Style::Solid),
        ("no kqsat", Style::Solid),
        ("no velocity saturation", Style::Dashed),
        ("no DIBL", Style::DashDot),
    ];
    for ((held, trial), (label, style)) in held.iter().zip(&TRIALS[SHORTEST..]).zip(styles) {
        figure.add(trial.0, label, style, along(&held.capacitances[index][1]));
    }
    figure.plot.add(Series::points("physics", vds.into_iter().zip(along(&held[0].capacitances[index][0]))));
    figure
}
