//! Simulates every point of a design table, and keeps them.

use super::inversion;
use super::point::DesignPoint;
use crate::report::{progress, write_csv};
use crate::spice::Ngspice;
use crate::study::Sweep;
use crate::testbench::{Mounted, small_signal};
use anyhow::{Result, ensure};
use rayon::prelude::*;
use std::io::Write;

const MOST_POINTS: usize = 2_000_000;
/// Enough to hide the time that ngspice takes to load a kit, and few enough to keep its results small.
const BIASES_PER_DECK: usize = 2000;

pub struct DesignTable {
    pub sweep: Sweep,
    /// For each of the sweep's devices, a point for each of its biases.
    points: Vec<Vec<DesignPoint>>,
}

impl DesignTable {
    /// Returns each device's first deck too, with its file name.
    pub fn simulate(ngspice: &Ngspice, sweep: &Sweep) -> Result<(Self, Vec<(String, String)>)> {
        let size = sweep.size();
        ensure!(
            size <= MOST_POINTS,
            "{size} points are too many for one table, which takes {MOST_POINTS}: shorten a list"
        );
        let bar = progress(size, "Simulating");
        let simulate_device = |device: Mounted| {
            let biases = sweep.biases(device.model);
            let simulate_part = |(index, part): (usize, &[_])| {
                let (readings, deck) = small_signal::measure(ngspice, device, part)?;
                bar.inc(part.len() as u64);
                Ok((
                    readings.iter().map(DesignPoint::new).collect(),
                    if index == 0 { deck } else { String::new() },
                ))
            };
            let parts = biases.par_chunks(BIASES_PER_DECK).enumerate().map(simulate_part);
            let (parts, mut decks): (Vec<Vec<_>>, Vec<_>) = parts.collect::<Result<_>>()?;
            let mut points = Vec::with_capacity(biases.len());
            parts.into_iter().for_each(|part| points.extend(part));
            let sweeps = points.chunks_mut(sweep.vgs.len()).zip(biases.chunks(sweep.vgs.len()));
            sweeps.for_each(|(points, biases)| inversion::estimate(points, biases));
            Ok((points, (format!("decks/{}.cir", device.file_stem()), decks.swap_remove(0))))
        };
        let (points, decks) = sweep.devices().into_par_iter().map(simulate_device).collect::<Result<_>>()?;
        Ok((Self { sweep: sweep.clone(), points }, decks))
    }

    /// Each device with its points, in the order of [`Sweep::biases`].
    pub fn devices(&self) -> impl Iterator<Item = (Mounted<'_>, &[DesignPoint])> {
        self.sweep.devices().into_iter().zip(self.points.iter().map(Vec::as_slice))
    }

    pub fn write_csv(&self, out: &mut dyn Write) -> std::io::Result<()> {
        let rows = self.devices().flat_map(|(device, points)| {
            let biased = points.iter().zip(self.sweep.biases(device.model));
            biased.map(move |(point, bias)| point.cells(&point.solved(device, bias)))
        });
        write_csv(out, &DesignPoint::columns(), rows)
    }
}
