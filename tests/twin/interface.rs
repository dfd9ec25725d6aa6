//! What a user meets: the command, and the compiled twin's names, defaults and refusals.

use crate::common::cards::{self, Case};
use crate::common::host::{Kind, Module};
use crate::common::values::Values;
use crate::common::{acmos, ngspice_with, plugin};
use crate::{Pair, compile, source, twin};
use std::collections::BTreeSet;
use std::fs;

fn pairs() -> [Pair; 2] {
    [Pair::transistor(twin()), Pair::overlap(twin())]
}

#[test]
fn the_command_writes_the_source_and_keeps_an_edited_copy() {
    let dir = tempfile::tempdir().unwrap();
    let path = dir.path().join("new folder/acmos.va");
    for _ in 0..2 {
        acmos(&[&"verilog-a", &"--out", &path]).success();
        assert!(fs::read_to_string(&path).unwrap() == source());
    }
    let edited = source() + "// mine\n";
    fs::write(&path, &edited).unwrap();
    let error = acmos(&[&"verilog-a", &"--out", &path]).failure();
    assert!(error.contains("acmos.va") && error.contains("--force"), "{error}");
    assert!(fs::read_to_string(&path).unwrap() == edited);
    acmos(&[&"verilog-a", &"--force", &"--out", &path]).success();
    assert!(fs::read_to_string(&path).unwrap() == source());
}

#[test]
fn the_nodes_parameters_outputs_and_noise_sources_are_the_same() {
    let declared = |module: &Module| -> BTreeSet<String> {
        let parameters = module.parameters.iter().map(|parameter| {
            let unit = &parameter.unit;
            format!("{:?} {:?} in {unit:?}, integer: {}", parameter.kind, parameter.names, parameter.integer)
        });
        let node = |index: u32| &module.nodes[index as usize];
        let sources = (module.noise_sources.iter()).map(|(name, pair)| {
            format!("noise {name} at {:?}", BTreeSet::from([pair.node_1, pair.node_2].map(node)))
        });
        let terminals = format!("terminals {:?}", &module.nodes[..module.base.num_terminals as usize]);
        parameters.chain(sources).chain([terminals]).chain(module.nodes.clone()).collect()
    };
    for Pair { plugin, twin } in pairs() {
        let (plugin, twin) = (declared(plugin), declared(twin));
        let differences: Vec<_> = plugin.symmetric_difference(&twin).collect();
        assert!(differences.is_empty(), "{differences:#?}");
    }
}

#[test]
fn the_defaults_and_ranges_are_the_same() {
    let none = Values::default();
    for Pair { plugin, twin } in pairs() {
        let plain = twin.device(&none, &none);
        for kind in [Kind::Model, Kind::Instance] {
            for cards::Declared { name, integer, default, min, max, is_of_map } in
                cards::declared(plugin, kind)
            {
                // The multiplier is the simulator's, and has no declared range.
                if name == "m" {
                    continue;
                }
                // Verilog-A cannot show a default that follows from the circuit or the polarity.
                let declared = if ["vto", "temp"].contains(&name.as_str()) { 0.0 } else { default };
                assert_eq!(plain.output(&name), declared, "the default of {name}");
                let step = if integer { 1.0 } else { 1e-9 * (max - min) };
                // For OpenVAF the cells declare no range.
                let is_cell = is_of_map && !name.contains("knot");
                for &value in &[min, max, min - step, max + step][..if is_cell { 2 } else { 4 }] {
                    let given = none.with(&name, value);
                    let (card, instance) =
                        if kind == Kind::Model { (&given, &none) } else { (&none, &given) };
                    let [expected, actual] =
                        [plugin, twin].map(|module| module.try_device(card, instance).is_ok());
                    assert_eq!(actual, expected, "whether {given} is accepted");
                }
            }
        }
    }
}

#[test]
fn both_refuse_what_no_range_shows() {
    let pair = Pair::transistor(twin());
    for (card, instance, culprit) in [
        ("type=0", "", "type"),
        ("nmos pmos", "", "pmos"),
        ("nmos type=-1", "", "type"),
        ("pmos type=1", "", "type"),
        ("dl=-1u", "l=1u", "parameter l "),
        ("dw=-0.3u", "w=1u nf=4", "parameter w "),
        ("", "temp=600 dtemp=200", "dtemp"),
        ("lknot1=2u lknot2=1u", "", "parameter lknot2 "),
        ("lknot1=1u lknot2=2u lknot12=3u", "", "parameter lknot3 "),
        ("wknot1=1u wknot2=1u", "", "parameter wknot2 "),
        ("wknot1=1p", "", "parameter wknot1 "),
        ("", "m=-1", "parameter m "),
        ("", "m=1e-20", "parameter m "),
        ("", "m=2e12", "parameter m "),
    ] {
        let case = Case::new(card, instance);
        for module in [pair.plugin, pair.twin] {
            let messages = module.try_device(&case.card, &case.instance).err().expect(culprit).messages;
            assert!(messages.concat().contains(culprit), "{card} {instance}: {messages:?}");
        }
    }
}

#[test]
fn both_warn_of_overlap_values_that_the_law_ignores() {
    for Pair { plugin, twin } in pairs() {
        for (card, warns) in
            [("cgdo=1n", true), ("ovmod=3 cpgd=1n", true), ("ovmod=2 cgdo=1n", false), ("", false)]
        {
            let case = Case::new(card, "");
            for module in [plugin, twin] {
                let messages = module.device(&case.card, &case.instance).messages;
                assert_eq!(messages.concat().contains("ovmod"), warns, "{card}: {messages:?}");
            }
        }
    }
}

#[test]
fn a_twin_without_the_size_map_refuses_a_card_that_has_one() {
    let module = Module::load(&compile("no map", &source(), &["-O0", "-D", "NO_SIZE_MAP"]), "acmos");
    let Case { card, instance } = Case::new("wknot1=1u", "");
    let messages = module.try_device(&card, &instance).err().expect("it is refused").messages;
    assert!(messages.concat().contains("NO_SIZE_MAP"), "{messages:?}");
}

#[test]
fn both_warn_of_a_size_outside_the_map() {
    let pair = Pair::transistor(twin());
    let map = Case::new("lknot1=1u lknot2=2u lknot3=3u wknot1=2u wknot2=4u", "l=1u w=8u nf=2");
    for (more, expected) in [
        ("", [false, false]),
        ("l=0.99u", [true, false]),
        ("l=3.01u nf=1", [true, true]),
        ("l=3u nf=5", [false, true]),
        ("lknot2=0 lknot3=0 l=9u", [false, false]),
    ] {
        let case = map.and(more);
        for module in [pair.plugin, pair.twin] {
            let messages = module.device(&case.card, &case.instance).messages.concat();
            let warns = [" l is outside", " w/nf is outside"].map(|text| messages.contains(text));
            assert_eq!(warns, expected, "{more}: {messages}");
        }
    }
}

#[test]
fn both_warn_of_a_voltage_limit_at_an_operating_point() {
    for ([d, g, s], expected) in [
        ([2.0, 2.5, 0.0], None),
        ([2.0, 4.0, 2.0], None),
        ([0.0, 2.6, 1.0], Some("voxmax")),
        ([-0.3, -2.7, -0.3], Some("voxmax")),
        ([0.0, 1.0, 2.2], Some("vdsmax")),
        ([2.0, 2.0, 3.1], Some("vjmax")),
    ] {
        for (osdi, sign) in [(plugin(), 1.0), (twin(), 1.0), (twin(), -1.0)] {
            let [d, g, s] = [d, g, s].map(|volts: f64| sign * volts);
            let circuit = format!(
                ".model dut acmos type={sign} voxmax=2.5 vdsmax=2 vjmax=3\n\
                 n1 d g s 0 dut\nvd d 0 {d}\nvg g 0 {g}\nvs s 0 {s}"
            );
            let printed = ngspice_with(osdi, &circuit, "op").0.success();
            let named = printed.split("is beyond ").skip(1).filter_map(|rest| rest.split(' ').next());
            assert_eq!(Vec::from_iter(named), Vec::from_iter(expected), "{circuit}");
        }
    }
}
