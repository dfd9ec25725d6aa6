//! The biases of a table of currents with the signs of an NMOS, whatever convention the file follows.

use super::reading::Reading;
use crate::io::text::FileError;
use crate::model::Bias;

/// The rows of a table, as for an NMOS.
pub struct Orientation {
    pub vgs: Vec<f64>,
    pub vds: Vec<f64>,
    vbs: Vec<f64>,
    /// Turns the file's drain current into the one that enters the drain.
    pub current_sign: f64,
}

impl Orientation {
    pub fn of(reading: &mut Reading) -> Result<Self, FileError> {
        let (table, stated) = (reading.table, reading.stated);
        let [mut vgs, mut vds] = reading.gate_and_drain();
        let mut vbs = reading.against_source("vb", stated.vbs).unwrap_or_else(|| {
            reading.note("no bulk voltage stated: Vbs = 0 assumed (--vbs)");
            vec![0.0; table.rows()]
        });
        let id = table.values("id");

        // The device is on where the current is large, and there Vds and Vgs have the sign of the polarity.
        let drain_sign = match id {
            Some(id) => vds.iter().zip(id).map(|(v, i)| v * i.abs()).sum::<f64>().signum(),
            None if vds.iter().any(|v| v.abs() > 1e-3) => vds.iter().sum::<f64>().signum(),
            None => vgs.iter().sum::<f64>().signum(),
        };
        let gate_sign = id.and_then(|id| gate_sign(&vgs, id)).unwrap_or(drain_sign);
        let polarity = reading.polarity_or(gate_sign);
        if polarity > 0.0 && gate_sign < 0.0 && drain_sign < 0.0 {
            return Err(FileError::new(
                &table.path,
                "the device is said to be an NMOS, but it has the signs of a PMOS",
            ));
        }
        let as_magnitudes = polarity < 0.0 && gate_sign > 0.0;
        if as_magnitudes {
            reading.note("PMOS voltages read as magnitudes");
        }
        scale(&mut vgs, if as_magnitudes { 1.0 } else { polarity });
        scale(&mut vds, if polarity < 0.0 { drain_sign } else { 1.0 });
        scale(&mut vbs, polarity);
        // No junction stands this much forward bias, and magnitudes have no sign to go by.
        let forward = vbs.iter().fold(0.0, |largest: f64, &v| largest.max(v));
        if vbs.iter().all(|&v| v >= 0.0) && (forward > 0.75 || as_magnitudes && forward > 0.0) {
            reading.note("the bulk voltage was read as a reverse bias");
            scale(&mut vbs, -1.0);
        }
        let power = |id: &[f64]| id.iter().zip(&vds).map(|(i, v)| i * v).sum::<f64>();
        let current_sign = id.map_or(drain_sign, power).signum();
        Ok(Self { vgs, vds, vbs, current_sign })
    }

    pub fn bias(&self, row: usize) -> Bias {
        let vbs = self.vbs[row];
        // Adding zero turns the −0 of a mirrored PMOS into 0.
        Bias { vd: self.vds[row] - vbs + 0.0, vg: self.vgs[row] - vbs + 0.0, vs: 0.0 - vbs }
    }
}

fn scale(values: &mut [f64], factor: f64) {
    values.iter_mut().for_each(|value| *value *= factor);
}

/// 1 if the current grows with the gate voltage and −1 if it falls; `None` if the gate is held.
fn gate_sign(vgs: &[f64], current: &[f64]) -> Option<f64> {
    let mean = vgs.iter().sum::<f64>() / vgs.len() as f64;
    let varies = vgs.iter().any(|v| (v - mean).abs() > 1e-3);
    varies.then(|| vgs.iter().zip(current).map(|(v, i)| (v - mean) * i.abs()).sum::<f64>().signum())
}
