//! Parameter values by name, read from and written as netlist text.

use std::collections::BTreeMap;
use std::fmt;

/// The values of a model card or of an instance line.
#[derive(Clone, Default, PartialEq)]
pub struct Values(pub BTreeMap<String, f64>);

impl Values {
    /// These values with those of `text` (`"vto=0.4 tox=3n pmos"`) on top. A bare word has the value 0.
    #[track_caller]
    pub fn and(&self, text: &str) -> Self {
        let mut values = self.clone();
        for word in text.split_whitespace() {
            let (name, value) = word.split_once('=').unwrap_or((word, "0"));
            values.0.insert(name.to_lowercase(), number(value));
        }
        values
    }

    pub fn with(&self, name: &str, value: f64) -> Self {
        let mut values = self.clone();
        values.0.insert(name.into(), value);
        values
    }

    /// These values without the names in `names` (`"rg rs"`).
    pub fn without(&self, names: &str) -> Self {
        let mut values = self.clone();
        for name in names.split_whitespace() {
            values.0.remove(name);
        }
        values
    }

    pub fn get(&self, name: &str) -> Option<f64> {
        self.0.get(name).copied()
    }

    /// −1 for a PMOS card, else 1.
    pub fn polarity(&self) -> f64 {
        self.get("type").unwrap_or(if self.0.contains_key("pmos") { -1.0 } else { 1.0 })
    }
}

/// `values("w=10u l=1u")`
#[track_caller]
pub fn values(text: &str) -> Values {
    Values::default().and(text)
}

#[track_caller]
fn number(text: &str) -> f64 {
    let suffixes = [("meg", 6), ("f", -15), ("p", -12), ("n", -9), ("u", -6), ("m", -3), ("k", 3), ("g", 9)];
    let scaled =
        |(suffix, power): (&str, i32)| format!("{}e{power}", text.strip_suffix(suffix)?).parse().ok();
    let value = text.parse().ok().or_else(|| suffixes.into_iter().find_map(scaled));
    value.unwrap_or_else(|| panic!("{text} is not a number"))
}

impl std::ops::Index<&str> for Values {
    type Output = f64;

    #[track_caller]
    fn index(&self, name: &str) -> &f64 {
        self.0.get(name).unwrap_or_else(|| panic!("{name} is not among {self}"))
    }
}

/// Netlist text with every digit.
impl fmt::Display for Values {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let word = |(name, value): (&String, &f64)| match name.as_str() {
            "nmos" | "pmos" => name.clone(),
            _ if value.fract() == 0.0 && value.abs() < 1e9 => format!("{name}={value}"),
            _ => format!("{name}={value:e}"),
        };
        f.write_str(&self.0.iter().map(word).collect::<Vec<_>>().join(" "))
    }
}

impl fmt::Debug for Values {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
