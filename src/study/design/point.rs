//! One row of a design table.

use crate::report::{Cell, Column};
use crate::rf::{Complex, Matrix, Network, ParameterSet, Unity, ft_of_smooth_gain};
use crate::study::biased::BiasedTwoPort;
use crate::study::figures::{self, Metric, Metric::*, Solved};
use crate::testbench::small_signal::{STATIC_HERTZ, SmallSignal};
use crate::testbench::{BenchBias, Mounted};
use std::f64::consts::TAU;

const METRICS: [Metric; 11] = [Id, Density, GmId, Ic, Ft, FtMethod, GmGds, Gm, Gds, Cgg, Cgd];
const FURTHER_COLUMNS: [&str; 6] = ["gmb", "vth", "ig", "ib", "sth", "sfl"];
/// With `cgg` and `cgd` among the metrics, these are all sixteen.
const FURTHER_CAPACITANCES: [&str; 14] =
    ["cgs", "cgb", "cdd", "cdg", "cds", "cdb", "css", "csg", "csd", "csb", "cbb", "cbg", "cbd", "cbs"];

/// With true signs, and NaN for what is not known. It is small, since a table holds millions.
#[derive(Clone, Copy)]
pub struct DesignPoint {
    pub id: f64,
    pub ig: f64,
    pub ib: f64,
    pub gm: f64,
    pub gds: f64,
    pub gmb: f64,
    pub ic: f64,
    pub vth: f64,
    pub ft: Unity,
    /// The white and the flicker noise of the drain current at 1 Hz.
    pub sth: f64,
    pub sfl: f64,
    /// The slope of each terminal's charge against each voltage, in the order drain, gate, bulk.
    slopes: [[f64; 3]; 3],
}

impl DesignPoint {
    pub fn new(reading: &SmallSignal) -> Self {
        let [id, ig, ib] = reading.currents;
        let [gds, gm, gmb] = reading.admittances[0].map(|y| y.re);
        let [ic, vth] = reading.reported.unwrap_or([f64::NAN; 2]);
        let [sth, sfl] = reading.noise.unwrap_or([f64::NAN; 2]);
        let slopes = reading.admittances.map(|row| row.map(|y| y.im / (TAU * STATIC_HERTZ)));
        Self {
            id,
            ig,
            ib,
            gm,
            gds,
            gmb,
            ic,
            vth,
            ft: ft_of_smooth_gain(&reading.current_gains),
            sth,
            sfl,
            slopes,
        }
    }

    /// By a name such as `cgd`: the charge of the first terminal against the voltage of the second, negated
    /// unless they are one. The source's follow from the others, since rows and columns add up to zero.
    pub fn capacitance(&self, name: &str) -> f64 {
        let [sensed, driven] = [1, 2].map(|at| name.as_bytes()[at].to_ascii_lowercase());
        let weights =
            |terminal: u8| b"dgb".map(|own| if terminal == b's' { -1.0 } else { f64::from(own == terminal) });
        let weighted =
            |values: [f64; 3], terminal| values.iter().zip(weights(terminal)).map(|(v, w)| v * w).sum();
        let slope: f64 = weighted(self.slopes.map(|row| weighted(row, driven)), sensed);
        if sensed == driven { slope } else { -slope }
    }

    /// As the point that studies plot and tabulate.
    pub fn solved<'a>(&self, device: Mounted<'a>, bias: BenchBias) -> Solved<'a> {
        let y = |conductance, slope: f64| Complex::new(conductance, TAU * STATIC_HERTZ * slope);
        let [[dd, dg, _], [gd, gg, _], _] = self.slopes;
        let matrix = Matrix::new(y(0.0, gg), y(0.0, gd), y(self.gm, dg), y(self.gds, dd));
        let network = Network::new(ParameterSet::Y, [(STATIC_HERTZ, matrix)]);
        let ic = Some(self.ic).filter(|ic| !ic.is_nan());
        Solved::with_ft(BiasedTwoPort { device, bias, id: self.id, ic, network }, self.ft)
    }

    /// Those of `design.csv` and `sizes.csv`.
    pub fn columns() -> Vec<Column> {
        let further =
            FURTHER_COLUMNS.iter().chain(&FURTHER_CAPACITANCES).map(|name| Column::number(name, "", ""));
        figures::csv_columns(&Metric::SET).chain(figures::csv_columns(&METRICS)).chain(further).collect()
    }

    pub fn cells(&self, solved: &Solved) -> Vec<Cell> {
        let further = [self.gmb, self.vth, self.ig, self.ib, self.sth, self.sfl];
        let further = further.into_iter().chain(FURTHER_CAPACITANCES.map(|name| self.capacitance(name)));
        let metrics = Metric::SET.into_iter().chain(METRICS).map(|metric| solved.cell(metric));
        metrics.chain(further.map(Cell::from)).collect()
    }
}
