//! `acmos compare`, on errors that are known in closed form.

use crate::prober::{Device, KNOWN, bare_csv, csv};
use crate::{Lab, assert_within, number};
use approx::assert_relative_eq;

#[test]
fn a_current_five_percent_high_is_an_error_of_its_logarithm() {
    let mut readings = Device::new(KNOWN, 1.8, 0.5e-6).readings();
    readings.iter_mut().for_each(|reading| reading[3] *= 3.0 * 1.05);
    let lab = Lab::with(&[("iv.csv", &bare_csv(&readings)), ("c.lib", &format!(".model x {KNOWN}"))]);
    let errors = lab.compare("--card c.lib --model x iv.csv --w 10u --l 0.5u --m 3 --floor 1u", &[]);
    for column in ["error", "gm_error", "gds_error"] {
        assert_relative_eq!(number(&errors[0], column), 100.0 * 1.05_f64.ln(), max_relative = 1e-2);
    }
    let counted = readings.iter().filter(|[_, vds, _, id]| *vds >= 0.04 && *id >= 1e-6).count();
    assert_eq!(number(&errors[0], "points"), counted as f64);
    assert!(lab.text("compare/report.html").contains("Id 4.9 %"));
}

#[test]
fn built_in_models_and_subcircuits_match_their_own_curves() {
    let model = "pmos level=54 version=4.8 vth0=-0.45 toxe=4n pscbe2=0";
    let cards =
        format!(".model x {model}\n.subckt cell d g s b w=1u l=1u\nm1 d g s b x w={{w}} l={{l}}\n.ends");
    let device = Device { celsius: 85.0, ..Device::new(model, -1.8, 0.5e-6) };
    let lab =
        Lab::with(&[("iv.csv", &csv(&[device])), ("cv.csv", &device.capacitance_csv()), ("c.lib", &cards)]);
    for name in ["x", "cell"] {
        let errors = lab.compare(&format!("--card c.lib --model {name} iv.csv cv.csv"), &[]);
        assert_eq!(errors.len(), 3);
        assert_within(&errors, &[("error", 0.02)]);
    }
}

#[test]
fn the_fit_reports_the_errors_that_ngspice_finds() {
    let device = Device::new("nmos level=8 version=3.3 vth0=0.6 pscbe2=0", 3.3, 1e-6);
    let lab = Lab::with(&[("iv.csv", &csv(&[device])), ("cv.csv", &device.capacitance_csv())]);
    lab.fit("iv.csv cv.csv", &[]);
    let (own, simulated) = (lab.records("fit/errors.csv"), lab.score("iv.csv cv.csv", &[]));
    assert_eq!((own.len(), simulated.len()), (3, 3));
    for (own, simulated) in own.iter().zip(&simulated) {
        assert_relative_eq!(number(own, "error"), number(simulated, "error"), max_relative = 1e-3);
    }
}
