//! Fits to noise parameters and to spectra of the drain's noise.

use crate::analyser::{RADIO, Trace, spectrum};
use crate::prober::{Device, KNOWN, csv};
use crate::{Lab, assert_same_errors, assert_within, number, rows_of};
use approx::assert_relative_eq;

fn spectra_csv(device: Device, factor: f64) -> String {
    let rows = [(0.6, 1.0), (1.0, 1.0), (1.6, 1.8)].into_iter().flat_map(|bias| spectrum(device, bias));
    let row = |[vgs, vds, hertz, sid]: [f64; 4]| {
        format!("{},{vgs},{vds},{hertz:e},{:e}\n", device.facts(), factor * sid)
    };
    format!("type,w,l,nf,m,temp,Vgs,Vds,f (Hz),Sid (A^2/Hz)\n{}", rows.map(row).collect::<String>())
}

#[test]
fn noise_blocks_give_the_excess_noise_and_the_gate_s() {
    for (switch, setting) in [("ignmod", 0.0), ("ignmod", 2.0), ("nqsmod", 1.0)] {
        let model = format!("{RADIO} rg=4 nhot=2 {switch}={setting}");
        let device = Device { w: 40e-6, nf: 8, m: 2, ..Device::new(&model, 1.8, 0.3e-6) };
        let lab = Lab::with(&[("iv.csv", &csv(&[device]))]);
        for bias in [(0.0, 0.0), (0.0, 1.2), (1.8, 0.0), (0.8, 1.2), (1.4, 1.6)] {
            let trace = Trace::of(device, bias, "lin 20 2g 59g");
            let noise = if bias.0 * bias.1 > 0.0 { trace.noise_block("lin 5 3g 23g") } else { String::new() };
            lab.write(&trace.file_name(), &(trace.touchstone() + &noise));
        }
        lab.fit(".", &[]);
        assert_eq!(lab.value(switch), setting);
        assert_relative_eq!(lab.value("nhot"), 2.0, max_relative = 0.15);
        let errors = lab.score(".", &[]);
        assert_within(&rows_of(&errors, &["NFmin"]), &[("error_db", 0.05)]);
        assert_within(&rows_of(&errors, &["Rn", "Gopt"]), &[("error", 2.0)]);
        assert_same_errors(&lab.records("fit/errors.csv"), &errors);
    }
}

#[test]
fn spectra_give_the_flicker_and_the_thermal_noise() {
    let model = format!("{KNOWN} kf=3e-25 ef=0.9 nhot=1.5");
    let device = Device { m: 2, ..Device::new(&model, 1.8, 0.25e-6) };
    let start = format!(".model dut {KNOWN}");
    let lab = Lab::with(&[
        ("iv.csv", &csv(&[device])),
        ("sid.csv", &spectra_csv(device, 1.0)),
        ("old.lib", &start),
    ]);
    assert!(lab.run("fit --out fit sid.csv", &[]).failure().contains("--start"));
    for (arguments, files) in [("--start old.lib", "sid.csv"), ("--fix tox=4n", "iv.csv sid.csv")] {
        lab.fit(&format!("{arguments} {files}"), &[]);
        for (name, value) in [("kf", 3e-25), ("ef", 0.9), ("nhot", 1.5)] {
            assert!((lab.value(name) / value - 1.0).abs() < 0.05, "{name} = {}", lab.value(name));
        }
        assert_same_errors(&lab.records("fit/errors.csv"), &lab.score(files, &[]));
    }
    assert!(lab.text("fit/report.html").contains("Sid against frequency"));
}

#[test]
fn a_built_in_model_s_spectrum_is_scored_with_its_flicker_noise() {
    let model = "nmos level=54 version=4.8 toxe=4n fnoimod=1";
    let sid = spectra_csv(Device::new(model, 1.8, 0.5e-6), 1.2);
    let lab = Lab::with(&[("sid.csv", &sid), ("c.lib", &format!(".model x {model}"))]);
    let errors = lab.compare("--card c.lib --model x sid.csv", &[]);
    assert_relative_eq!(number(&errors[0], "error"), 100.0 * 1.2_f64.ln(), max_relative = 1e-3);
}

#[test]
fn a_dense_spectrum_in_an_mdm_file_loses_the_lines_of_the_mains() {
    let model = format!("{KNOWN} kf=1e-24");
    let [_, _, hertz, sid] = spectrum(Device::new(&model, 1.8, 0.5e-6), (1.0, 1.0))[0];
    let row =
        |f: i32| format!("{f} {:e}\n", sid * hertz / f64::from(f) * if f % 50 == 0 { 1e3 } else { 1.0 });
    let header = "BEGIN_HEADER\nICCAP_INPUTS\nfreq F\nvg V\nvd V\nICCAP_OUTPUTS\nSid U\nEND_HEADER";
    let rows: String = (30..1120).map(row).collect();
    let mdm = format!("{header}\nBEGIN_DB\nICCAP_VAR vg 1\nICCAP_VAR vd 1\n#freq Sid\n{rows}END_DB\n");
    let lab = Lab::with(&[("sid.mdm", &mdm), ("c.lib", &format!(".model x {model}"))]);
    let errors = lab.compare("--card c.lib --model x sid.mdm --w 10u --l 0.5u", &[]);
    assert_within(&errors, &[("error", 2.0), ("points", 25.0)]);
}
