//! A network analyser made of ngspice: S-parameters of any circuit, with seeded noise.

use crate::common;
use num_complex::Complex64;
use std::f64::consts::TAU;

/// S11, S21, S12 and S22 at 50 Ω against frequency.
pub type Sweep = Vec<(f64, [Complex64; 4])>;

/// A two-port between the nodes `g@` and `d@` at one bias. Each `@` in `elements` makes a name unique.
pub struct Probe {
    pub elements: String,
    pub vgs: f64,
    pub vds: f64,
}

/// Measures all `probes` in one run of `ac SWEEP`.
pub fn measure(models: &str, probes: &[Probe], sweep: &str) -> Vec<Sweep> {
    let mut circuit = format!("{models}\n");
    for (index, Probe { elements, vgs, vds }) in probes.iter().enumerate() {
        for port in [0, 1] {
            let copy =
                format!("vg@ g@ 0 dc {vgs} ac {}\nvd@ d@ 0 dc {vds} ac {port}\n{elements}\n", 1 - port);
            circuit += &copy.replace('@', &format!("_{index}_{port}"));
        }
    }
    let plot = common::simulate(&circuit, &format!("ac {sweep}"));
    let two_port = |index: usize| {
        let y = [("g", 0), ("d", 0), ("g", 1), ("d", 1)]
            .map(|(at, port)| plot.complex(&format!("i(v{at}_{index}_{port})")));
        let point =
            |(row, freq): (usize, f64)| (freq, scattering(y.each_ref().map(|currents| -currents[row])));
        plot.real("frequency").into_iter().enumerate().map(point).collect()
    };
    (0..probes.len()).map(two_port).collect()
}

fn scattering(admittances: [Complex64; 4]) -> [Complex64; 4] {
    let [y11, y21, y12, y22] = admittances.map(|y| 50.0 * y);
    let loop_gain = y12 * y21;
    [(1.0 - y11) * (1.0 + y22) + loop_gain, -2.0 * y21, -2.0 * y12, (1.0 + y11) * (1.0 - y22) + loop_gain]
        .map(|numerator| numerator / ((1.0 + y11) * (1.0 + y22) - loop_gain))
}

/// Gaussian errors of this share of |S| in the real part, and as much again in the imaginary part.
pub struct Noise {
    pub share: f64,
    pub seed: u64,
}

impl Noise {
    /// Uniform in (0, 1], by Knuth's MMIX generator.
    fn uniform(&mut self) -> f64 {
        self.seed = self.seed.wrapping_mul(6364136223846793005).wrapping_add(1442695040888963407);
        ((self.seed >> 11) + 1) as f64 / (1_u64 << 53) as f64
    }

    pub fn add_to(&mut self, sweep: &Sweep) -> Sweep {
        let mut disturb = |s: Complex64| {
            let radius = self.share * (-2.0 * self.uniform().ln()).sqrt();
            s * (1.0 + Complex64::from_polar(radius, TAU * self.uniform()))
        };
        sweep.iter().map(|(freq, s)| (*freq, s.map(&mut disturb))).collect()
    }
}

pub fn touchstone(comment: &str, sweep: &Sweep) -> String {
    let row = |(freq, s): &(f64, [Complex64; 4])| {
        format!("{freq} {}\n", s.map(|s| format!("{:e} {:e}", s.re, s.im)).join(" "))
    };
    format!("! {comment}\n# Hz S RI R 50\n{}", sweep.iter().map(row).collect::<String>())
}
