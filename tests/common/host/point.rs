//! What one evaluation stamps, and the small-signal algebra on it.

use super::Module;
use num_complex::Complex64;
use std::f64::consts::TAU;

/// Vectors and matrices have one place per unknown: the terminals, then the inner nodes that did not collapse.
#[derive(Clone)]
pub struct Point {
    pub(super) module: &'static Module,
    /// Of each declared node; the count of unknowns stands for ground.
    pub(super) places: Vec<usize>,
    /// What `eval` returned.
    pub flags: u32,
    pub voltages: Vec<f64>,
    /// From each node into the device.
    pub currents: Vec<f64>,
    pub charges: Vec<f64>,
    /// `[row][column]` is the derivative of the row's current by the column's voltage.
    pub conductances: Vec<Vec<f64>>,
    /// The same of the charges, with no change of sign.
    pub capacitances: Vec<Vec<f64>>,
}

impl Point {
    /// A node's place; a collapsed node has that of the one that it joined.
    #[track_caller]
    pub fn place(&self, node: &str) -> usize {
        let declared = self.module.nodes.iter().position(|name| name == node);
        self.places[declared.unwrap_or_else(|| panic!("{} has no node {node}", self.module.name))]
    }

    pub fn voltage(&self, node: &str) -> f64 {
        self.voltages[self.place(node)]
    }

    pub fn current(&self, node: &str) -> f64 {
        self.currents[self.place(node)]
    }

    pub fn charge(&self, node: &str) -> f64 {
        self.charges[self.place(node)]
    }

    pub fn g(&self, row: &str, column: &str) -> f64 {
        self.conductances[self.place(row)][self.place(column)]
    }

    pub fn c(&self, row: &str, column: &str) -> f64 {
        self.capacitances[self.place(row)][self.place(column)]
    }

    /// Every stamped number.
    pub fn numbers(&self) -> Vec<f64> {
        [&self.currents[..], &self.charges, &self.conductances.concat(), &self.capacitances.concat()].concat()
    }

    /// The admittance matrix between the terminals.
    pub fn admittances(&self, hertz: f64) -> Vec<Vec<Complex64>> {
        let terminals = self.module.base.num_terminals as usize;
        self.reduced(hertz, &[]).into_iter().take(terminals).map(|row| row[..terminals].to_vec()).collect()
    }

    /// For each set of currents from the nodes into the device, the currents that it makes in shorted terminals.
    pub(super) fn at_terminals(&self, hertz: f64, injections: &[Vec<f64>]) -> Vec<Vec<Complex64>> {
        let (reduced, terminals) = (self.reduced(hertz, injections), self.module.base.num_terminals as usize);
        let column =
            |index: usize| reduced[..terminals].iter().map(|row| row[reduced.len() + index]).collect();
        (0..injections.len()).map(column).collect()
    }

    /// The Newton step of the inner nodes.
    pub(super) fn inner_step(&self) -> Vec<f64> {
        let reduced = self.reduced(0.0, std::slice::from_ref(&self.currents));
        let inner = self.module.base.num_terminals as usize..reduced.len();
        inner.map(|node| -(reduced[node][reduced.len()] / reduced[node][node]).re).collect()
    }

    /// G + jωC with `columns` beside it, after Gauss-Jordan elimination of the inner nodes.
    fn reduced(&self, hertz: f64, columns: &[Vec<f64>]) -> Vec<Vec<Complex64>> {
        let count = self.voltages.len();
        let row = |k: usize| {
            let entry =
                |j: usize| Complex64::new(self.conductances[k][j], TAU * hertz * self.capacitances[k][j]);
            (0..count).map(entry).chain(columns.iter().map(|column| column[k].into())).collect()
        };
        let mut rows: Vec<Vec<Complex64>> = (0..count).map(row).collect();
        for node in self.module.base.num_terminals as usize..count {
            let best = (node..count).max_by(|&a, &b| rows[a][node].norm().total_cmp(&rows[b][node].norm()));
            rows.swap(node, best.unwrap());
            let pivot = rows[node].clone();
            for (_, row) in rows.iter_mut().enumerate().filter(|(index, _)| *index != node) {
                let factor = row[node] / pivot[node];
                row.iter_mut().zip(&pivot).for_each(|(entry, above)| *entry -= factor * above);
            }
        }
        rows
    }
}
