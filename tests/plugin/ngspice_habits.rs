//! The ways in which ngspice treats a plugin that a model could get wrong without a message.

use crate::assert_close;
use crate::close::{assert_all_close, steps};
use crate::common::cards::Case;
use crate::common::{ngspice, plugin, plugin_0_3, simulate, simulate_with};
use crate::devices::*;

const BIAS: [f64; 4] = [1.0, 1.2, 0.0, 0.0];

fn transistor() -> Case {
    short_channel().and("vto_t=-1m u0_t=-1.5 rg=10 rsw=100u tcr=2m ldif=1u cj=1m js=1u cpgd=0.2n ignmod=2")
}

/// The current that ngspice should find in `vd`.
fn expected(case: &Case) -> f64 {
    -case.device().solve(&BIAS).current("d")
}

fn drain_currents(circuit: &str, steps: &[&str]) -> Vec<f64> {
    simulate_with(plugin(), circuit, steps).iter().map(|plot| plot.scalar("i(vd)")).collect()
}

#[test]
fn temperatures_are_in_celsius_and_dtemp_adds_to_them() {
    let ways = [
        ("", "temp=85", 85.0),
        ("", "temp=0", 0.0),
        ("", "temp=-40", -40.0),
        ("", "dtemp=58", 85.0),
        ("", "dt=58", 85.0),
        (".temp 85", "", 85.0),
        (".option temp=50", "dtemp=35", 85.0),
        (".temp 120", "temp=60 dtemp=25", 85.0),
        (".option tnom=50", "", 27.0),
    ];
    for (statement, words, celsius) in ways {
        let circuit = bench(&transistor(), BIAS).replace("b dut", &format!("b dut {words}")) + statement;
        let current = simulate(&circuit, "op").scalar("i(vd)");
        assert_close!(current, expected(&transistor().with("temp", celsius)), 1e-9; "{statement} {words}");
    }
    assert!(expected(&transistor().and("temp=85")) / expected(&transistor()) < 0.99);
}

#[test]
fn a_temperature_sweep_sets_the_device_up_anew_at_each_point() {
    let swept = simulate(&bench(&transistor().and("dtemp=5"), BIAS), "dc temp -50 150 25").real("i(vd)");
    let single: Vec<f64> =
        steps(-45.0, 155.0, 8).map(|celsius| expected(&transistor().with("temp", celsius))).collect();
    assert_all_close(&swept, &single, 1e-9, "dc temp");
}

#[test]
fn repeated_analyses_change_nothing() {
    let case = transistor().and("m=3 nf=2 dl=-50n dw=10n dtemp=10 delvto=0.02 factuo=0.9");
    let steps = ["op", "op", "ac dec 1 1 1g\nop", "tran 1n 5n\nop", "dc temp 0 100 50\nop", "reset\nop"];
    assert_all_close(&drain_currents(&bench(&case, BIAS), &steps), &[expected(&case); 6], 1e-9, "op");
}

#[test]
fn alter_and_altermod_act_at_the_next_analysis_and_can_add_or_remove_nodes() {
    let changes = [
        "w=20e-6", "m=4", "nf=5", "temp=100", "vto=0.5", "rd=300", "rb=50", "rsw=0", "rd=0", "ignmod=0",
        "rg=0", "rsw=1e-3",
    ];
    for solver in ["", ".option klu"] {
        let (mut case, mut steps, mut currents) = (transistor(), Vec::new(), Vec::new());
        for change in changes {
            let (name, value) = change.split_once('=').unwrap();
            case = case.and(change);
            let target = if case.instance.get(name).is_some() { "alter @n1" } else { "altermod @dut" };
            steps.push(format!("{target}[{name}] = {value}\nop"));
            currents.push(expected(&case));
        }
        let steps: Vec<&str> = steps.iter().map(String::as_str).collect();
        assert_all_close(
            &drain_currents(&(bench(&transistor(), BIAS) + solver), &steps),
            &currents,
            1e-9,
            solver,
        );
    }
}

#[test]
fn every_spelling_of_a_card_gives_the_same_device() {
    let plain = expected(&Case::new("vto=0.4 u0=0.03", "w=5u l=2u m=2"));
    let spellings = [
        ("acmos vto=0.4 u0=0.03 type=1", "w=5u l=2u m=2", 1.0),
        ("ACMOS (VT0=0.4 UO=0.03 NMOS)", "W=5U L=2U M=2", 1.0),
        ("acmos nmos vto=0.4 u0=0.03 w=5u l=9u", "l=2u m=2", 1.0),
        ("acmos vto=-0.4 u0=0.03 type=-1", "w=5u l=2u m=2", -1.0),
        ("acmos pmos vto=-0.4 u0=0.03", "w=5u l=2u m=2", -1.0),
        ("acmos vto=-0.4 pmos u0=0.03 type=-1", "w=5u l=2u m=2", -1.0),
        ("acmos u0=0.03 pmos", "w=5u l=2u m=2 delvto=0.1", -1.0),
    ];
    for (model, line, sign) in spellings {
        let circuit = format!(
            ".option gmin=0 reltol=1e-9\n.model t {model}\nn1 d g 0 0 t {line}\nvd d 0 {sign}\nvg g 0 {}",
            1.2 * sign
        );
        assert_close!(simulate(&circuit, "op").scalar("i(vd)"), sign * plain, 1e-9; "{model}");
    }
}

#[test]
fn parameters_read_back_as_given_or_as_their_defaults() {
    let names = "@n1[w] @n1[nf] @n1[m] @dut[gamma] @dut[vclm] @dut[cpgs] @dut[ovmod]";
    let printed = ngspice(&bench(&transistor().and("m=3"), BIAS), &format!("op\nprint {names}")).success();
    let value = |line: &str| line.strip_prefix('@')?.split_once(" = ")?.1.trim().parse().ok();
    assert_eq!(
        printed.lines().filter_map(value).collect::<Vec<f64>>(),
        [10e-6, 1.0, 3.0, 0.6, 0.2, 0.2e-9, 1.0]
    );
}

#[test]
fn gmin_lies_across_each_junction() {
    let circuit = bench(&Case::new("vto=10", "m=3"), [2.0, 0.0, 1.0, 0.0]);
    let plots = simulate_with(plugin(), &circuit, &["option gmin=1e-9\nop", "option gmin=1e-6\nop"]);
    for (plot, gmin) in plots.iter().zip([1e-9, 1e-6]) {
        assert_all_close(
            &["i(vd)", "i(vs)", "i(vg)"].map(|name| plot.scalar(name)),
            &[-6.0 * gmin, -3.0 * gmin, 0.0],
            1e-9,
            gmin,
        );
    }
    let stack = ".model t acmos vto=10\nn1 top 0 mid 0 t\nn2 mid 0 0 0 t\nv1 top 0 1";
    let outcome = ngspice(stack, "op");
    assert!(!outcome.log().contains("singular") && !outcome.log().contains("stepping"), "{}", outcome.log());
    outcome.success();
}

#[test]
fn gmin_stepping_leaves_no_trace() {
    let outcome = simulate(&(bench(&transistor(), BIAS) + ".option noopiter"), "optran 0 1 0 0 0 0\nop");
    assert_close!(outcome.scalar("i(vd)"), expected(&transistor()), 1e-9);
}

/// An inverter chain that has both modules and inner nodes.
fn chain() -> String {
    let card = transistor().card;
    let stage = |k: usize| {
        format!("nn{k} v{0} v{k} 0 0 n w=2u\nnp{k} v{0} v{k} dd dd p w=4u\nno{k} v{k} v{0} ov\n", k + 1)
    };
    format!(
        ".model n acmos {card}\n.model p acmos pmos {}\n.model ov acmos_ov cold=1f co=1f\nvdd dd 0 3\n\
         vin v0 0 pulse(0 3 0.1n 0.1n 0.1n 9n) ac 1\n{}",
        card.with("vto", -0.7),
        (0..12).map(stage).collect::<String>()
    )
}

#[test]
fn threads_and_the_older_flavour_give_the_same_waveform() {
    let step = "save v12 @nn11[gm]\ntran 50p 6n";
    let plain = simulate(&chain(), step);
    assert!(plain.real("v12").iter().any(|&voltage| voltage > 2.9));
    let threaded = simulate(&chain(), &format!("set num_threads=2\n{step}"));
    for other in [threaded, simulate_with(plugin_0_3(), &chain(), &[step]).remove(0)] {
        for name in ["time", "v12", "@nn11[gm]"] {
            assert_eq!(other.real(name), plain.real(name), "{name}");
        }
    }
}

#[test]
fn transfer_function_and_pole_zero_analyses_see_the_device() {
    let circuit = ".option gmin=0 reltol=1e-9\n.model t acmos vto=0.4 sigma=0.01\nn1 d g 0 0 t w=10u\nvg in 0 0.7 ac 1\nrg in g 1k\n\
                   vdd dd 0 2\nrl dd d 2k";
    let steps = [
        "save all @n1[gm] @n1[gds] @n1[cgg] @n1[cgd] @n1[cdg] @n1[cdd]\nop",
        "tf v(d) vg",
        "pz in 0 d 0 vol zer",
    ];
    let plots = simulate_with(plugin(), circuit, &steps);
    let [gm, gds, cdg] = ["gm", "gds", "cdg"].map(|name| plots[0].scalar(&format!("@n1[{name}]")));
    assert_close!(plots[1].scalar("transfer_function"), -gm / (gds + 0.5e-3), 1e-7);
    assert_close!(plots[2].scalar("zero(1)"), gm / cdg, 1e-5);
}

#[test]
fn a_transient_from_initial_conditions_keeps_the_charge_that_they_give() {
    let circuit =
        format!(".model t acmos {}\nn1 0 g 0 0 t w=100u\nc1 g 0 10f\n.ic v(g)=2", short_channel().card);
    let held = simulate(&circuit, "tran 10p 1n uic").real("g");
    assert_all_close(&held, &vec![2.0; held.len()], 1e-6, "v(g)");
}
