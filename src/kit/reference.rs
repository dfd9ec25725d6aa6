//! A kit's transistor in one section, and the measurements that are made of it.

use super::store::Store;
use super::wrapper::Wrapper;
use crate::io::number::engineering;
use crate::model::params::{InstanceParam, Params};
use crate::model::{Bias, Instance, SOURCE, ZERO_CELSIUS};
use crate::rf::{Complex, Matrix};
use crate::spice::{Definition, Ngspice};
use crate::testbench::survey::{NOISE_HERTZ, PROBED, Question, Survey};
use crate::testbench::two_port::{self, Analyses, Grid};
use crate::testbench::{BenchBias, Diffusions, Dimensions, Dut, Mounted};
use anyhow::{Context, Result};
use rayon::prelude::*;

/// More would save little of the time to load the kit, and slow the solver.
const SIZES_PER_DECK: usize = 32;

/// What one size gives at each of a list of biases.
pub struct Surveyed<T> {
    /// The line that our subcircuit makes of the same call.
    pub instance: Instance,
    pub kelvin: f64,
    pub readings: Vec<T>,
}

/// In terminal order, with the signs of an NMOS.
pub type FourCurrents = [f64; 4];
/// The derivative of each terminal's charge by each terminal's voltage.
pub type ChargeSlopes = [[f64; 4]; 4];
pub type NoiseSpectrum = [f64; NOISE_HERTZ.len()];
/// At each frequency, the admittances and the correlation of the noise currents.
pub type PortSpectrum = Vec<(f64, Matrix, Matrix)>;

#[derive(Clone)]
pub struct Reference<'a> {
    ngspice: &'a Ngspice,
    store: &'a Store,
    pub wrapper: &'a Wrapper,
    dut: Dut,
    is_rf: bool,
    squares: Option<f64>,
}

impl<'a> Reference<'a> {
    pub fn new(
        ngspice: &'a Ngspice,
        store: &'a Store,
        wrapper: &'a Wrapper,
        definition: Definition,
    ) -> Result<Self> {
        Ok(Self {
            ngspice,
            store,
            wrapper,
            dut: wrapper.dut(definition, false, None)?,
            is_rf: false,
            squares: None,
        })
    }

    pub fn definition(&self) -> &Definition {
        &self.dut.card
    }

    pub fn in_rf_mode(&self) -> Result<Self> {
        self.called(true, self.squares)
    }

    /// With `nrd` and `nrs` given.
    pub fn with_squares(&self, squares: f64) -> Result<Self> {
        self.called(self.is_rf, Some(squares))
    }

    fn called(&self, is_rf: bool, squares: Option<f64>) -> Result<Self> {
        Ok(Self { dut: self.wrapper.dut(self.dut.card.clone(), is_rf, squares)?, is_rf, squares, ..*self })
    }

    fn surveyed<T>(&self, size: Dimensions, celsius: f64, readings: Vec<T>) -> Surveyed<T> {
        use InstanceParam::*;
        let mut values = vec![(w, size.w), (l, size.l), (nf, size.nf)];
        let squares = self.squares.map(|squares| [squares; 2]).or_else(|| self.wrapper.squares(size));
        values.extend([nrd, nrs].into_iter().zip(squares.into_iter().flatten()));
        if let Some(Diffusions::Stated(stated)) = size.junction {
            values.extend(
                [ad, pd, r#as, ps].into_iter().zip(stated).filter_map(|(id, value)| Some((id, value?))),
            );
        }
        Surveyed { instance: Instance::with(&values), kelvin: celsius + ZERO_CELSIUS, readings }
    }

    fn ask<T: Send, const N: usize>(
        &self,
        question: Question,
        (sizes, celsius, biases): (&[Dimensions], f64, &[Bias]),
        reading: impl Fn([f64; N]) -> T + Sync,
    ) -> Result<Vec<Surveyed<T>>> {
        let rack = |sizes: &[Dimensions]| -> Result<Vec<Surveyed<T>>> {
            let survey = Survey { model: &self.dut, sizes, celsius, biases, question };
            let deck = survey.deck()?;
            let values = self.store.remember(&deck.text(), || survey.run(self.ngspice, &deck))?;
            let of_size = |(all, &size): (&[[f64; N]], &Dimensions)| {
                self.surveyed(size, celsius, all.iter().map(|&one| reading(one)).collect())
            };
            Ok(values.as_chunks::<N>().0.chunks(biases.len()).zip(sizes).map(of_size).collect())
        };
        let each = sizes.len().div_ceil(sizes.len().div_ceil(SIZES_PER_DECK).max(1)).max(1);
        let racks = sizes.par_chunks(each).map(|sizes| around_faults(sizes, &rack));
        let racks = racks.collect::<Result<Vec<_>>>().with_context(|| format!("at {celsius} °C"))?;
        Ok(racks.into_iter().flatten().collect())
    }

    pub fn currents(
        &self,
        sizes: &[Dimensions],
        celsius: f64,
        biases: &[Bias],
    ) -> Result<Vec<Surveyed<FourCurrents>>> {
        self.ask(Question::Currents, (sizes, celsius, biases), with_source)
    }

    pub fn capacitances(
        &self,
        sizes: &[Dimensions],
        celsius: f64,
        biases: &[Bias],
    ) -> Result<Vec<Surveyed<ChargeSlopes>>> {
        self.ask(Question::Capacitances, (sizes, celsius, biases), |all: [f64; 9]| {
            let by_driven: [_; 3] = std::array::from_fn(|driven| with_source(all.as_chunks().0[driven]));
            std::array::from_fn(|sensed| with_source(by_driven.map(|charges| charges[sensed])))
        })
    }

    pub fn noise(
        &self,
        sizes: &[Dimensions],
        celsius: f64,
        biases: &[Bias],
    ) -> Result<Vec<Surveyed<NoiseSpectrum>>> {
        self.ask(Question::DrainNoise, (sizes, celsius, biases), |spectrum| spectrum)
    }

    /// The common-source two-port. ngspice's S-parameter analysis takes one device at a time.
    pub fn two_port(
        &self,
        size: Dimensions,
        celsius: f64,
        biases: &[Bias],
        grid: Grid,
    ) -> Result<Surveyed<PortSpectrum>> {
        let device = Mounted { model: &self.dut, size, temp: celsius };
        let real = |&bias: &Bias| {
            let Bias { vd, vg, vs } = bias.scaled(self.wrapper.polarity);
            BenchBias { vgs: vg - vs, vds: vd - vs, vbs: -vs }
        };
        let description = format!(
            "{}{}{biases:?}{:?}",
            self.dut.card.text,
            device.describe(),
            (self.is_rf, grid.start, grid.stop, grid.per_decade)
        );
        let values = self.store.remember(&description, || {
            let biases: Vec<_> = biases.iter().map(real).collect();
            let (readings, _) =
                two_port::measure(self.ngspice, device, &biases, &Analyses { grid, noise: true })?;
            let points = readings.iter().flat_map(|reading| reading.admittances.iter().zip(&reading.noise));
            let numbers = points.flat_map(|(&(hertz, y), &(_, noise))| {
                std::iter::once(hertz)
                    .chain(y.into_iter().chain(noise).flat_map(|entry| [entry.re, entry.im]))
            });
            Ok(numbers.collect())
        })?;
        let matrix = |parts: &[f64]| {
            Matrix::from_row_iterator(parts.chunks(2).map(|part| Complex::new(part[0], part[1])))
        };
        let points: Vec<_> =
            values.chunks_exact(17).map(|all| (all[0], matrix(&all[1..9]), matrix(&all[9..]))).collect();
        Ok(self.surveyed(
            size,
            celsius,
            points.chunks(points.len() / biases.len()).map(<[_]>::to_vec).collect(),
        ))
    }
}

/// The values of all four terminals, which sum to zero, from those of `PROBED`.
fn with_source(probed: [f64; 3]) -> [f64; 4] {
    let mut all = [0.0; 4];
    PROBED.iter().zip(probed).for_each(|(&terminal, value)| all[terminal] = value);
    all[SOURCE] = -probed.iter().sum::<f64>();
    all
}

/// A binned kit can refuse single sizes at some corners. A size nearby then stands in.
fn around_faults<T>(
    sizes: &[Dimensions],
    measure: &impl Fn(&[Dimensions]) -> Result<Vec<T>>,
) -> Result<Vec<T>> {
    const NUDGES: [(f64, f64); 6] =
        [(1.0, 1.05), (1.0, 0.95), (1.1, 1.0), (0.9, 1.0), (1.0, 1.25), (1.0, 0.8)];
    measure(sizes).or_else(|error| match *sizes {
        [size @ Dimensions { w, l, .. }] => {
            let nearby = NUDGES.map(|(wider, longer)| Dimensions { w: w * wider, l: l * longer, ..size });
            let named = format!("cannot simulate W = {}, L = {}", engineering(w, "m"), engineering(l, "m"));
            nearby.into_iter().find_map(|size| measure(&[size]).ok()).ok_or_else(|| error.context(named))
        }
        _ => {
            let (first, second) = sizes.split_at(sizes.len() / 2);
            let mut all = around_faults(first, measure)?;
            all.extend(around_faults(second, measure)?);
            Ok(all)
        }
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_size_that_the_kit_refuses_gives_way_to_a_neighbour_or_is_named() {
        let lengths = |refused: std::ops::Range<f64>| {
            let measure = |sizes: &[Dimensions]| {
                anyhow::ensure!(sizes.iter().all(|size| !refused.contains(&size.l)), "pclm is negative");
                Ok(sizes.iter().map(|size| size.l).collect())
            };
            around_faults(
                &[1e-6, 2e-6, 4e-6].map(|l| Dimensions { w: 3e-6, l, nf: 1.0, junction: None }),
                &measure,
            )
        };
        assert_eq!(lengths(1.99e-6..2.2e-6).unwrap(), [1e-6, 0.95 * 2e-6, 4e-6]);
        let message = format!("{:#}", lengths(1.1e-6..3e-6).unwrap_err());
        assert!(message.contains("W = 3 µm, L = 2 µm: pclm"), "{message}");
    }
}
