//! A set of parameter values, and what can be wrong with one.

use super::spec::{DefaultValue, Spec};
use std::fmt;

/// A parameter, or a value that follows from it, that the model cannot work with.
#[derive(Clone, Debug, PartialEq)]
pub struct ParamError {
    pub name: &'static str,
    pub problem: String,
}

impl ParamError {
    pub fn out_of_range(name: &'static str, value: f64, min: f64, max: f64) -> Self {
        let [value, min, max] = [value, min, max].map(compact);
        Self { name, problem: format!("= {value} is outside its range [{min}, {max}]") }
    }
}

/// The shorter of a number's plain and exponent forms, without the last digits that a parser's rounding adds.
pub fn compact(value: f64) -> String {
    let value: f64 = format!("{value:.12e}").parse().unwrap_or(value);
    let (plain, exponent) = (value.to_string(), format!("{value:e}"));
    if plain.len() <= exponent.len() + 1 { plain } else { exponent }
}

impl fmt::Display for ParamError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "parameter {} {}", self.name, self.problem)
    }
}

impl std::error::Error for ParamError {}

/// Read the values as fields; write them with `set`, which keeps followers in step.
pub trait Params: Default + Clone {
    /// The declared parameters, then their size and temperature terms, then the size map.
    const SPECS: &'static [Spec];
    /// Names a declared parameter, and converts to its position in `SPECS`.
    type Id: Copy + Into<usize>;
    /// An array with one element per parameter.
    type Each<T>: AsRef<[T]> + AsMut<[T]>;

    fn value(&self, index: usize) -> f64;

    fn is_given(&self, index: usize) -> bool;

    fn set_index(&mut self, index: usize, value: f64);

    fn spec(id: Self::Id) -> &'static Spec {
        &Self::SPECS[id.into()]
    }

    /// The position in `SPECS` of a name or alias from a user's text, in any letter case.
    fn index_of(name: &str) -> Option<usize> {
        Self::SPECS.iter().position(|spec| spec.names().any(|known| known.eq_ignore_ascii_case(name)))
    }

    /// The positions in `SPECS`, group by group.
    fn groups() -> Vec<Vec<usize>> {
        let mut order: Vec<usize> = (0..Self::SPECS.len()).collect();
        order.sort_by_key(|&index| Self::SPECS[index].group);
        order.chunk_by(|&a, &b| Self::SPECS[a].group == Self::SPECS[b].group).map(<[_]>::to_vec).collect()
    }

    fn set(&mut self, id: Self::Id, value: f64) {
        self.set_index(id.into(), value);
    }

    /// The defaults with these values given.
    fn with(values: &[(Self::Id, f64)]) -> Self {
        let mut params = Self::default();
        values.iter().for_each(|&(id, value)| params.set(id, value));
        params
    }

    /// Every value that is outside its range.
    fn range_errors(&self) -> impl Iterator<Item = ParamError> {
        let in_force = |index: usize, spec: &Spec| {
            self.is_given(index) || matches!(spec.default, DefaultValue::Value(_))
        };
        (Self::SPECS.iter().enumerate())
            .filter(move |&(index, spec)| in_force(index, spec) && !spec.accepts(self.value(index)))
            .map(|(index, spec)| ParamError::out_of_range(spec.name(), self.value(index), spec.min, spec.max))
    }

    fn check(&self) -> Result<(), ParamError> {
        self.range_errors().next().map_or(Ok(()), Err)
    }
}
