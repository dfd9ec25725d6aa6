//! The many spellings of a quantity's name and unit.

use super::Dimension::{self, *};
use super::port_names::part_name;
use crate::io::number::{self, Literal};
use crate::io::text::excerpt;
use std::collections::HashMap;
use std::sync::LazyLock;

/// Rounded, so that 300.15 K and 27 °C are the same temperature.
pub fn celsius_of(kelvin: f64) -> f64 {
    ((kelvin - 273.15) * 1e6).round() / 1e6
}

/// Canonical name, quantity and other spellings, in lower case and without punctuation.
#[rustfmt::skip]
const NAMES: &[(&str, Dimension, &str)] = &[
    ("vg", Voltage, "vgate gatev gatevoltage ug"),
    ("vd", Voltage, "vdrain drainv drainvoltage ud"),
    ("vs", Voltage, "vsource sourcev sourcevoltage"),
    ("vb", Voltage, "vbulk vbody vsub vsubs vsubstrate bulkv bodyv subv substratev bulkvoltage bodyvoltage \
        substratevoltage ub"),
    ("vgs", Voltage, "ugs gatesourcevoltage"),
    ("vds", Voltage, "uds drainsourcevoltage"),
    ("vbs", Voltage, "ubs"),
    ("vsg", Voltage, ""), ("vsd", Voltage, ""), ("vsb", Voltage, ""), ("vgb", Voltage, ""),
    ("vdb", Voltage, ""), ("vbd", Voltage, ""), ("vgd", Voltage, ""), ("vdg", Voltage, ""),
    ("id", Current, "ids idrain draini draincurrent drainsourcecurrent absid ivd ivds"),
    ("isd", Current, ""),
    ("ig", Current, "igs isg igate gatei gatecurrent absig ivg ivgs ivgate gateleakage gateleakagecurrent"),
    ("is", Current, "isource sourcei sourcecurrent"),
    ("ib", Current, "ibs isb ibulk ibody isub isubs isubstrate iwell bulki bodyi subi substratei bulkcurrent \
        bodycurrent subcurrent substratecurrent absib absisub ivb ivbs ivbulk ivbody ivsub"),
    ("compliance", Current, "idcompliance currentcompliance compliancecurrent currentlimit"),
    ("cgg", Capacitance, "cg cgate cgsdb cgdsb gatecapacitance"),
    ("cgc", Capacitance, "cgsd cgds"),
    ("cgd", Capacitance, ""), ("cgs", Capacitance, ""), ("cgb", Capacitance, ""),
    ("cdg", Capacitance, ""), ("cox", Capacitance, ""),
    ("cdd", Capacitance, ""), ("cds", Capacitance, ""),
    ("csg", Capacitance, ""), ("csd", Capacitance, ""), ("css", Capacitance, ""),
    ("cbd", Capacitance, "cdb cjd cj"),
    ("cbs", Capacitance, "csb cjs"),
    ("c", Capacitance, "cp cap capacitance"),
    ("sid", NoiseDensity, "sids idnoise noiseid drainnoise draincurrentnoise currentnoise psdid idpsd"),
    ("freq", Frequency, "frequency"),
    ("w", Length, "width wg wtot wtotal totalwidth gatewidth channelwidth"),
    ("wf", Length, "wu wfinger fingerwidth"),
    ("l", Length, "length lg gatelength channellength"),
    ("nf", Count, "ng fingers nfingers"),
    ("m", Count, "mult multiplier"),
    ("ad", Area, ""), ("as", Area, ""), ("pd", Length, ""), ("ps", Length, ""),
    ("temp", Temperature, "temperature t"),
    ("type", Polarity, "polarity"),
];

fn key(spelling: &str) -> String {
    spelling.chars().filter(|c| c.is_alphanumeric()).flat_map(char::to_lowercase).collect()
}

/// The canonical name of `spelling`, whatever its letter case and punctuation.
pub fn canonical(spelling: &str) -> Option<(&'static str, Dimension)> {
    // "W/L" and "Id/W" are ratios, not spellings.
    if spelling.len() > 40 || spelling.contains('/') {
        return None;
    }
    static BY_SPELLING: LazyLock<HashMap<&str, (&str, Dimension)>> = LazyLock::new(|| {
        let spellings = |&(name, quantity, others): &(&'static str, Dimension, &'static str)| {
            others.split_whitespace().chain([name]).map(move |spelling| (spelling, (name, quantity)))
        };
        NAMES.iter().flat_map(spellings).collect()
    });
    BY_SPELLING.get(key(spelling).as_str()).copied()
}

/// 1 for a word like `nmos`, −1 for one like `pfet`.
pub fn polarity_word(word: &str) -> Option<f64> {
    let word = word.to_lowercase();
    let is_kind = |rest: &str| ["mos", "fet", "mosfet", "ch", "channel"].contains(&rest);
    let word = word.trim_end_matches(|c: char| c.is_ascii_digit());
    [('n', 1.0), ('p', -1.0)]
        .into_iter()
        .find(|(c, _)| word.strip_prefix(*c).is_some_and(is_kind))
        .map(|p| p.1)
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Unit {
    /// This power of ten times the SI unit, or degrees Celsius.
    Decade(i32),
    Kelvin,
    /// The root of a density, as in pA/√Hz, with its power of ten.
    Root(i32),
}

impl Unit {
    /// Reads a unit of `quantity`, with or without brackets. Letter case is not trusted: `MA` is milliamperes.
    pub fn parse(text: &str, quantity: Dimension) -> Option<Self> {
        let lower = text.to_lowercase().replace(['\u{b5}', '\u{3bc}'], "u").replace("micro", "u");
        let unit: String = lower.chars().filter(|c| !"()[]{}^\u{b0}\u{ba} ".contains(*c)).collect();
        let unit = if quantity == NoiseDensity {
            unit.replace("per", "").replace(['/', '_', '*'], "")
        } else {
            unit
        };
        let bases: &[&str] = match quantity {
            _ if ["", "-", "1"].contains(&unit.as_str()) => return Some(Self::Decade(0)),
            Temperature if ["k", "kelvin"].contains(&unit.as_str()) => return Some(Self::Kelvin),
            Length if unit == "un" || unit == "uns" => return Some(Self::Decade(-6)),
            Temperature => &["c", "degc", "celsius", "\u{2103}"],
            Voltage => &["v", "volt", "volts"],
            Current => &["a", "amp", "amps", "ampere", "amperes"],
            Capacitance => &["f", "farad", "farads"],
            Frequency => &["hz"],
            Length => &["m"],
            Area => &["m2", "m\u{b2}"],
            NoiseDensity => &["a2hz", "a\u{b2}hz", "aahz", "asqrthz", "arthz", "a\u{221a}hz", "ahz0.5"],
            PortParameter | Count | Polarity | Other => &[],
        };
        let power = match bases.iter().find_map(|base| unit.strip_suffix(base).filter(|p| p.len() <= 1))? {
            "" => 0,
            _ if quantity == Temperature => return None,
            "m" if quantity == Frequency => 6,
            prefix => {
                [("g", 9), ("k", 3), ("m", -3), ("u", -6), ("n", -9), ("p", -12), ("f", -15), ("a", -18)]
                    .iter()
                    .find(|(letter, _)| *letter == prefix)?
                    .1
            }
        };
        Some(match quantity {
            NoiseDensity if bases[3..].iter().any(|root| unit.ends_with(root)) => Self::Root(power),
            Area | NoiseDensity => Self::Decade(2 * power),
            _ => Self::Decade(power),
        })
    }

    fn apply(self, literal: &Literal) -> Option<f64> {
        match self {
            Self::Decade(power) => literal.scaled(power),
            Self::Root(power) => literal.scaled(power).map(|root| root * root.abs()),
            Self::Kelvin => literal.scaled(0).map(celsius_of),
        }
    }
}

/// A known name with its unit, as in `Id [mA]`, `Vg (V)`, `Id_uA` or `Cgg / fF`.
#[derive(Debug, Clone, PartialEq)]
pub struct Heading {
    pub name: &'static str,
    pub quantity: Dimension,
    /// The text in the brackets, if that is no unit of the quantity.
    pub unit: Result<Unit, String>,
}

impl Heading {
    pub fn parse(text: &str) -> Option<Self> {
        let text = text.trim();
        if let Some((name, quantity)) = canonical(text) {
            return Some(Self { name, quantity, unit: Ok(Unit::Decade(0)) });
        }
        if let Some(name) = part_name(&key(text)) {
            return Some(Self { name, quantity: PortParameter, unit: Ok(Unit::Decade(0)) });
        }
        let mut splits =
            text.char_indices().take(40).filter(|(_, c)| " _([{/,:".contains(*c)).collect::<Vec<_>>();
        splits.reverse();
        splits.into_iter().find_map(|(at, _)| {
            let (name, quantity) = canonical(&text[..at])?;
            let rest = text[at..].trim_start_matches([' ', '_', '/', ',', ':']);
            let rest = if rest.to_ascii_lowercase().starts_with("in ") { &rest[3..] } else { rest };
            let unit = Unit::parse(rest, quantity).ok_or_else(|| excerpt(rest));
            // "Id (mV)" is a mistake to report, while "Id_fit" and "t (s)" are other columns.
            let is_mistake =
                rest.starts_with(['(', '[', '{']) && !text[..at].trim().eq_ignore_ascii_case("t");
            (unit.is_ok() || is_mistake).then_some(Self { name, quantity, unit })
        })
    }

    /// Reads one value, which has a decimal point and may have its own unit or SPICE suffix.
    pub fn value(&self, text: &str) -> Result<f64, String> {
        let unit = self.unit.clone().map_err(|unit| format!("{unit} is not a unit of {}", self.name))?;
        let text = text.trim().replace(['\u{2212}', '\u{2013}'], "-");
        let refusal = || format!("'{}' is not a value of {}", excerpt(&text), self.name);
        if self.quantity == Polarity {
            let word = text.replace(['-', '_', ' '], "");
            let sign = text.parse().ok().filter(|sign: &f64| sign.abs() == 1.0);
            let in_name = || text.split(|c: char| !c.is_alphanumeric()).find_map(polarity_word);
            let word = word.to_lowercase().replace("type", "");
            let named = polarity_word(&word).or(polarity_word(&(word + "mos"))).or_else(in_name);
            return sign.or(named).ok_or_else(refusal);
        }
        let literal = Literal::split(&text).ok_or_else(refusal)?;
        let rest = literal.rest.trim();
        // A lone "m" or "f" is a SPICE suffix, unless the number is already as small as metres or farads are.
        let is_suffix = ["m", "f"].iter().any(|letter| rest.eq_ignore_ascii_case(letter))
            && literal.scaled(0).is_some_and(|value| value.abs() >= 1e-3);
        let value = match Unit::parse(rest, self.quantity) {
            _ if rest.is_empty() => unit.apply(&literal),
            Some(own) if !is_suffix && rest.chars().any(char::is_alphabetic) => own.apply(&literal),
            _ if unit != Unit::Decade(0) && number::parse(&text).is_ok() => {
                return Err(format!("'{text}' has a suffix, but {} already has a unit", self.name));
            }
            _ if rest.chars().filter(|c| c.is_alphabetic()).count() > 1
                && !rest.eq_ignore_ascii_case("meg") =>
            {
                None
            }
            _ if rest.eq_ignore_ascii_case("v") || rest == "A" => None,
            _ => number::parse(&text).ok(),
        };
        value.ok_or_else(refusal)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn read(heading: &str, cell: &str) -> Result<(&'static str, f64), String> {
        let heading = Heading::parse(heading).ok_or("unknown")?;
        Ok((heading.name, heading.value(cell)?))
    }

    #[test]
    fn spellings_and_units_give_canonical_si_values() {
        for (heading, cell, name, value) in [
            ("VG", "1.2", "vg", 1.2),
            ("Vg (V)", "−1.2", "vg", -1.2),
            ("V_GS [mV]", "50", "vgs", 0.05),
            ("v(g)", "50m", "vg", 0.05),
            ("Gate Voltage (V)", "1 V", "vg", 1.0),
            ("Id [mA]", "1.5", "id", 1.5e-3),
            ("ID (MA)", "1.5", "id", 1.5e-3),
            ("|Ids| / µA", "1.5", "id", 1.5e-6),
            ("Id_uA", "2 nA", "id", 2e-9),
            ("DrainI", "2n", "id", 2e-9),
            ("I(Vg)", "2p", "ig", 2e-12),
            ("|Ig| (pA)", "2", "ig", 2e-12),
            ("Substrate current [nA]", "2", "ib", 2e-9),
            ("I_sub", "2n", "ib", 2e-9),
            ("cg_sd in fF", "25", "cgc", 25e-15),
            ("Cgg", "25F", "cgg", 25e-15),
            ("Cgg", "2.5e-14 F", "cgg", 25e-15),
            ("Frequency (MHz)", "100", "freq", 1e8),
            ("Sid (A^2/Hz)", "2e-20", "sid", 2e-20),
            ("S_Id [pA²/Hz]", "4", "sid", 4e-24),
            ("Id noise (A/√Hz)", "0.5", "sid", 0.25),
            ("Sid_A2_per_Hz", "1", "sid", 1.0),
            ("dB(S(2,1))", "3", "S21 db", 3.0),
            ("Y12 phase (rad)", "1", "Y12 rad", 1.0),
            ("W", "8.000m", "w", 8e-3),
            ("L", "0.13 microns", "l", 0.13e-6),
            ("AD (um^2)", "2", "ad", 2e-12),
            ("T (K)", "273.15", "temp", 0.0),
            ("Temp", "-40 °C", "temp", -40.0),
            ("Type", "P-channel", "type", -1.0),
        ] {
            assert_eq!(read(heading, cell), Ok((name, value)), "{heading}");
        }
    }

    #[test]
    fn doubtful_values_are_refused() {
        assert_eq!(read("Id (A/um)", "1").unwrap_err(), "(A/um) is not a unit of id");
        assert!(read("Id [mA]", "1u").unwrap_err().contains("already has a unit"));
        for cell in ["1 mV", "1V", "1-", "1.2.3", "1e999", "one"] {
            assert!(read("Id", cell).is_err(), "{cell}");
        }
        for heading in ["Id_fit", "t (s)", "W/L", "Id/W", "Sid/Id^2", "gm", ""] {
            assert_eq!(Heading::parse(heading), None, "{heading}");
        }
    }
}
