//! `acmos compare`, on errors that are known in closed form.

use crate::prober::{Device, KNOWN, bare_csv, csv};
use crate::{Lab, assert_within, common, number};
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
fn a_lone_s_parameter_beside_the_currents_is_ignored() {
    let plain = csv(&[Device::new(KNOWN, 1.8, 0.5e-6)]);
    let text = plain.replace('\n', ",3\n").replacen(",3\n", ",S21 (dB)\n", 1);
    let lab = Lab::with(&[("iv.csv", &text), ("c.lib", &format!(".model x {KNOWN}"))]);
    assert_within(&lab.compare("--card c.lib --model x iv.csv", &[]), &[("error", 0.01)]);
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

fn sample(name: &str) -> String {
    std::fs::read_to_string(common::repo(&format!("tests/decks/{name}"))).unwrap()
}

#[test]
fn a_kit_s_scale_and_its_name_for_fingers_are_honoured() {
    for (card, data, options) in [
        ("compare_scaled.lib", "compare_bsim.csv", "--model nch"),
        ("compare_ng.lib", "compare_ng.csv", "--model cell --w 10u --l 0.5u --nf 4"),
    ] {
        let lab = Lab::with(&[("c.lib", &sample(card)), ("iv.csv", &sample(data))]);
        assert_within(&lab.compare(&format!("--card c.lib {options} iv.csv"), &[]), &[("error", 0.01)]);
    }
}

#[test]
fn a_subcircuit_of_one_layout_is_compared_with_one_size_only() {
    let cards = format!(".model x {KNOWN}\n.subckt cell d g s b\nn1 d g s b x w=10u l=0.5u\n.ends");
    let [own, other] = [0.5e-6, 1e-6].map(|l| csv(&[Device::new(KNOWN, 1.8, l)]));
    let lab = Lab::with(&[("c.lib", &cards), ("own.csv", &own), ("other.csv", &other)]);
    assert_within(&lab.compare("--card c.lib --model cell own.csv", &[]), &[("error", 0.01)]);
    assert!(lab.text("compare/report.html").contains("no parameter w: taken to have the measured size"));
    let error = lab.run("compare --card c.lib --model cell own.csv other.csv", &[]).failure();
    assert!(error.contains("c.lib:2") && error.contains("several sizes"), "{error}");
}

#[test]
fn a_junction_keeps_its_area_in_any_unit() {
    const JUNCTION: &str = "cj=1m cjsw=0.1n pb=0.8 mj=0.5 mjsw=0.5";
    let farads = |volts: f64| (1e-3 * 400e-12 + 0.1e-9 * 80e-6) / (1.0 + volts / 0.8).sqrt();
    let rows: String =
        (0..10).map(|step| f64::from(step) / 5.0).map(|v| format!("{v},{:e}\n", farads(v))).collect();
    // Like some kits, `picky` works out its own junctions unless the source has an area.
    let cards = format!(
        ".option scale=1u\n.model plain nmos {JUNCTION}\n\
         .subckt wrapped d g s b w=1 l=1 ad=0 pd=0\nm1 d g s b plain w=w l=l ad=ad pd=pd\n.ends\n\
         .subckt picky d g s b w=1 l=1 ad=0 pd=0 as=0\n.if (as <= 1e-50)\nm1 d g s b plain w=w l=l ad=1 pd=4\n\
         .else\nm1 d g s b plain w=w l=l ad=ad pd=pd\n.endif\n.ends\n\
         .subckt fixed d g s b w=1 l=1\nm1 d g s b plain w=w l=l ad=1\n.ends"
    );
    let lab = Lab::with(&[("c.lib", &cards), ("cj.csv", &format!("vd,cbd\n{rows}"))]);
    let options = |name: &str| format!("--card c.lib --model {name} cj.csv --ad 400p --pd 80u");
    for name in ["plain", "wrapped", "picky"] {
        assert_within(&lab.compare(&options(name), &[]), &[("error", 0.01)]);
    }
    assert!(
        lab.run(&format!("compare {}", options("fixed")), &[])
            .failure()
            .contains("c.lib:13: the subcircuit fixed")
    );
}

#[test]
fn a_section_with_random_terms_serves_compare_and_a_fit_s_start() {
    let model = KNOWN.replace("vto=0.48", "vto={agauss(v,0.1,1)}");
    let cards = format!(".lib ff\n.model x acmos\n.endl\n.lib tt\n.param v=0.48\n.model x {model}\n.endl");
    let lab = Lab::with(&[("c.lib", &cards), ("iv.csv", &csv(&[Device::new(KNOWN, 1.8, 0.5e-6)]))]);
    assert_within(&lab.compare("--card c.lib --section tt --model x iv.csv", &[]), &[("error", 0.01)]);
    lab.fit("iv.csv --card c.lib --section tt --model x --fix vto", &[]);
    assert_eq!(lab.value("vto"), 0.48);
    assert!(
        lab.run("compare --card c.lib --section tt,ff --model x iv.csv", &[])
            .failure()
            .contains("one --section")
    );
}
