//! An axis: its range, its ticks and their labels.

use super::text::takes_prefix;
use crate::io::number::engineering;

/// One axis of a plot. Values are given in `unit`; the prefix is chosen from the data.
#[derive(Clone, Debug)]
pub struct Axis {
    name: String,
    unit: String,
    log: bool,
    limits: (f64, f64),
    included: Vec<f64>,
}

/// An axis fitted to its data.
pub(super) struct Scale {
    log: bool,
    /// The ends, as decades on a log axis.
    ends: (f64, f64),
    pub title: String,
    pub ticks: Vec<(f64, String)>,
    pub minor_ticks: Vec<f64>,
}

impl Axis {
    pub fn linear(name: impl Into<String>, unit: &str) -> Self {
        let limits = (f64::NEG_INFINITY, f64::INFINITY);
        Self { name: name.into(), unit: unit.into(), log: false, limits, included: Vec::new() }
    }

    /// Values that are not positive leave a gap.
    pub fn log(name: impl Into<String>, unit: &str) -> Self {
        Self { log: true, ..Self::linear(name, unit) }
    }

    /// Keeps the axis from following the data beyond `low` and `high`; curves are cut at the frame.
    pub fn within(self, low: f64, high: f64) -> Self {
        Self { limits: (low, high), ..self }
    }

    /// Extends the axis to `value`, usually zero.
    pub fn including(mut self, value: f64) -> Self {
        self.included.push(value);
        self
    }

    pub(super) fn can_show(&self, value: f64) -> bool {
        value.abs() < 1e150 && (!self.log || value > 1e-150)
    }

    pub(super) fn is_within_limits(&self, value: f64) -> bool {
        (self.limits.0..=self.limits.1).contains(&value)
    }

    /// Fits the axis to `values`, leaving `margin` (a share of the span) free beyond them.
    pub(super) fn fit(&self, values: impl Iterator<Item = f64>, margin: f64) -> Scale {
        let (low, high) = values
            .chain(self.included.iter().copied())
            .filter(|&value| self.can_show(value))
            .map(|value| value.max(self.limits.0).min(self.limits.1))
            .fold((f64::INFINITY, f64::NEG_INFINITY), |(low, high), v| (low.min(v), high.max(v)));
        let (low, high) = if low <= high { (low, high) } else { (1.0, 1.0) };
        if self.log { self.fit_log(low, high, margin) } else { self.fit_linear(low, high, margin) }
    }

    fn fit_linear(&self, low: f64, high: f64, margin: f64) -> Scale {
        let size = if low.abs().max(high.abs()) > 1e-150 { low.abs().max(high.abs()) } else { 1.0 };
        // A constant must look constant, not like its rounding noise magnified.
        let flat = high - low < 1e-6 * size;
        let pad = if flat { 0.1 * size } else { margin * (high - low) };
        let ends = (if low == 0.0 && !flat { 0.0 } else { low - pad }, high + pad);

        // Biases are read in volts, also where a sweep ends below 1 V.
        let exponent = if self.unit == "V" && (0.2..1.0).contains(&size) {
            0
        } else if takes_prefix(&self.unit) {
            3 * ((size.log10() + 1e-9).floor() as i32).div_euclid(3)
        } else if (1e-3..1e5).contains(&size) {
            0
        } else {
            size.log10().floor() as i32
        };
        let unit = match prefix(exponent) {
            _ if exponent == 0 => self.unit.clone(),
            Some(prefix) if takes_prefix(&self.unit) => format!("{prefix}{}", self.unit),
            _ => format!("×{} {}", power_of_ten(exponent), self.unit).trim_end().into(),
        };
        let ticks = round_ticks(ends, 10f64.powi(exponent));
        Scale { log: false, ends, title: self.title(&unit), ticks, minor_ticks: Vec::new() }
    }

    fn fit_log(&self, low: f64, high: f64, margin: f64) -> Scale {
        let span = high.log10() - low.log10();
        let pad = if span < 1e-6 { 0.5 } else { margin * span };
        let ends = (low.log10() - pad, high.log10() + pad);
        let span = ends.1 - ends.0;
        if span < 0.8 {
            let linear = self.fit_linear(10f64.powf(ends.0), 10f64.powf(ends.1), 0.0);
            return Scale { log: true, ends, ..linear };
        }
        let stride = (span / 8.0).ceil() as i32;
        let labelled: &[i32] = if span < 3.0 { &[1, 2, 5] } else { &[1] };
        let (mut ticks, mut minor_ticks) = (Vec::new(), Vec::new());
        for decade in ends.0.floor() as i32..=ends.1.ceil() as i32 {
            for digit in 1..=if span < 6.5 { 9 } else { 1 } {
                let value = f64::from(digit) * 10f64.powi(decade);
                if !(ends.0 - 1e-9..=ends.1 + 1e-9).contains(&value.log10()) {
                    continue;
                }
                if labelled.contains(&digit) && decade % stride == 0 {
                    ticks.push((value, self.log_label(digit, decade, ends)));
                } else {
                    minor_ticks.push(value);
                }
            }
        }
        Scale { log: true, ends, title: self.title(&self.unit), ticks, minor_ticks }
    }

    fn log_label(&self, digit: i32, decade: i32, ends: (f64, f64)) -> String {
        let exponent = 3 * decade.div_euclid(3);
        match prefix(exponent) {
            Some(prefix) if takes_prefix(&self.unit) => {
                format!("{}{prefix}", digit * 10i32.pow((decade - exponent) as u32))
            }
            _ if ends.0 > -4.0 && ends.1 < 5.0 => {
                format!("{:.*}", (-decade).max(0) as usize, f64::from(digit) * 10f64.powi(decade))
            }
            _ if digit == 1 => power_of_ten(decade),
            _ => format!("{digit}×{}", power_of_ten(decade)),
        }
    }

    fn title(&self, unit: &str) -> String {
        if unit.is_empty() { self.name.clone() } else { format!("{} ({unit})", self.name) }
    }
}

impl Scale {
    /// Where `value` lies, from 0 at the low end to 1 at the high end.
    pub fn position(&self, value: f64) -> f64 {
        (if self.log { value.log10() } else { value } - self.ends.0) / (self.ends.1 - self.ends.0)
    }
}

/// Ticks at multiples of 1, 2 or 5 times a power of ten, labelled in multiples of `unit`.
fn round_ticks((low, high): (f64, f64), unit: f64) -> Vec<(f64, String)> {
    let (low, high) = (low / unit, high / unit);
    let least = (high - low) / 8.5;
    let power = 10f64.powf(least.log10().floor());
    let step = [1.0, 2.0, 5.0].into_iter().map(|m| m * power).find(|&s| s >= least).unwrap_or(10.0 * power);
    let decimals = (-step.log10() - 1e-9).ceil().max(0.0) as usize;
    ((low / step - 1e-6).ceil() as i64..=(high / step + 1e-6).floor() as i64)
        .map(|index| index as f64 * step)
        .map(|value| (value * unit, format!("{value:.decimals$}").replace('-', "−")))
        .collect()
}

fn power_of_ten(exponent: i32) -> String {
    const DIGITS: [char; 10] = ['⁰', '¹', '²', '³', '⁴', '⁵', '⁶', '⁷', '⁸', '⁹'];
    let raised = |c: char| c.to_digit(10).map_or('⁻', |digit| DIGITS[digit as usize]);
    format!("10{}", exponent.to_string().chars().map(raised).collect::<String>())
}

/// The engineering prefix for 10^`exponent`, if there is one.
fn prefix(exponent: i32) -> Option<String> {
    let text = engineering(10f64.powi(exponent), "");
    text.strip_prefix('1')
        .map(str::trim)
        .filter(|rest| rest.chars().all(char::is_alphabetic))
        .map(String::from)
}
