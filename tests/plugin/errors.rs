//! A mistake in a card or an instance line is named, the analysis fails, and the simulator lives.

use crate::assert_close;
use crate::common::cards::declared;
use crate::common::host::abi::EVAL_FATAL;
use crate::common::host::{Kind, Module};
use crate::common::values::{Values, values};
use crate::common::{ngspice, ngspice_with, plugin, plugin_0_3};

#[test]
fn every_parameter_is_refused_just_outside_its_range_and_when_it_is_not_a_number() {
    for module in [Module::acmos(), Module::acmos_ov()] {
        for kind in [Kind::Model, Kind::Instance] {
            for parameter in declared(module, kind) {
                let (name, min, max) = (&parameter.name, parameter.min, parameter.max);
                let outside = match parameter.integer {
                    true => vec![min - 1.0, max + 1.0],
                    false => vec![min.next_down(), max.next_up(), f64::NAN, f64::INFINITY],
                };
                for value in outside {
                    let (bad, none) = (Values::default().with(name, value), Values::default());
                    let (card, instance) = if kind == Kind::Model { (&bad, &none) } else { (&none, &bad) };
                    let refusal =
                        module.try_device(card, instance).err().unwrap_or_else(|| panic!("{bad} passes"));
                    assert_eq!(refusal.parameters, [name.as_str()]);
                    assert_eq!(refusal.messages.len(), 1, "{refusal:?}");
                }
            }
        }
    }
}

#[test]
fn a_refused_device_stamps_nothing_and_recovers() {
    let mut device = Module::acmos().unprepared(&values("tox=-1"), &values("w=10u"));
    for _ in 0..2 {
        assert_eq!(device.set_up().unwrap_err().messages.len(), 1, "the reason is given once");
        let point = device.evaluate(&vec![1.0; device.unknowns()]);
        assert_eq!(point.flags, EVAL_FATAL);
        assert!(point.numbers().iter().all(|&value| value == 0.0));
    }
    device.alter("tox", 4e-9);
    device.set_up().unwrap();
    assert!(device.evaluate(&[1.0, 1.0, 0.0, 0.0]).current("d") > 1e-5);
}

/// A model card, an instance line, and what the message must say.
const MISTAKES: [(&str, &str, &str); 14] = [
    ("acmos tox=-4n", "d g 0 0 bad", "tox = -4e-9 is outside its range [1e-10, 1e-5]"),
    ("acmos u0=350", "d g 0 0 bad", "u0 = 350 is outside its range [1e-6, 10]"),
    ("acmos ovmod=7", "d g 0 0 bad", "ovmod = 7 is outside its range [0, 3]"),
    ("acmos type=0", "d g 0 0 bad", "type = 0 is outside its range"),
    ("acmos pmos type=1", "d g 0 0 bad", "type = 1 contradicts pmos"),
    ("acmos rg=5", "d g 0 0 bad l=0", "l = 0 is outside its range [1e-9, 1]"),
    ("acmos w=-1u", "d g 0 0 bad", "w = -1e-6 is outside its range"),
    ("acmos dl=-0.2u", "d g 0 0 bad l=0.1u", "l = 1e-7 is outside its range"),
    ("acmos", "d g 0 0 bad m=-1", "m = -1 is outside its range"),
    ("acmos", "d g 0 0 bad dtemp=-400", "temp + dtemp = -373 is outside its range [-270, 700]"),
    ("acmos", "d g 0 bad", "needs 4 terminals (d g s b), but the line connects 3"),
    ("acmos_ov vfbo=0.6", "g d bad", "vfbo = 0.6 is outside its range [-100, -0.001]"),
    ("acmos_ov", "g d bad w=0", "w = 0 is outside its range"),
    ("acmos_ov", "g bad", "needs 2 terminals (g d), but the line connects 1"),
];

/// ngspice heeds the setup of the first device alone, so the place in the deck matters.
#[test]
fn a_mistake_anywhere_in_the_deck_is_named_and_fails_the_analysis() {
    let analyses = ["op", "dc vg 0 1 0.5", "ac dec 1 1 10", "tran 1n 2n", "noise v(d) vg dec 1 1 10"];
    for (index, (model, line, message)) in MISTAKES.into_iter().enumerate() {
        for place in 0..3 {
            let mut devices = vec![
                ".model a acmos rg=5\nn1 d g 0 0 a".to_string(),
                ".model b acmos_ov cpgd=1f\nn2 g d b\nn3 d g 0 0 a".to_string(),
            ];
            devices.insert(place, format!(".model bad {model}\nn4 {line}"));
            let (turn, devices) = (3 * index + place, devices.join("\n"));
            let analysis = analyses[turn % 5];
            let solver = if turn % 2 == 0 && !analysis.starts_with("noise") { ".option klu" } else { "" };
            let circuit = format!("{devices}\nvg g 0 1 ac 1\nvdd dd 0 1\nr1 dd d 1k\n{solver}");
            let (outcome, _) =
                ngspice_with(if turn % 4 == 1 { plugin_0_3() } else { plugin() }, &circuit, analysis);
            assert_eq!(outcome.code, Some(1), "{analysis} of\n{circuit}\n{}", outcome.log());
            assert_eq!(
                outcome.log().matches(message).count(),
                1,
                "{message} for\n{circuit}\n{}",
                outcome.log()
            );
        }
    }
}

#[test]
fn a_bad_card_with_many_instances_gets_a_short_message() {
    let instances: String = (0..50).map(|k| format!("n{k} d d 0 0 bad\n")).collect();
    let circuit = format!(".model a acmos\nna d d 0 0 a\n.model bad acmos tox=0 phi=-1\n{instances}v1 d 0 1");
    let good_at_first = circuit.replace("tox=0 phi=-1", "");
    for outcome in
        [ngspice(&circuit, "op"), ngspice(&good_at_first, "op\naltermod bad tox=0\naltermod bad phi=-1\nop")]
    {
        let log = outcome.log();
        assert!(
            outcome.code == Some(1) && log.contains("tox = 0 is") && log.contains("phi = -1 is"),
            "{log}"
        );
        assert_eq!(log.matches("acmos error").count(), 2, "{log}");
    }
}

#[test]
fn a_bad_alter_fails_one_analysis_and_a_good_one_repairs_it() {
    let circuit =
        ".model a acmos rs=5\n.model b acmos rs=5\nn1 d d 0 0 a\nn2 d d 0 0 b\nn3 d d 0 0 b\nv1 d 0 1";
    for (target, good) in [
        ("alter @n1[w]", "1u"),
        ("alter @n3[w]", "1u"),
        ("altermod @a[tox]", "4n"),
        ("altermod @b[tox]", "4n"),
    ] {
        let commands = format!(
            "op\nwrite out.raw\n{target} = -1\nop\necho status $sim_status\nprint @n2[gm]\nshow all\n{target} = {good}\nop\nwrite out.raw"
        );
        let (outcome, plots) = ngspice_with(plugin(), circuit, &commands);
        let printed = outcome.success();
        assert!(printed.contains("= -1 is outside its range") && printed.contains("status 1"), "{printed}");
        assert_close!(plots[1].scalar("i(v1)"), plots[0].scalar("i(v1)"), 1e-6; "{target}");
    }
}

#[test]
fn a_temperature_sweep_that_leaves_the_range_fails() {
    for order in ["n1 d d 0 0 a dtemp=100\nn2 d d 0 0 a", "n2 d d 0 0 a\nn1 d d 0 0 a dtemp=100"] {
        let outcome = ngspice(&format!(".model a acmos rs=5\n{order}\nv1 d 0 1"), "dc temp 550 650 100");
        assert!(outcome.code == Some(1) && outcome.log().contains("temp + dtemp = 750"), "{}", outcome.log());
    }
}

#[test]
fn a_sweep_into_the_range_does_not_revive_a_device_that_ngspice_left_unconnected() {
    let circuit = ".model a acmos rs=5\nn1 d d 0 0 a\nn2 d d 0 0 a dtemp=700\nv1 d 0 1";
    let outcome = ngspice(circuit, "dc temp -100 -50 50");
    assert!(outcome.code == Some(1) && outcome.log().contains("temp + dtemp = 727"), "{}", outcome.log());
}

#[test]
fn overlap_values_of_a_law_that_is_not_selected_draw_one_warning() {
    let warnings = |card: &str| {
        let printed = ngspice(&format!(".model a acmos {card}\nn1 d d 0 0 a\nv1 d 0 1"), "op\nop").success();
        printed.matches("acmos warning").count()
    };
    assert_eq!(["cgdo=0.3n", "cgdo=0.3n ovmod=0", "cpgd=0.3n", ""].map(warnings), [1, 0, 0, 0]);
}
