//! A network analyser and a noise bench made of ngspice, without the code under test.

use crate::common;
use crate::prober::Device;
use num_complex::Complex64;

/// `KNOWN` with everything that S-parameters show. Its overlaps take up what `dl` leaves of the gate.
pub const RADIO: &str = "acmos tox=4n vto=0.48 gamma=0.5 phi=0.88 u0=0.033 vmax=1e5 sigma=0.012 lc=30n theta=0.25 \
    dl=-40n cpgd=0.1n cold=0.203n co=0.5n vfbo=-0.6 rsw=200u rdw=260u rbw=3m rdbw=1m cj=1m mj=0.4 ldif=0.5u cdsw=80p";

/// The S-parameters at one bias.
#[derive(Clone)]
pub struct Trace<'a> {
    device: Device<'a>,
    /// Vgs and Vds.
    bias: (f64, f64),
    /// The frequency, then S11, S21, S12 and S22.
    pub rows: Vec<(f64, [Complex64; 4])>,
}

impl<'a> Trace<'a> {
    /// `bias` has the signs of an NMOS, and `sweep` is that of an AC analysis.
    pub fn of(device: Device<'a>, (vgs, vds): (f64, f64), sweep: &str) -> Self {
        let bias @ (vgs, vds) = (vgs * device.supply.signum() + 0.0, vds * device.supply.signum() + 0.0);
        let circuit = device.circuit(&format!("{vgs} ac 1"), &format!("{vds} ac 0"));
        let steps = [format!("ac {sweep}"), format!("alter vg ac=0\nalter vd ac=1\nac {sweep}")];
        let plots = common::simulate_with(common::plugin(), &circuit, &[&steps[0], &steps[1]]);
        let columns: Vec<_> =
            plots.iter().flat_map(|plot| ["i(vg)", "i(vd)"].map(|i| plot.complex(i))).collect();
        let row = |(row, hertz): (usize, Complex64)| {
            let [y11, y21, y12, y22] = [0, 1, 2, 3].map(|entry| -50.0 * columns[entry][row]);
            let feedback = y12 * y21;
            let s = [
                (1.0 - y11) * (1.0 + y22) + feedback,
                -2.0 * y21,
                -2.0 * y12,
                (1.0 + y11) * (1.0 - y22) + feedback,
            ];
            (hertz.re, s.map(|s| s / ((1.0 + y11) * (1.0 + y22) - feedback)))
        };
        Self { device, bias, rows: plots[0].complex("frequency").into_iter().enumerate().map(row).collect() }
    }

    /// With an error of this size, at a random phase, in each S-parameter.
    pub fn scattered(mut self, size: f64) -> Self {
        let mut state = self.bias.0.to_bits() ^ self.bias.1.to_bits().rotate_left(32);
        for s in self.rows.iter_mut().flat_map(|row| &mut row.1) {
            state = state.wrapping_mul(6364136223846793005).wrapping_add(1442695040888963407);
            *s += Complex64::from_polar(size, (state >> 40) as f64);
        }
        self
    }

    pub fn file_name(&self) -> String {
        let Device { w, l, nf, .. } = self.device;
        format!("{:.0}_{:.0}_{nf}_{}_{}.s2p", 1e9 * w, 1e9 * l, self.bias.0, self.bias.1)
    }

    pub fn touchstone(&self) -> String {
        let (Device { w, l, nf, m, .. }, (vgs, vds)) = (self.device, self.bias);
        let row = |(hertz, s): &(f64, [Complex64; 4])| {
            format!("{hertz:e}{}\n", s.map(|s| format!(" {:.9e} {:.9e}", s.re, s.im)).concat())
        };
        let rows: String = self.rows.iter().map(row).collect();
        format!("! W={w:e} L={l:e} nf={nf} m={m} T=27 Vgs={vgs} Vds={vds}\n# Hz S RI R 50\n{rows}")
    }

    /// A Touchstone noise block at the trace's frequencies, as ngspice's own S-parameter analysis gives it.
    pub fn noise_block(&self, sweep: &str) -> String {
        let (vgs, vds) = self.bias;
        let ports =
            self.device.circuit(&format!("dc {vgs} portnum 1 z0 50"), &format!("dc {vds} portnum 2 z0 50"));
        let plot = common::simulate(
            &format!("{ports}\nlchoke d supply 1\nvsupply supply 0 {vds}"),
            &format!("sp {sweep} 1"),
        );
        let [hertz, nfmin, source, rn] = ["frequency", "nfmin", "sopt", "rn"].map(|name| plot.complex(name));
        let row = |i: usize| {
            let (size, angle) = source[i].to_polar();
            // ngspice refers the noise to the circuit's temperature, and Touchstone to 290 K.
            let warmer = (self.device.celsius + 273.15) / 290.0;
            let decibels = 10.0 * (1.0 + warmer * (10f64.powf(nfmin[i].re / 10.0) - 1.0)).log10();
            format!(
                "{:e} {decibels} {size} {} {}\n",
                hertz[i].re,
                angle.to_degrees(),
                warmer * rn[i].re / 50.0
            )
        };
        (0..hertz.len()).map(row).collect()
    }
}

/// The drain's noise in A²/Hz from 10 Hz to 100 MHz, as rows of Vgs, Vds, frequency and density.
pub fn spectrum(device: Device, (vgs, vds): (f64, f64)) -> Vec<[f64; 4]> {
    let circuit = device.circuit(&format!("{vgs} ac 1"), &vds.to_string()) + "\nhout out 0 vd 1";
    let plot = common::simulate(&circuit, "noise v(out) vg dec 3 10 100meg\nsetplot noise1");
    let points = plot.real("frequency").into_iter().zip(plot.real("onoise_spectrum"));
    points.map(|(hertz, root)| [vgs, vds, hertz, root * root]).collect()
}
