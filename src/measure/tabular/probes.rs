//! The names that simulators and C-V meters give to what they record.

use crate::measure::Dimension;
use crate::measure::names::canonical;

/// The canonical name of a probe like `Ix(M1:D)`, `Id(M1)`, `/M0/D`, `@m1[id]`, `vd#branch` or `V(vgs)`.
pub fn meaning(name: &str) -> Option<&'static str> {
    let name = name.to_lowercase().replace(['"', '\''], "");
    of_lower_case(name.trim_start_matches(['-', '#', ' ']))
}

fn of_lower_case(name: &str) -> Option<&'static str> {
    if let Some(source) = name.strip_suffix("#branch") {
        return source_current(source);
    }
    if let Some(meter) = name.strip_suffix("_gb").or(name.strip_suffix("_ab")) {
        return (meter == "cp").then_some("c");
    }
    if let Some(parameter) = name.strip_prefix('@').and_then(|name| name.strip_suffix(']')) {
        return known(parameter.rsplit_once('[')?.1, Dimension::Current);
    }
    let Some((function, inside)) = name.strip_suffix(')').and_then(|call| call.split_once('(')) else {
        return pin_current(name);
    };
    let is_transistor = inside.starts_with(['m', 'x']) && inside.contains(|c: char| c.is_ascii_digit())
        || inside.starts_with("mn")
        || inside.starts_with("mp");
    match function.trim() {
        "abs" | "mag" => {
            known(inside, Dimension::Current).or_else(|| of_lower_case(inside.get(..inside.len().min(100))?))
        }
        "i" if inside.starts_with('@') => of_lower_case(inside),
        "i" | "ix" | "is" | "idc" if inside.contains([':', '/']) => pin_current(inside),
        "i" => source_current(inside),
        "v" => known(inside, Dimension::Voltage),
        "id" | "ig" | "ib" | "is" if is_transistor => known(function, Dimension::Current),
        _ => None,
    }
}

fn known(name: &str, quantity: Dimension) -> Option<&'static str> {
    canonical(name).filter(|found| found.1 == quantity).map(|found| found.0)
}

/// Through a source like `vdrain`, or an ammeter like `vid`.
fn source_current(source: &str) -> Option<&'static str> {
    let terminal = source.strip_prefix('v')?;
    let current = known(&format!("i{terminal}"), Dimension::Current).or(known(terminal, Dimension::Current));
    current.filter(|&current| current != "compliance")
}

/// `/m0/d`, `m1:drain` or `m0:ids`. A path needs an instance, as `/d` is a node.
fn pin_current(path: &str) -> Option<&'static str> {
    let (instance, pin) = path.rsplit_once([':', '/'])?;
    let is_instance = instance.contains(|c: char| c.is_ascii_digit()) && !instance.contains(' ');
    let current = known(&format!("i{pin}"), Dimension::Current).or(known(pin, Dimension::Current));
    current.filter(|current| is_instance && ["id", "ig", "is", "ib"].contains(current))
}

/// Whether this is the name of a swept voltage that does not say of which terminal.
pub fn is_anonymous_sweep(name: &str) -> bool {
    let name = name.to_lowercase();
    let name = name.trim_start_matches(['#', ' ']);
    let is_source = name.strip_prefix('v').is_some_and(|number| number.parse::<u8>().is_ok());
    is_source || ["x", "v-sweep", "v(v-sweep)", "vbias", "dcv_gb", "dcv_ab"].contains(&name)
}
