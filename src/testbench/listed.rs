//! Measurements at any list of frequencies, such as those of a measurement file.

use super::mounted::{BenchBias, Mounted};
use super::two_port::{self, PortReading};
use crate::spice::Ngspice;
use anyhow::{Result, ensure};

/// The two-port at each of the rising frequencies, and with `noise` its noise too.
pub fn two_port(
    ngspice: &Ngspice,
    device: Mounted,
    bias: BenchBias,
    frequencies: &[f64],
    noise: bool,
) -> Result<PortReading> {
    let reading =
        two_port::measure_sweeps(ngspice, device, &[bias], &sweeps(frequencies), noise)?.0.remove(0);
    ensure!(reading.admittances.len() == frequencies.len(), "ngspice ended a sweep early");
    Ok(reading)
}

/// The density of the noise current into the shorted drain, in A²/Hz.
///
/// ngspice's S-parameter analysis leaves out the flicker noise of its own models, so this is a noise analysis.
pub fn drain_noise(
    ngspice: &Ngspice,
    device: Mounted,
    BenchBias { vgs, vds, vbs }: BenchBias,
    frequencies: &[f64],
) -> Result<Vec<f64>> {
    let mut deck = device.deck();
    device.place(&mut deck, 0, "d g 0 b")?;
    deck.line(format!("vg g 0 dc {vgs:e} ac 1\nvd d 0 {vds:e}\nvb b 0 {vbs:e}\nhsense out 0 vd 1"));
    deck.command("set sqrnoise");
    frequencies.iter().for_each(|hertz| deck.analysis(format!("noise v(out) vg lin 1 {hertz:e} {hertz:e}")));
    device.simulate(ngspice, &deck)?.iter().map(|plot| Ok(plot.real("onoise_spectrum")?[0])).collect()
}

/// One sweep for each run of equal steps, and one for each other frequency.
fn sweeps(mut frequencies: &[f64]) -> Vec<String> {
    let mut sweeps = Vec::new();
    while let [first, rest @ ..] = frequencies {
        let is_in_step = |(steps, hertz): &(i32, &f64)| {
            (first + f64::from(*steps) * (rest[0] - first) - *hertz).abs() < 1e-7 * *hertz
        };
        // ngspice makes one point of a sweep of two.
        let count =
            Some(1 + (1..).zip(rest).take_while(is_in_step).count()).filter(|&count| count > 2).unwrap_or(1);
        sweeps.push(format!("lin {count} {first:e} {:e}", frequencies[count - 1]));
        frequencies = &frequencies[count..];
    }
    sweeps
}

#[cfg(test)]
mod tests {
    #[test]
    fn runs_of_equal_steps_become_one_sweep() {
        let sweeps = super::sweeps(&[1.0, 2.0, 5.0, 10.0, 15.0, 20.0, 40.0]);
        assert_eq!(sweeps, ["lin 1 1e0 1e0", "lin 1 2e0 2e0", "lin 4 5e0 2e1", "lin 1 4e1 4e1"]);
    }
}
