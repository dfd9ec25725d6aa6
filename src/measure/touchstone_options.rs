//! The option line of Touchstone files, which MDIF has too.

use super::network_rows::{CARTESIAN, DECIBELS, POLAR};
use crate::io::text::excerpt;
use crate::rf::Complex;

/// The line that starts with `#`.
#[derive(Clone, Copy)]
pub struct Options {
    pub frequency_power: i32,
    pub parameter: char,
    /// What the two numbers of a pair are.
    pub parts: [&'static str; 2],
    pub reference: [Complex; 2],
}

impl Options {
    pub const DEFAULT: Self =
        Self { frequency_power: 9, parameter: 's', parts: POLAR, reference: [Complex::new(50.0, 0.0); 2] };

    pub fn parse(lower_case: &str) -> Result<Self, String> {
        let mut options = Self::DEFAULT;
        let mut words = lower_case.split_whitespace().peekable();
        while let Some(word) = words.next() {
            match word {
                "hz" => options.frequency_power = 0,
                "khz" => options.frequency_power = 3,
                "mhz" => options.frequency_power = 6,
                "ghz" => options.frequency_power = 9,
                "thz" => options.frequency_power = 12,
                "s" | "y" | "z" | "h" | "g" => options.parameter = char::from(word.as_bytes()[0]),
                "ma" => options.parts = POLAR,
                "db" => options.parts = DECIBELS,
                "ri" => options.parts = CARTESIAN,
                "r" => {
                    options.reference = [impedance(words.next().unwrap_or_default())?; 2];
                    if let Some(second) = words.next_if(|word| impedance(word).is_ok()) {
                        options.reference[1] = impedance(second)?;
                    }
                }
                _ => {
                    return Err(format!(
                        "'{}' is no option; expected a line like '# GHz S MA R 50'",
                        excerpt(word)
                    ));
                }
            }
        }
        Ok(options)
    }
}

/// `50`, or `(10+10j)` as scikit-rf writes a complex one.
pub fn impedance(word: &str) -> Result<Complex, String> {
    let value = word.trim_matches(['(', ')']).replace(',', ".").parse().ok();
    let value = value.filter(|z: &Complex| z.re > 0.0 && z.is_finite());
    value.ok_or_else(|| format!("the reference impedance '{}' is not a positive number", excerpt(word)))
}
