//! Parameters: what a declaration holds, and the sets of values that the declarations define.

#[macro_use]
mod declare;
mod tables;

pub use tables::{Card, Instance, OverlapCard, OverlapInstance};

use std::fmt;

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
    pub group: &'static str,
    pub default: DefaultValue,
    pub integer: bool,
    pub min: f64,
    pub max: f64,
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

/// A set of parameter values. Read them as fields; write them with `set`, which keeps followers in step.
pub trait Params: Default + Clone {
    const SPECS: &'static [Spec];
    /// An array with one element per parameter.
    type Each<T>: AsRef<[T]> + AsMut<[T]>;

    fn value(&self, index: usize) -> f64;

    fn is_given(&self, index: usize) -> bool;

    fn set_index(&mut self, index: usize, value: f64);

    /// The position in `SPECS` of a name or alias, in any letter case.
    fn index_of(name: &str) -> Option<usize> {
        Self::SPECS.iter().position(|spec| spec.names().any(|known| known.eq_ignore_ascii_case(name)))
    }

    /// Returns false if there is no such parameter.
    fn set(&mut self, name: &str, value: f64) -> bool {
        Self::index_of(name).map(|index| self.set_index(index, value)).is_some()
    }

    /// The defaults with these values given.
    ///
    /// # Panics
    /// On an unknown name: this is for names in the source, not for users' text.
    fn with(values: &[(&str, f64)]) -> Self {
        let mut params = Self::default();
        for &(name, value) in values {
            assert!(params.set(name, value), "no parameter is named {name}");
        }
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
