//! A probe station made of ngspice: measurement files of any model, without the code under test.

use crate::common;
use std::f64::consts::TAU;

/// A local card with few effects, whose values a fit should find again.
pub const KNOWN: &str =
    "acmos tox=4n vto=0.48 gamma=0.5 phi=0.88 u0=0.033 vmax=1e5 sigma=0.012 lc=30n theta=0.25";

#[derive(Clone, Copy)]
pub struct Device<'a> {
    /// What follows the name on the `.model` line.
    pub model: &'a str,
    /// Negative for a PMOS.
    pub supply: f64,
    pub w: f64,
    pub l: f64,
    pub nf: u32,
    pub m: u32,
    pub celsius: f64,
}

/// Vgs, Vds, Vbs and Id.
pub type Reading = [f64; 4];

impl<'a> Device<'a> {
    pub fn new(model: &'a str, supply: f64, l: f64) -> Self {
        Self { model, supply, w: 10e-6, l, nf: 1, m: 1, celsius: 27.0 }
    }

    pub fn circuit(&self, gate: &str, drain: &str) -> String {
        let Self { model, w, l, nf, m, celsius, .. } = self;
        let letter = if model.starts_with("acmos") { 'n' } else { 'm' };
        let counts = if nf * m > 1 { format!(" nf={nf} m={m}") } else { String::new() };
        format!(
            ".model x {model}\n{letter}1 d g 0 b x w={w} l={l}{counts}\nvg g 0 {gate}\nvd d 0 {drain}\nvb b 0 0\n\
             .options reltol=1e-7 gmin=1e-15 abstol=1e-16 temp={celsius}"
        )
    }

    /// Runs the sweep without body bias, and with half the supply.
    fn sweep(&self, sweep: &str) -> Vec<Reading> {
        let steps = [0.0, -0.5 * self.supply].map(|vb| format!("alter vb {vb}\ndc {sweep}"));
        let plots = common::simulate_with(common::plugin(), &self.circuit("0", "0"), &[&steps[0], &steps[1]]);
        let readings = plots.iter().flat_map(|plot| {
            let [g, d, b, i] = ["g", "d", "b", "i(vd)"].map(|name| plot.real(name));
            (0..g.len()).map(move |row| [g[row], d[row], b[row], -i[row]])
        });
        readings.collect()
    }

    pub fn transfer(&self) -> Vec<Reading> {
        let (v, low) = (self.supply, 0.05 * self.supply.signum());
        self.sweep(&format!("vg 0 {v} {} vd {low} {v} {}", v / 50.0, v - low))
    }

    pub fn output(&self) -> Vec<Reading> {
        let v = self.supply;
        self.sweep(&format!("vd 0 {v} {} vg {} {v} {}", v / 30.0, 0.4 * v, 0.2 * v))
    }

    pub fn readings(&self) -> Vec<Reading> {
        [self.transfer(), self.output()].concat()
    }

    pub fn facts(&self) -> String {
        format!(
            "{},{:e},{:e},{},{},{}",
            if self.supply > 0.0 { "nmos" } else { "pmos" },
            self.w,
            self.l,
            self.nf,
            self.m,
            self.celsius
        )
    }

    /// Cgg and Cgc against the gate voltage.
    pub fn capacitance_csv(&self) -> String {
        let gates: Vec<f64> = (-20..=20).map(|step| f64::from(step) * self.supply / 20.0).collect();
        let steps: Vec<String> =
            gates.iter().map(|vg| format!("alter vg {vg}\nac lin 1 {0} {0}", 1e6 / TAU)).collect();
        let steps: Vec<&str> = steps.iter().map(String::as_str).collect();
        let plots = common::simulate_with(common::plugin(), &self.circuit("0 ac 1", "0"), &steps);
        let row = |(vg, plot): (&f64, &common::Plot)| {
            let [gate, bulk] = ["i(vg)", "i(vb)"].map(|name| plot.complex(name)[0].im / 1e6);
            format!("{},{vg},{:e},{:e}\n", self.facts(), -gate, -gate - bulk)
        };
        format!("type,w,l,nf,m,temp,vg,cgg,cgc\n{}", gates.iter().zip(&plots).map(row).collect::<String>())
    }
}

/// A file that states only the voltages and the current.
pub fn bare_csv(readings: &[Reading]) -> String {
    let row = |[g, d, b, i]: &Reading| format!("{g:.6},{d:.6},{b:.6},{i:.6e}\n");
    format!("vg,vd,vb,id\n{}", readings.iter().map(row).collect::<String>())
}

/// The I-V curves of several devices in one file that states everything.
pub fn csv(devices: &[Device]) -> String {
    let rows = devices.iter().flat_map(|device| {
        let bare = bare_csv(&device.readings());
        bare.lines().skip(1).map(|row| format!("{},{row}\n", device.facts())).collect::<Vec<_>>()
    });
    format!("type,w,l,nf,m,temp,vg,vd,vb,id\n{}", rows.collect::<String>())
}
