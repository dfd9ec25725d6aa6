//! The same library in VACASK and in ngspice.

use crate::common::cards::{self, Shipped};
use crate::common::values::Values;
use crate::common::{self, Outcome, Plot};
use crate::{compile, twin};
use num_complex::Complex64;
use std::fs;
use std::path::Path;
use std::process::Command;

/// Runs a netlist with `osdi` as its `acmos.osdi`, and returns the named analyses.
pub fn vacask<const N: usize>(osdi: &Path, netlist: &str, analyses: [&str; N]) -> [Plot; N] {
    let dir = tempfile::tempdir().unwrap();
    fs::copy(osdi, dir.path().join("acmos.osdi")).unwrap();
    fs::write(dir.path().join("test.sim"), netlist).unwrap();
    Outcome::of(Command::new(common::venv_program("vacask")).args(["-qp", "test.sim"]).current_dir(&dir))
        .success();
    analyses.map(|name| Plot::read_all(&dir.path().join(format!("{name}.raw"))).remove(0))
}

const OVERLAP: &str = "cpgd=24.16f co=25.3f cold=25f vfbo=-0.6 mov=1.03";

/// A common-source stage with both modules, hot, with all inner nodes, and driven across its whole range.
struct Stage {
    card: Values,
    instance: String,
    supply: f64,
    bias: f64,
}

impl Stage {
    fn new(Shipped { card, supply, shortest, .. }: &Shipped) -> Self {
        let polarity = card.polarity();
        Self {
            card: card
                .without("nmos pmos")
                .with("type", polarity)
                .and("rg=2 rs=1 rd=1 rb=30 kf=1e-24 ignmod=2"),
            instance: format!("w=10u l={shortest:e} nf=4 m=2 dtemp=10"),
            supply: polarity * supply,
            bias: polarity * supply / 2.0,
        }
    }

    fn in_ngspice(&self, osdi: &Path) -> [Plot; 4] {
        let Self { card, instance, supply, bias } = self;
        let circuit = format!(
            ".model dut acmos {card}\n.model extra acmos_ov {OVERLAP}\n\
             vdd vdd 0 {supply}\nvin in 0 dc {bias} ac 1 sin({bias} {bias} 1g)\n\
             rin in g 200\nrload vdd out 500\nn1 out g 0 0 dut {instance}\nn2 g out extra\n\
             .options temp=60 reltol=1e-7 vntol=1e-10"
        );
        let steps = [
            "save all @n1[gm] @n1[cgg_tot] @n2[cgdol]\nop",
            "ac dec 2 1k 100g",
            "noise v(out) vin dec 2 1k 100g\nsetplot previous",
            "tran 0.25p 2n 0 0.25p",
        ];
        common::simulate_with(osdi, &circuit, &steps).try_into().unwrap()
    }

    fn in_vacask(&self, osdi: &Path) -> [Plot; 4] {
        let Self { card, instance, supply, bias } = self;
        let netlist = format!(
            r#"stage
            ground 0
            load "acmos.osdi"
            load "resistor.osdi"
            model vsource vsource
            model resistor resistor
            model dut acmos {card}
            model extra acmos_ov {OVERLAP}
            vdd (vdd 0) vsource dc={supply}
            vin (in 0) vsource dc={bias} mag=1 type="sine" sinedc={bias} ampl={bias} freq=1G
            rin (in g) resistor r=200
            rload (vdd out) resistor r=500
            n1 (out g 0 0) dut {instance}
            n2 (g out) extra
            control
              abort always
              options temp=60 reltol=1e-7 vntol=1e-10
              save default p(n1,gm) p(n1,cgg_tot) p(n2,cgdol)
              analysis op1 op
              clear saves
              analysis ac1 ac from=1k to=100G mode="dec" points=2
              analysis noise1 noise out="out" in="vin" from=1k to=100G mode="dec" points=2
              options reltol=1e-5 vntol=1e-8
              analysis tran1 tran step=0.25p stop=2n maxstep=0.25p
            endc
            "#
        );
        vacask(osdi, &netlist, ["op1", "ac1", "noise1", "tran1"])
    }
}

#[track_caller]
fn assert_close<T: Into<Complex64> + Copy>(what: &str, expected: &[T], actual: &[T], relative: f64) {
    assert!(!expected.is_empty() && expected.len() == actual.len(), "{what} has {} points", actual.len());
    for (&expected, &actual) in expected.iter().zip(actual) {
        let (expected, actual) = (expected.into(), actual.into());
        let error = ((actual - expected) / expected).norm();
        assert!(error <= relative, "{what} is {expected} in ngspice, but {actual} in VACASK");
    }
}

fn assert_simulators_agree(osdi: &Path, shipped: &Shipped) {
    let (stage, what) = (Stage::new(shipped), |quantity: &str| format!("{quantity} with {}", shipped.name));
    let ([op, ac, noise, tran], [op1, ac1, noise1, tran1]) = (stage.in_ngspice(osdi), stage.in_vacask(osdi));
    for (name, theirs) in
        [("out", "out"), ("@n1[gm]", "n1.gm"), ("@n1[cgg_tot]", "n1.cgg_tot"), ("@n2[cgdol]", "n2.cgdol")]
    {
        assert_close(&what(name), &op.real(name), &op1.real(theirs), 1e-7);
    }
    assert_close(&what("the gain"), &ac.complex("out"), &ac1.complex("out"), 1e-7);
    // The two simulators give their resistors different values of Boltzmann's constant.
    let density: Vec<f64> = noise.real("onoise_spectrum").iter().map(|root| root * root).collect();
    assert_close(&what("the noise"), &density, &noise1.real("onoise"), 1e-5);

    let (times, wave) = (tran1.real("time"), tran1.real("out"));
    let mut swing: f64 = 0.0;
    for (time, expected) in tran.real("time").into_iter().zip(tran.real("out")) {
        let after = times.partition_point(|&point| point < time).clamp(1, times.len() - 1);
        let share = (time - times[after - 1]) / (times[after] - times[after - 1]);
        let actual = wave[after - 1] + share * (wave[after] - wave[after - 1]);
        assert!((actual - expected).abs() < 1e-4, "{}: {expected} or {actual} at {time}", what("the wave"));
        swing = swing.max((expected - op.scalar("out")).abs());
    }
    assert!(swing > 0.2, "{} is only {swing}", what("the swing"));
}

#[test]
fn the_plugin_agrees_with_ngspice_on_every_shipped_card() {
    let shipped = cards::shipped();
    assert!(!shipped.is_empty());
    shipped.iter().for_each(|card| assert_simulators_agree(common::plugin(), card));
}

#[test]
fn so_does_the_twin() {
    assert_simulators_agree(twin(), &cards::shipped()[0]);
}

#[test]
fn the_third_harmonic_of_the_example_switch_rises_3_db_per_db() {
    let netlist = fs::read_to_string(common::repo("netlists/switch_harmonics.sim")).unwrap();
    for osdi in [common::plugin(), twin()] {
        let [plot] = vacask(osdi, &netlist, ["switch_harmonics"]);
        let rows = plot.real("frequency").into_iter().zip(plot.real("amplitude")).zip(plot.complex("out"));
        let third: Vec<(f64, f64)> = rows
            .filter(|((hertz, _), _)| *hertz == 3e9)
            .map(|((_, drive), out)| (drive, out.norm()))
            .collect();
        assert_eq!(third.len(), 6);
        for pair in third.windows(2) {
            let slope = (pair[1].1 / pair[0].1).ln() / (pair[1].0 / pair[0].0).ln();
            assert!((slope - 3.0).abs() < 0.01, "the slope is {slope} in {third:?}");
        }
    }
}

#[test]
fn flicker_noise_is_modulated_as_a_noise_voltage_on_the_gate_would_be() {
    let text = |name: &str| fs::read_to_string(common::repo("tests/twin/hbnoise").join(name)).unwrap();
    let outside = compile("gate_flicker", &text("gate_flicker.va"), &[]);
    let nmos = text("switch.sim").replace("\"gate_flicker.osdi\"", &format!("{outside:?}"));
    let pmos = nmos.replace("vto=0.45", "type=-1 vto=-0.45").replace("dc=1.2", "dc=-1.2");
    for (osdi, netlist) in
        [(common::plugin(), &nmos), (common::plugin(), &pmos), (twin(), &nmos), (twin(), &pmos)]
    {
        let [own0, ref0, own1, ref1] =
            vacask(osdi, netlist, ["own0", "ref0", "own1", "ref1"]).map(|plot| plot.real("onoise"));
        assert_close("the noise at 1 Hz", &ref0, &own0, 1e-3);
        assert_close("the noise beside the carrier", &ref1, &own1, 1e-3);
        assert!(own1[0] > 100.0 * own0[0], "{own0:?} {own1:?}");
    }
}

#[test]
fn a_reversed_transistor_has_the_same_flicker_noise() {
    for osdi in [common::plugin(), twin()] {
        let noise = |terminals: &str| {
            let netlist = format!(
                "reversed\nground 0\nload \"acmos.osdi\"\nload \"resistor.osdi\"\nmodel vsource vsource\n\
                 model resistor resistor\nmodel dut acmos kf=1e-24\nvg (g 0) vsource dc=1 mag=1\n\
                 vd (dd 0) vsource dc=1\nr1 (dd d) resistor r=1k\nn1 ({terminals}) dut w=10u\ncontrol\nabort always\n\
                 analysis noise1 noise out=\"d\" in=\"vg\" values=[1]\nendc\n"
            );
            vacask(osdi, &netlist, ["noise1"])[0].real("onoise")
        };
        assert_close("the noise", &noise("d g 0 0"), &noise("0 g d 0"), 1e-6);
    }
}
