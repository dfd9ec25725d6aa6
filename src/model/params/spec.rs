//! What the declaration of one parameter holds.

use super::prior::Prior;
use super::terms::{ScalingLaw, SizeTerm, Term};

/// In the order of a written card.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Group {
    Instance,
    Polarity,
    Core,
    Threshold,
    Mobility,
    Saturation,
    Charges,
    Leakage,
    SizeLaws,
    SizeTerms,
    TemperatureTerms,
    SizeMap,
    Overlap,
    SourceOverlap,
    Resistances,
    Radio,
    Junctions,
    Noise,
    Limits,
    Reporting,
}

impl Group {
    /// Whether a device sees the group's parameters only through its `Local` values.
    pub fn acts_through_local(self) -> bool {
        self <= Self::SizeMap
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum DefaultValue {
    Value(f64),
    /// Follows the named parameter.
    SameAs(&'static str),
    /// Worked out where it is used, as the text says.
    Derived(&'static str),
}

/// One parameter. Its texts end in a NUL, so that the plugin can hand them to C; read them with [`text`].
#[derive(Clone, Copy, Debug)]
pub struct Spec {
    /// The name, then the aliases.
    pub c_names: &'static [&'static str],
    pub c_unit: &'static str,
    pub c_description: &'static str,
    pub group: Group,
    pub default: DefaultValue,
    pub integer: bool,
    pub min: f64,
    pub max: f64,
    /// Of a parameter that has terms, and of each of those.
    pub law: Option<ScalingLaw>,
    pub term: Option<Term>,
    pub prior: Option<Prior>,
}

/// A declared text without its NUL, and without the `r#` of a name that is a Rust keyword.
pub const fn text(declared: &'static str) -> &'static str {
    let declared = without_raw_prefix(declared);
    declared.split_at(declared.len() - 1).0
}

pub const fn without_raw_prefix(name: &'static str) -> &'static str {
    if let [b'r', b'#', ..] = name.as_bytes() { name.split_at(2).1 } else { name }
}

impl Spec {
    /// A term of the parameter at position `of`. The units are that parameter's, plain and per kelvin, and the
    /// descriptions are for an additive and for a relative law.
    pub const fn of_term(
        c_names: &'static [&'static str],
        (of, law): (usize, ScalingLaw),
        [unit, per_kelvin]: [&'static str; 2],
        (size, follows_temperature, [additive, relative]): (Option<SizeTerm>, bool, [&'static str; 2]),
        prior: Option<Prior>,
    ) -> Self {
        let (min, max) = law.term_range(follows_temperature);
        Self {
            c_names,
            c_unit: match (law.is_additive(), follows_temperature) {
                (false, _) => "\0",
                (true, false) => unit,
                (true, true) if text(unit).is_empty() => "1/K\0",
                (true, true) => per_kelvin,
            },
            c_description: if law.is_additive() { additive } else { relative },
            group: if follows_temperature { Group::TemperatureTerms } else { Group::SizeTerms },
            default: DefaultValue::Value(0.0),
            integer: false,
            min,
            max,
            law: Some(law),
            term: Some(Term { of, size, follows_temperature }),
            prior,
        }
    }

    pub fn name(&self) -> &'static str {
        text(self.c_names[0])
    }

    /// The name, then the aliases.
    pub fn names(&self) -> impl Iterator<Item = &'static str> {
        self.c_names.iter().map(|name| text(name))
    }

    pub fn unit(&self) -> &'static str {
        text(self.c_unit)
    }

    pub fn description(&self) -> &'static str {
        text(self.c_description)
    }

    pub fn accepts(&self, value: f64) -> bool {
        (self.min..=self.max).contains(&value) && (!self.integer || value.fract() == 0.0)
    }
}
