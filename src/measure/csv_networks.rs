//! Two-port parameters in the columns of a CSV file.

use super::port_names::{ENTRIES, SETS};
use super::{Dimension, MeasuredColumn};
use crate::rf::{Complex, ParameterSet};

/// The spelling and the parameter set of the two-port `name`.
pub fn set_named(name: &str) -> Option<(&'static str, ParameterSet)> {
    SETS.into_iter().find(|(set, _)| *set == name)
}

/// Takes the parts out of `columns`, and returns them as real and imaginary ones, named as in an MDM file.
pub fn take_two_ports(columns: &mut Vec<MeasuredColumn>) -> Result<Vec<MeasuredColumn>, String> {
    let mut cartesian = Vec::new();
    let parts: Vec<_> =
        columns.extract_if(.., |column| column.quantity == Dimension::PortParameter).collect();
    for (set, _) in SETS.iter().filter(|(set, _)| parts.iter().any(|column| column.name.starts_with(set))) {
        for entry in ENTRIES {
            let part = |part: &str| parts.iter().find(|column| column.name == format!("{set}{entry} {part}"));
            let converted =
                |name: &str, by: fn(f64) -> f64| Some(part(name)?.values.iter().map(move |&v| by(v)));
            let size = converted("mag", |size| size).or(converted("db", |db| 10f64.powf(db / 20.0)));
            let angle = converted("deg", f64::to_radians).or(converted("rad", |angle| angle));
            let values: Vec<Complex> = match (part("re").zip(part("im")), size.zip(angle)) {
                (Some((re, im)), _) => {
                    re.values.iter().zip(&im.values).map(|(&re, &im)| Complex::new(re, im)).collect()
                }
                (_, Some((size, angle))) => {
                    size.zip(angle).map(|(r, phi)| Complex::from_polar(r, phi)).collect()
                }
                _ => {
                    return Err(format!(
                        "{set}{entry} needs a real and an imaginary part, or a magnitude and a phase"
                    ));
                }
            };
            let name = |part: char| format!("{part}:{set}({},{})", &entry[..1], &entry[1..]);
            let (re, im) = values.iter().map(|value| (value.re, value.im)).unzip();
            cartesian.extend(
                [('r', re), ('i', im)].map(|(part, v)| MeasuredColumn::new(&name(part), Dimension::Other, v)),
            );
        }
    }
    Ok(cartesian)
}
