//! Numbers as circuit designers write them: SPICE suffixes, lists, ranges and engineering prefixes.

use std::ops::Deref;

/// The most values that one list or range may expand to.
pub const MAX_LIST_LENGTH: usize = 100_000;

/// Scale suffixes and their powers of ten; `meg` must be tried before `m`.
const SUFFIXES: [(&str, i32); 12] = [
    ("meg", 6),
    ("t", 12),
    ("g", 9),
    ("k", 3),
    ("m", -3),
    ("u", -6),
    ("\u{b5}", -6),
    ("\u{3bc}", -6),
    ("n", -9),
    ("p", -12),
    ("f", -15),
    ("a", -18),
];

/// Units that may follow a number or its suffix, in lower case.
const UNITS: [&str; 12] = ["", "v", "a", "f", "h", "hz", "m", "s", "ohm", "ohms", "\u{3c9}", "w"];

const METRES_PER_MIL: f64 = 25.4e-6;

/// Text that is not the number, list or range that was asked for.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[error("'{}' {problem}", crate::io::text::excerpt(text))]
pub struct NumberError {
    text: String,
    problem: String,
}

fn refuse<T>(text: &str, problem: impl Into<String>) -> Result<T, NumberError> {
    Err(NumberError { text: text.to_owned(), problem: problem.into() })
}

/// A decimal literal and the text after it.
pub struct Literal<'a> {
    mantissa: &'a str,
    exponent: i32,
    pub rest: &'a str,
}

impl<'a> Literal<'a> {
    /// Splits the longest decimal literal off the front of `text`.
    pub fn split(text: &'a str) -> Option<Self> {
        let bytes = text.as_bytes();
        let after_sign = |at: usize| at + usize::from(matches!(bytes.get(at), Some(b'+' | b'-')));
        let after_digits = |at: usize| at + bytes[at..].iter().take_while(|b| b.is_ascii_digit()).count();
        let mut end = after_digits(after_sign(0));
        if bytes.get(end) == Some(&b'.') {
            end = after_digits(end + 1);
        }
        let mantissa = &text[..end];
        if !mantissa.bytes().any(|b| b.is_ascii_digit()) {
            return None;
        }
        let mut exponent = 0;
        if matches!(bytes.get(end), Some(b'e' | b'E')) {
            let digits = after_sign(end + 1);
            if after_digits(digits) > digits {
                exponent = text[end + 1..after_digits(digits)].parse().ok()?;
                end = after_digits(digits);
            }
        }
        Some(Self { mantissa, exponent, rest: &text[end..] })
    }

    /// The literal times 10^`power`, rounded once, so that `0.18u` and `180n` are the same number.
    pub fn scaled(&self, power: i32) -> Option<f64> {
        let value: f64 = format!("{}e{}", self.mantissa, self.exponent.saturating_add(power)).parse().ok()?;
        value.is_finite().then_some(value)
    }
}

/// Splits lower-case text into its leading scale suffix, as a power of ten, and the rest.
fn split_suffix(text: &str) -> (i32, &str) {
    SUFFIXES.iter().find_map(|&(name, power)| Some((power, text.strip_prefix(name)?))).unwrap_or((0, text))
}

/// Reads a finite number with an optional SPICE suffix and unit: `0.18u`, `10GHz`, `1.2 V`.
///
/// As in SPICE, `m` and `M` are milli and `meg` is mega. Unlike SPICE, `MHz` is megahertz, a bare `A`
/// is amperes, and letters that are no unit are refused.
pub fn parse(text: &str) -> Result<f64, NumberError> {
    let plain = text.trim().replace('\u{2212}', "-");
    let Some(literal) = Literal::split(&plain) else { return refuse(text, "is not a number") };
    let rest = literal.rest.trim_start();
    let lower = rest.to_lowercase();
    let value = match lower.as_str() {
        "mhz" => literal.scaled(6),
        "mil" => literal.scaled(0).map(|mils| mils * METRES_PER_MIL),
        _ if rest == "A" => literal.scaled(0),
        _ => match split_suffix(&lower) {
            (power, unit) if UNITS.contains(&unit) => literal.scaled(power),
            _ => return refuse(text, "is not a number (suffixes are t g meg k m u n p f a)"),
        },
    };
    value.map_or_else(|| refuse(text, "is too large"), Ok)
}

/// Reads a number as a simulator reads it in a deck or a card: any letters may follow the suffix.
pub fn parse_spice(text: &str) -> Result<f64, NumberError> {
    let Some(literal) = Literal::split(text.trim()).filter(|l| l.rest.chars().all(char::is_alphabetic))
    else {
        return refuse(text, "is not a number");
    };
    let lower = literal.rest.to_lowercase();
    let value = if lower.starts_with("mil") {
        literal.scaled(0).map(|mils| mils * METRES_PER_MIL)
    } else {
        literal.scaled(split_suffix(&lower).0)
    };
    value.map_or_else(|| refuse(text, "is too large"), Ok)
}

/// Reads a number that must be greater than zero.
pub fn parse_positive(text: &str) -> Result<f64, NumberError> {
    let value = parse(text)?;
    if value > 0.0 { Ok(value) } else { refuse(text, "must be greater than zero") }
}

/// The values of one command-line list; never empty.
#[derive(Debug, Clone, PartialEq)]
pub struct List(pub Vec<f64>);

impl Deref for List {
    type Target = [f64];

    fn deref(&self) -> &[f64] {
        &self.0
    }
}

/// Reads comma-separated numbers and `start:stop:step` ranges: `0.05,0.4:1.4:0.1`.
pub fn parse_list(text: &str) -> Result<List, NumberError> {
    let mut values = Vec::new();
    for item in text.split(',') {
        match item.split(':').collect::<Vec<_>>()[..] {
            [single] => values.push(parse(single)?),
            [start, stop, step] => values.extend(range(item, parse(start)?, parse(stop)?, parse(step)?)?),
            _ => return refuse(item, "is not a range: write start:stop:step"),
        }
        if values.len() > MAX_LIST_LENGTH {
            return refuse(text, format!("has more than {MAX_LIST_LENGTH} values"));
        }
    }
    Ok(List(values))
}

/// Reads a list whose values must all be greater than zero.
pub fn parse_positive_list(text: &str) -> Result<List, NumberError> {
    let list = parse_list(text)?;
    if list.iter().all(|&value| value > 0.0) { Ok(list) } else { refuse(text, "must be greater than zero") }
}

/// Steps from `start` towards `stop`, whatever the sign of `step`, and includes `stop` if it is hit.
fn range(text: &str, start: f64, stop: f64, step: f64) -> Result<Vec<f64>, NumberError> {
    if step == 0.0 {
        return refuse(text, "has a step of zero");
    }
    let step = step.copysign(stop - start);
    let steps = ((stop - start) / step + 1e-9).floor();
    if steps >= MAX_LIST_LENGTH as f64 {
        return refuse(text, format!("has more than {MAX_LIST_LENGTH} values"));
    }
    // Rounding removes the binary residue, so that 0.4 + 3 * 0.1 prints as 0.7 and zero is hit exactly.
    let decimals = (13.0 - start.abs().max(stop.abs()).log10()).clamp(0.0, 320.0) as usize;
    let tidy = |value: f64| format!("{value:.decimals$}").parse().unwrap_or(value) + 0.0;
    Ok((0..=steps as usize).map(|index| tidy(start + index as f64 * step)).collect())
}

/// The value rounded to `digits` significant figures, as a mantissa without trailing zeros and the index
/// of its prefix, counted from atto. `None` outside the range of the prefixes.
fn mantissa_and_prefix(value: f64, digits: usize) -> Option<(String, usize)> {
    let scientific = format!("{value:.*e}", digits.max(1) - 1);
    let (mantissa, exponent) = scientific.split_once('e')?;
    let exponent: i32 = exponent.parse().ok()?;
    let prefix = usize::try_from(exponent.div_euclid(3) + 6).ok().filter(|&index| index <= 10)?;
    let shifted: f64 = format!("{mantissa}e{}", exponent.rem_euclid(3)).parse().ok()?;
    Some(((shifted + 0.0).to_string(), prefix))
}

/// Formats a value for people, to four figures: `engineering(2.416e-14, "F")` is `24.16 fF`.
pub fn engineering(value: f64, unit: &str) -> String {
    engineering_digits(value, unit, 4)
}

/// [`engineering`] with a chosen number of significant figures.
pub fn engineering_digits(value: f64, unit: &str, digits: usize) -> String {
    const PREFIXES: [&str; 11] = ["a", "f", "p", "n", "\u{b5}", "m", "", "k", "M", "G", "T"];
    let text = match mantissa_and_prefix(value, digits) {
        Some((mantissa, prefix)) => format!("{mantissa} {}{unit}", PREFIXES[prefix]),
        None => format!("{value:.*e} {unit}", digits.max(1) - 1),
    };
    text.trim_end().to_owned()
}

/// Formats a value for a card or a file name, to six figures: `24.16f`, `1.5meg`, `0.45`.
pub fn spice(value: f64) -> String {
    // Not every simulator knows the suffix for atto.
    const PREFIXES: [&str; 11] = ["e-18", "f", "p", "n", "u", "m", "", "k", "meg", "g", "t"];
    let scientific = format!("{value:.5e}");
    match mantissa_and_prefix(value, 6) {
        Some(_) if (0.01..1.0).contains(&value.abs()) => scientific.parse().unwrap_or(value).to_string(),
        Some((mantissa, prefix)) => format!("{mantissa}{}", PREFIXES[prefix]),
        None => scientific,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn suffixes_and_units_scale_exactly() {
        for (text, value) in [
            ("0.18u", 1.8e-7),
            ("180.0n", 1.8e-7),
            ("0.18 µm", 1.8e-7),
            ("1MEG", 1e6),
            ("1M", 1e-3),
            ("100MHz", 1e8),
            ("10GHz", 1e10),
            ("25fF", 25e-15),
            ("2A", 2.0),
            ("2a", 2e-18),
            ("−1.2V", -1.2),
            ("1e+008", 1e8),
            (".5e-1k", 50.0),
            ("+3.", 3.0),
        ] {
            assert_eq!(parse(text), Ok(value), "{text}");
        }
    }

    #[test]
    fn typing_errors_are_refused() {
        for text in ["", "u", ".", "-", "1x", "1..2", "1e", "1u8", "nan", "inf", "1e999", "1 2", "1,5"] {
            assert!(parse(text).is_err(), "{text}");
        }
        assert_eq!(parse_positive("0").unwrap_err().to_string(), "'0' must be greater than zero");
    }

    #[test]
    fn cards_follow_the_simulator() {
        assert_eq!(parse_spice("100MHz"), Ok(0.1));
        assert_eq!(parse_spice("3volts"), Ok(3.0));
        assert_eq!(parse_spice("1mil"), Ok(25.4e-6));
        assert!(parse_spice("1k5").is_err());
    }

    #[test]
    fn ranges_hit_their_decimal_values() {
        assert_eq!(*parse_list("0.05,0.4:0.7:0.1").unwrap(), [0.05, 0.4, 0.5, 0.6, 0.7]);
        assert_eq!(*parse_list("0.3:-0.1:0.1").unwrap(), [0.3, 0.2, 0.1, 0.0, -0.1]);
        assert_eq!(*parse_list("130n:400n:100n").unwrap(), [130e-9, 230e-9, 330e-9]);
        assert_eq!(*parse_list("0:0:1").unwrap(), [0.0]);
        for text in ["", "1,", "0:1", "0:1:0", "0:1:1f", "-1e308:1e308:1"] {
            assert!(parse_list(text).is_err(), "{text}");
        }
        assert!(parse_positive_list("1u,0").is_err());
    }

    #[test]
    fn prefixes_follow_the_rounded_value() {
        assert_eq!(engineering(2.416e-14, "F"), "24.16 fF");
        assert_eq!(engineering(999.96e6, "Hz"), "1 GHz");
        assert_eq!(engineering(-0.0, "V"), "0 V");
        assert_eq!(engineering(1e-30, "A"), "1.000e-30 A");
        assert_eq!(engineering(f64::NAN, ""), "NaN");
        assert_eq!(
            [1.5e6, -0.6, 24.16e-15, 3e-17, 0.0].map(spice),
            ["1.5meg", "-0.6", "24.16f", "30e-18", "0"]
        );
    }
}
