//! Compares everything that the plugin and a twin compute for one device at one bias.

use crate::Pair;
use crate::common::cards::{Case, Random};
use crate::common::host::{Device, Kind, Module, Parameter, Point};
use std::collections::BTreeMap;

/// A number may differ by `relative` of itself, plus `floor` of the terms that may have cancelled in it.
#[derive(Clone, Copy)]
struct Tolerance {
    relative: f64,
    floor: f64,
}

const EXACT: Tolerance = Tolerance { relative: 1e-8, floor: 1e-12 };
/// The two sides approximate the integral of the physical overlap law in different ways.
const WITH_OVERLAP_INTEGRAL: Tolerance = Tolerance { relative: 2e-6, floor: 1e-7 };

/// Products of tiny charges lose their digits below this.
const UNDERFLOW: f64 = 1e-250;

/// A number, and the size of the terms that it is a sum of.
struct Quantity {
    name: String,
    value: f64,
    scale: f64,
    /// Whether an overlap's charge can be among those terms.
    reactive: bool,
}

fn largest(values: impl IntoIterator<Item = f64>) -> f64 {
    values.into_iter().fold(0.0, |most, value| value.abs().max(most))
}

/// Each node's current and charge, and its rows of both Jacobians.
fn stamps(point: &Point, nodes: &[String]) -> Vec<Quantity> {
    let volts = largest(point.voltages.iter().copied()).max(1.0);
    let mut all = Vec::new();
    for (kind, values, slopes) in
        [("I", &point.currents, &point.conductances), ("Q", &point.charges, &point.capacitances)]
    {
        let reactive = kind == "Q";
        // An all but empty row still holds a few roundings of its share in the others, such as (1 − s)/2.
        let least = 1e-3 * largest(slopes.concat());
        for row in nodes {
            let (value, slopes) = (values[point.place(row)], &slopes[point.place(row)]);
            let scale = largest(slopes.iter().copied()).max(least);
            all.push(Quantity { name: format!("{kind}({row})"), value, scale: scale * volts, reactive });
            all.extend(nodes.iter().map(|column| Quantity {
                name: format!("d{kind}({row})/dV({column})"),
                value: slopes[point.place(column)],
                scale,
                reactive,
            }));
        }
    }
    all
}

fn outputs(device: &Device, volts: f64) -> Vec<Quantity> {
    let read =
        |output: &'static Parameter| (output.name(), (output.unit.as_str(), device.output(output.name())));
    let outputs: BTreeMap<_, _> = device.module.all(Kind::Output).map(read).collect();
    let [siemens, farads] = ["S", "F"]
        .map(|wanted| largest(outputs.values().filter(|(unit, _)| *unit == wanted).map(|(_, value)| *value)));
    let quantity = |(&name, &(unit, value)): (&&str, &(&str, f64))| {
        let scale = match unit {
            "S" => siemens,
            "F" => farads,
            "A" => siemens * volts,
            "C" => farads * volts,
            "V" => volts,
            // ft and gmid are multiples of gm, which is only rounding at Vds = 0.
            "Hz" | "1/V" => siemens / outputs["gm"].1.abs() * value,
            _ => 0.0,
        };
        Quantity { name: name.into(), value, scale, reactive: ["F", "C", "Hz"].contains(&unit) }
    };
    outputs.iter().map(quantity).collect()
}

fn noise(device: &Device, hertz: f64) -> Vec<Quantity> {
    let densities = device.noise(hertz);
    // A compiled twin keeps the flicker noise's sign here too, and simulators take the magnitude.
    let quantity = |(&source, &value): (&&str, &f64)| {
        let value = value.abs();
        let scale = match source {
            "igs" | "igd" => densities["igs"] + densities["igd"],
            "shotgs" | "shotgd" => densities["shotgs"] + densities["shotgd"],
            "shotiid" | "shotiis" => densities["shotiid"] + densities["shotiis"],
            "flicker" => densities["thermal"],
            _ => 0.0,
        };
        Quantity { name: format!("{source} noise at {hertz:e} Hz"), value, scale, reactive: false }
    };
    densities.iter().map(quantity).collect()
}

/// Everything that `module` computes with these voltages on `nodes`. Of nodes that collapse, the first counts.
fn quantities(module: &'static Module, case: &Case, nodes: &[String], voltages: &[f64]) -> Vec<Quantity> {
    let mut device = module.device(&case.card, &case.instance);
    let mut unknowns = vec![0.0; device.unknowns()];
    let layout = device.evaluate(&unknowns);
    let voltages = nodes.iter().cloned().zip(voltages.iter().copied());
    let live: Vec<(String, f64)> = voltages.filter(|(node, _)| layout.place(node) < unknowns.len()).collect();
    live.iter().rev().for_each(|(node, voltage)| unknowns[layout.place(node)] = *voltage);
    let nodes: &Vec<String> = &live.into_iter().map(|(node, _)| node).collect();
    // Only with a diode, or it would hide the currents of weak inversion.
    device.gmin = case.card.get("js").map_or(0.0, |_| 1e-12);
    let mut all = vec![Quantity {
        name: "the number of nodes".into(),
        value: unknowns.len() as f64,
        scale: 0.0,
        reactive: false,
    }];
    all.extend(stamps(&device.evaluate(&unknowns), nodes));
    all.extend(outputs(&device, largest(unknowns).max(1.0)));
    all.extend([10.0, 1e10].into_iter().flat_map(|hertz| noise(&device, hertz)));
    all
}

impl Pair {
    /// Compares the two at these terminal voltages, with each inner node a little off its terminal's.
    pub fn compare(&self, case: &Case, terminals: &[f64], random: &mut Random) -> Result<(), String> {
        let nodes = &self.plugin.nodes;
        let inner = nodes[terminals.len()..].iter().map(|node| {
            let terminal = nodes[..terminals.len()].iter().position(|outer| node.starts_with(outer));
            (if node.starts_with('x') { 0.0 } else { terminals[terminal.unwrap_or(2)] })
                + random.between(-0.01, 0.01)
        });
        let voltages: Vec<f64> = terminals.iter().copied().chain(inner).collect();

        let depletes = ["co", "co_s"].iter().any(|name| case.card.get(name).is_some_and(|value| value > 0.0));
        let integrates = depletes && case.card.get("ovmod").unwrap_or(1.0) == 1.0;
        let [expected, actual] =
            [self.plugin, self.twin].map(|module| quantities(module, case, nodes, &voltages));
        assert!(expected.iter().map(|one| &one.name).eq(actual.iter().map(|other| &other.name)));
        for (plugin, twin) in expected.iter().zip(&actual) {
            let Tolerance { relative, floor } =
                if integrates && plugin.reactive { WITH_OVERLAP_INTEGRAL } else { EXACT };
            let allowed =
                relative * plugin.value.abs() + floor * plugin.scale.max(twin.scale).max(0.0) + UNDERFLOW;
            let error = (twin.value - plugin.value).abs();
            if error > allowed || error.is_nan() {
                return Err(format!(
                    "{} is {:e} in the plugin, but {:e} in the twin\nat {nodes:?} = {voltages:?}\n{}\n{}",
                    plugin.name, plugin.value, twin.value, case.card, case.instance
                ));
            }
        }
        Ok(())
    }
}
