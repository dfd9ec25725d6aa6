//! Two-port parameters in the columns of a table.

use super::port_names::{ENTRIES, SETS};
use super::{Dimension, MeasuredColumn};
use crate::rf::{Complex, ParameterSet};
use std::f64::consts::PI;

/// The spelling and the parameter set of the two-port `name`.
pub fn set_named(name: &str) -> Option<(&'static str, ParameterSet)> {
    SETS.into_iter().find(|(set, _)| *set == name)
}

/// Takes the parts out of `columns`, and returns those of each whole set as real and imaginary ones, named as in an
/// MDM file.
pub fn take_two_ports(columns: &mut Vec<MeasuredColumn>) -> Result<Vec<MeasuredColumn>, String> {
    let parts: Vec<_> =
        columns.extract_if(.., |column| column.quantity == Dimension::PortParameter).collect();
    let sets = SETS.iter().filter(|(set, _)| parts.iter().any(|column| column.name.starts_with(set)));
    let (mut cartesian, mut first_fault) = (Vec::new(), None);
    for (set, _) in sets {
        match whole_set(set, &parts) {
            Ok(columns) => cartesian.extend(columns),
            Err(fault) => first_fault = first_fault.or(Some(fault)),
        }
    }
    first_fault.filter(|_| cartesian.is_empty()).map_or(Ok(cartesian), Err)
}

fn whole_set(set: &str, parts: &[MeasuredColumn]) -> Result<Vec<MeasuredColumn>, String> {
    let values_of = |part: &'static str| {
        let columns =
            parts.iter().filter(move |column| column.name.starts_with(set) && column.name.ends_with(part));
        columns.flat_map(|column| &column.values)
    };
    // Some analysers call decibels a magnitude. The reverse transmission then is negative.
    let is_in_decibels = values_of("mag").any(|&size| size < 0.0);
    if values_of("phase").all(|angle| angle.abs() <= PI + 0.01)
        && values_of("phase").any(|angle| angle.abs() > 1.0)
    {
        return Err(format!(
            "the phases look like radians: state their unit, as in '{set}21 phase (rad)' or '(deg)'"
        ));
    }
    let from_decibels: fn(f64) -> f64 = |db| 10f64.powf(db / 20.0);
    let mut cartesian = Vec::new();
    for entry in ENTRIES {
        let part = |part: &str| parts.iter().find(|column| column.name == format!("{set}{entry} {part}"));
        let converted = |name: &str, by: fn(f64) -> f64| Some(part(name)?.values.iter().map(move |&v| by(v)));
        let size = converted("lin", |size| size)
            .or(converted("mag", if is_in_decibels { from_decibels } else { |size| size }))
            .or(converted("db", from_decibels));
        let angle = converted("deg", f64::to_radians)
            .or(converted("phase", f64::to_radians))
            .or(converted("rad", |angle| angle));
        let values: Vec<Complex> = match (part("re").zip(part("im")), size.zip(angle)) {
            (Some((re, im)), _) => {
                re.values.iter().zip(&im.values).map(|(&re, &im)| Complex::new(re, im)).collect()
            }
            (_, Some((size, angle))) => size.zip(angle).map(|(r, phi)| Complex::from_polar(r, phi)).collect(),
            _ => return Err(incomplete(set, entry, parts)),
        };
        if !values.iter().all(|value| value.is_finite()) {
            return Err(format!("a value of {set}{entry} is missing or too large"));
        }
        let name = |part: char| format!("{part}:{set}({},{})", &entry[..1], &entry[1..]);
        let (re, im) = values.iter().map(|value| (value.re, value.im)).unzip();
        cartesian.extend(
            [('r', re), ('i', im)].map(|(part, v)| MeasuredColumn::new(&name(part), Dimension::Other, v)),
        );
    }
    Ok(cartesian)
}

fn incomplete(set: &str, entry: &str, parts: &[MeasuredColumn]) -> String {
    let mut absent = ENTRIES.map(|entry| format!("{set}{entry}")).to_vec();
    absent.retain(|name| !parts.iter().any(|column| column.name.starts_with(name)));
    let needs = format!("{set}{entry} needs a real and an imaginary part, or a magnitude and a phase");
    if absent.is_empty() {
        needs
    } else {
        format!("{needs}. Not measured or not saved: {}; a two-port needs all four", absent.join(" and "))
    }
}
