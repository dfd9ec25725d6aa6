//! Bias and temperature as people write them in the name of a file or folder.
//!
//! A wrong reading is worse than none, so whatever has two meanings is only reported.

use super::Dimension;
use super::names::{canonical, celsius_of};
use std::ops::Range;

const MINUS_WORDS: [&str; 4] = ["minus", "neg", "m", "n"];
const PLUS_WORDS: [&str; 3] = ["plus", "pos", "p"];
const SEPARATORS: [char; 3] = ['_', ' ', '='];
/// What may stand before a voltage's name with nothing between: a unit, or the name of a sweep.
const LEAD_INS: [&str; 11] = ["", "u", "um", "n", "nm", "at", "idvg", "idvd", "idvgs", "idvds", "cv"];
/// Voltages that a laboratory may mean as the gate's or as the bulk's.
const OTHER_VOLTAGES: [&str; 4] = ["vbg", "vtg", "vbb", "vbias"];
/// After these, 10K is a frequency or a resistance.
const BEFORE_THOUSANDS: [&str; 9] = ["f", "freq", "r", "rd", "rs", "rg", "rl", "rload", "load"];
/// Above this, a temperature could not be told from one in kelvin.
const MOST_CELSIUS: f64 = 225.0;

/// Text that looks like a condition.
pub struct NamedCondition {
    /// Canonical, or `None` for a voltage of an unknown terminal.
    pub name: Option<&'static str>,
    /// In volts or degrees Celsius; `None` if it is not understood.
    pub value: Option<f64>,
    pub text: String,
}

/// The conditions in `name`, and the rest of it in lower case.
pub fn split(name: &str) -> (Vec<NamedCondition>, String) {
    let spelled = name.replace(['\u{b0}', '\u{ba}'], "deg").replace('\u{2212}', "-").replace('\u{b5}', "u");
    let mut lower = spelled.to_ascii_lowercase();
    let (mut mentions, mut at) = (Vec::<NamedCondition>::new(), 0);
    while let Some(start) = lower[at..].find(|c: char| c.is_ascii_digit()).map(|offset| at + offset) {
        let lacks_zero =
            lower[..start].strip_suffix('.').is_some_and(|before| before.ends_with(['=', '_', ' ', '-']));
        let Some(number) = Numeral::at(&lower, start - usize::from(lacks_zero)) else { break };
        let found =
            number.temperature(&spelled).or_else(|| number.keyed_voltage()).or_else(|| number.bare_voltage());
        at = number.end;
        if let Some((name, value, range)) = found {
            at = range.end;
            mentions.push(NamedCondition { name, value, text: spelled[range.clone()].to_owned() });
            lower.replace_range(range.clone(), &"#".repeat(range.len()));
        }
    }
    let cold = lower.split(|c: char| !c.is_alphanumeric()).find(|word| ["cryo", "ln2", "lhe"].contains(word));
    if let Some(word) = cold.filter(|_| mentions.iter().all(|mention| mention.name != Some("temp"))) {
        mentions.push(NamedCondition { name: Some("temp"), value: None, text: word.to_owned() });
    }
    // Two values of one thing are the ends of a sweep, or the history of the device.
    let stated: Vec<_> = mentions.iter().map(|mention| (mention.name, mention.value)).collect();
    for mention in &mut mentions {
        let is_disputed = |&(name, value): &(_, Option<f64>)| name == mention.name && value != mention.value;
        mention.value = mention.value.filter(|_| !stated.iter().any(is_disputed));
    }
    (mentions, lower)
}

/// The name and value of a [`NamedCondition`], and where it stands.
type Located = (Option<&'static str>, Option<f64>, Range<usize>);

/// A number in a name. Its decimal mark may be a comma, a `p` or a `v`.
struct Numeral<'a> {
    name: &'a str,
    start: usize,
    end: usize,
    value: f64,
    mark: Option<char>,
}

/// What stands before a number, as in `vd_neg` or `T=-`.
struct Lead<'a> {
    word: &'a str,
    word_start: usize,
    is_attached: bool,
    is_assigned: bool,
    is_negative: bool,
    /// Its minus may as well be a hyphen between words.
    is_hyphenated: bool,
}

fn letters_at_end(text: &str) -> &str {
    &text[text.trim_end_matches(|c: char| c.is_ascii_alphabetic()).len()..]
}

fn letters_at_start(text: &str) -> &str {
    &text[..text.find(|c: char| !c.is_ascii_alphabetic()).unwrap_or(text.len())]
}

fn digits_at_start(text: &str) -> &str {
    &text[..text.find(|c: char| !c.is_ascii_digit()).unwrap_or(text.len())]
}

fn voltage_named(word: &str) -> Option<&'static str> {
    let (name, dimension) = canonical(word).filter(|_| word.starts_with('v'))?;
    (dimension == Dimension::Voltage).then_some(name)
}

impl<'a> Numeral<'a> {
    fn at(name: &'a str, start: usize) -> Option<Self> {
        let whole = digits_at_start(&name[start..]);
        let rest = &name[start + whole.len()..];
        let fraction = rest.strip_prefix(['.', ',', 'p', 'v']).map_or("", digits_at_start);
        let mark = rest.chars().next().filter(|_| !fraction.is_empty());
        let end = start + whole.len() + mark.map_or(0, |_| 1 + fraction.len());
        let power = ["e-", "e+"].into_iter().find_map(|sign| {
            let digits = digits_at_start(name[end..].strip_prefix(sign)?);
            (1..3).contains(&digits.len()).then(|| &name[end..end + sign.len() + digits.len()])
        });
        let (mark, power) = (mark.or(power.map(|_| 'e')), power.unwrap_or_default());
        let value = format!("{whole}.{fraction}{power}").parse().ok()?;
        Some(Self { name, start, end: end + power.len(), mark, value })
    }

    fn after(&self) -> &'a str {
        &self.name[self.end..]
    }

    /// `005` may be 0.05, 0.005 or a serial number.
    fn has_leading_zero(&self) -> bool {
        self.mark.is_none() && self.value > 0.0 && self.name[self.start..].starts_with('0')
    }

    /// Each way to read the text before the number, from the one without a word for the sign.
    fn leads(&self) -> impl Iterator<Item = Lead<'a>> {
        let before = &self.name[..self.start];
        let symbol = if before.ends_with('-') {
            "-"
        } else if before.ends_with('+') {
            "+"
        } else {
            ""
        };
        [symbol].into_iter().chain(MINUS_WORDS).chain(PLUS_WORDS).filter_map(move |sign| {
            let unsigned = before.strip_suffix(sign)?;
            let is_hyphenated = sign == "-" && unsigned.ends_with(char::is_alphanumeric);
            let key = unsigned.trim_end_matches(SEPARATORS).trim_end_matches('-');
            let word = letters_at_end(key);
            Some(Lead {
                word,
                word_start: key.len() - word.len(),
                is_attached: key.len() == unsigned.len(),
                is_assigned: unsigned[key.len()..].contains('='),
                is_negative: sign == "-" || MINUS_WORDS.contains(&sign),
                is_hyphenated,
            })
        })
    }

    /// The factor of a voltage's unit, and where that ends.
    fn volts(&self) -> (Option<f64>, usize) {
        let spaced = self
            .after()
            .strip_prefix(['_', ' '])
            .filter(|rest| ["v", "mv"].contains(&letters_at_start(rest)));
        let rest = spaced.unwrap_or(self.after());
        let word = letters_at_start(rest);
        // In "vg1vd2" the v belongs to the next name, and in "vg1vvd2" the first does not.
        let is_whole = |unit: &str| {
            word.strip_prefix(unit).is_some_and(|next| {
                next.is_empty() && (unit != "m" || digits_at_start(&rest[1..]).is_empty())
                    || next.starts_with('v')
            })
        };
        let unit = [("mv", 1e3), ("volts", 1.0), ("volt", 1.0), ("v", 1.0), ("m", 1e3)]
            .into_iter()
            .find(|u| is_whole(u.0));
        unit.map_or((None, self.end), |(unit, per_volt)| {
            (Some(per_volt), self.name.len() - rest.len() + unit.len())
        })
    }

    /// `vd0p05`, `VD_0.05`, `Vgs=-1V`, `vbm300mV`
    fn keyed_voltage(&self) -> Option<Located> {
        let (lead, skipped) = self.leads().find_map(|lead| {
            let is_key = |key: &str| voltage_named(key).is_some() || OTHER_VOLTAGES.contains(&key);
            let lead_in =
                LEAD_INS.iter().find(|lead_in| lead.word.strip_prefix(**lead_in).is_some_and(is_key))?;
            Some((lead, lead_in.len()))
        })?;
        let (key, start) = (&lead.word[skipped..], lead.word_start + skipped);
        let (name, earlier) = (voltage_named(key), &self.name[..start]);
        let (per_volt, end) = self.volts();
        let is_plain = self.mark.is_none() && per_volt.is_none();
        let is_loose = (!lead.is_attached || lead.is_hyphenated) && !lead.is_assigned;
        // "Id_Vg_2" is the second sweep of Id against Vg.
        let subject = letters_at_end(earlier.trim_end_matches(['_', '-', ' ']));
        if is_loose && (["id", "ids", "ig", "c", "vs"].contains(&subject) || key == "vs") {
            return None;
        }
        let rest = &self.name[end..];
        // "vg_10x1" is followed by a size.
        if is_loose && rest.starts_with(|c: char| c.is_ascii_alphabetic() && c != 'v') {
            return None;
        }
        let next_number = |joint: &str| rest.strip_prefix(joint).map_or("", digits_at_start);
        let is_range =
            ["to", "_to_", " to ", "_to_-", "to-", "~", ".."].iter().any(|to| !next_number(to).is_empty())
                || rest
                    .strip_prefix('-')
                    .and_then(|_| Self::at(self.name, end + 1))
                    .is_some_and(|n| n.mark.is_some());
        // "vd0_050", "vg1_2" and "vd0-1V", but not "vd1_300K"
        let goes_on = |joint: &str| match next_number(joint).len() {
            0 => false,
            digits => {
                digits < 3 && joint == "_" || ["", "v", "mv"].contains(&letters_at_start(&rest[1 + digits..]))
            }
        };
        let may_have_fraction = is_plain && (goes_on("_") || goes_on("-"));
        let size = self.value / per_volt.unwrap_or(1.0);
        // In "nmos-vd-0.05" only the polarity tells a minus from a hyphen.
        let is_all_hyphens =
            lead.is_hyphenated && earlier.ends_with('-') && !self.name.contains('_') && size > 0.0;
        let has = |words: [&str; 2]| words.iter().any(|word| self.name.contains(word));
        let is_negative = match (is_all_hyphens, key.starts_with("vb")) {
            (false, _) => Some(lead.is_negative),
            (true, false) if has(["nmos", "nfet"]) != has(["pmos", "pfet"]) => Some(has(["pmos", "pfet"])),
            _ => None,
        };
        // "vd50" is in millivolts, or a serial number.
        let is_unscaled = per_volt.is_none() && (size > 20.0 || self.has_leading_zero());
        let is_clear = name.is_some() && !is_range && !may_have_fraction && !is_unscaled;
        let value = is_negative.filter(|_| is_clear).map(|minus| if minus { 0.0 - size } else { size });
        Some((name, value, start..end))
    }

    /// `50mVds`, or `0.05V`, which names no terminal.
    fn bare_voltage(&self) -> Option<Located> {
        let word = letters_at_start(self.after());
        let (per_volt, key) = word.strip_prefix('m').map_or((1.0, word), |key| (1e3, key));
        let (before, end) = (&self.name[..self.start], self.end + word.len());
        if key == "v" {
            return Some((None, None, self.start..end));
        }
        let name = voltage_named(key)
            .filter(|_| !self.name[end..].starts_with(|c: char| c.is_ascii_digit() || "=-".contains(c)))?;
        let unsigned = before.strip_suffix('-').unwrap_or(before);
        (unsigned.is_empty() || unsigned.ends_with(SEPARATORS)).then_some(())?;
        let size = self.value / per_volt;
        let value = if unsigned == before { size } else { -size };
        Some((
            Some(name),
            Some(value).filter(|_| !self.has_leading_zero() && size <= 20.0),
            unsigned.len()..end,
        ))
    }

    /// `300K`, `4p2K`, `85degC`, `T=-40`, `m40C`. `spelled` is the name in its own letter case.
    fn temperature(&self, spelled: &str) -> Option<Located> {
        const KEYS: [&str; 3] = ["t", "temp", "temperature"];
        const UNITS: [&str; 8] = ["k", "kelvin", "mk", "c", "oc", "degc", "deg", "celsius"];
        let is_alone =
            |lead: &Lead| !lead.is_attached || lead.is_hyphenated || ["", "at"].contains(&lead.word);
        let lead =
            self.leads().find(|lead| KEYS.contains(&lead.word)).or_else(|| self.leads().find(is_alone));
        let is_keyed = lead.as_ref().is_some_and(|lead| KEYS.contains(&lead.word));
        let rest = self.after().strip_prefix(|c| c == ' ' || c == '_' && is_keyed).unwrap_or(self.after());
        let word = &rest[..rest.find(|c: char| !c.is_ascii_alphanumeric()).unwrap_or(rest.len())];
        let unit = Some(word).filter(|word| UNITS.contains(word));
        let end = unit.map_or(self.end, |unit| self.name.len() - rest.len() + unit.len());
        let Some(lead) = lead else {
            // "IdVg300K", but not "R100K" or "die3C"
            let word = letters_at_end(&self.name[..self.start]);
            return (word.len() > 3 && unit.is_some()).then_some((Some("temp"), None, self.start..end));
        };
        let (size, next_word) =
            (self.value, letters_at_start(self.name[end..].trim_start_matches(['_', ' ', '-'])));
        // "nmos-85C" is warm, "nmos-40C" may be either.
        let is_hyphen = lead.is_hyphenated && !is_keyed;
        let may_be_cold = size > 0.0 && size <= 65.0 && size % 5.0 == 0.0 && size != 25.0;
        let signed = if lead.is_negative && !is_hyphen { -size } else { size };
        let celsius = match unit {
            Some("k")
                if BEFORE_THOUSANDS.contains(&lead.word) || ["load", "ohm", "ohms"].contains(&next_word) =>
            {
                return None;
            }
            Some("k" | "kelvin") => {
                // A small k is also a thousand, as of a frequency; and beside C-V, so is a capital one.
                let is_frequency = ["cv", "cap", "cg"].iter().any(|word| self.name.contains(word))
                    && [1.0, 10.0, 100.0].contains(&size);
                let is_usual = size >= 200.0 || [4.0, 4.2, 77.0].contains(&size);
                let is_kelvin = is_keyed
                    || is_usual
                    || word == "kelvin"
                    || spelled[..end].ends_with('K') && !is_frequency;
                Some(celsius_of(size)).filter(|_| is_kelvin && size > 0.0)
            }
            Some("mk") => Some(celsius_of(size / 1e3)).filter(|_| size > 0.0),
            // "3C" is rather a row and a column on a wafer.
            Some("c") if !is_keyed && signed > 0.0 && signed < 10.0 => None,
            Some(_) => Some(signed).filter(|_| !(is_hyphen && may_be_cold)),
            // "T3" is a transistor.
            None if !is_keyed || !word.is_empty() && rest.len() == self.after().len() => return None,
            None if lead.word == "t" && !lead.is_assigned && (size < 20.0 || self.has_leading_zero()) => {
                return None;
            }
            None if lead.word == "t" && !lead.is_assigned || [4.0, 4.2, 77.0].contains(&signed) => None,
            None => Some(if signed > MOST_CELSIUS { celsius_of(signed) } else { signed }),
        };
        let start = if is_keyed { lead.word_start } else { self.start - usize::from(signed < 0.0) };
        let is_possible = |celsius: &f64| *celsius > celsius_of(0.0) && *celsius <= MOST_CELSIUS;
        Some((Some("temp"), celsius.filter(is_possible).filter(|_| self.mark != Some('v')), start..end))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn listed(name: &str) -> String {
        let show = |mention: &NamedCondition| match (mention.name, mention.value) {
            (Some(name), Some(value)) => format!("{name}={value}"),
            _ => format!("?{}", mention.text),
        };
        split(name).0.iter().map(show).collect::<Vec<_>>().join(" ")
    }

    #[test]
    fn biases_are_read_in_the_usual_spellings() {
        for (name, expected) in [
            ("nfet_VD_0.05_VB_0.0", "vd=0.05 vb=0"),
            ("IdVg Vds = 1,2 V Vbs = -0,3 V", "vds=1.2 vbs=-0.3"),
            ("idvg_vd_0p370_vsub_neg1", "vd=0.37 vb=-1"),
            ("IdVgVd50mVVbm1v5", "vd=0.05 vb=-1.5"),
            ("vg1vd2", "vg=1 vd=2"),
            ("out_Vg_600m_003", "vg=0.6"),
            ("transfer_50mVds_-1Vbs", "vds=0.05 vbs=-1"),
            ("nmos-vd-0.05-vb-0", "vd=0.05 vb=0"),
            ("pmos-vd-0.05", "vd=-0.05"),
            ("IdVg_Vds=5E-02", "vds=0.05"),
            ("IdVg_Vd1e-1_Vb=-.5", "vd=0.1 vb=-0.5"),
            ("vd1_300K", "vd=1 temp=26.85"),
            ("Id_Vg_2", ""),
            ("Id_vs_Vd_1", ""),
            ("nfet_01v8_rev2", ""),
        ] {
            assert_eq!(listed(name), expected, "{name}");
        }
    }

    #[test]
    fn temperatures_are_read_in_the_usual_spellings() {
        for (name, celsius) in [
            ("a_20K", -253.15),
            ("4.2K", -268.95),
            ("T=4p2k_run1", -268.95),
            ("a_100mK", -273.05),
            ("idvg 85 °C", 85.0),
            ("idvg-125C", 125.0),
            ("idvg-77K", -196.15),
            ("a_-40C", -40.0),
            ("a_n40degC", -40.0),
            ("Tm40C", -40.0),
            ("temp_85", 85.0),
            ("sweep_vg_77K", -196.15),
            ("T_300_K", 26.85),
        ] {
            assert_eq!(listed(name), format!("temp={celsius}"), "{name}");
        }
        for name in [
            "T3",
            "npn_T00",
            "R100K",
            "die3C",
            "cv_100kHz",
            "f_10K",
            "a_12c4f",
            "nmos_Rd_10K",
            "IRF510_1K_load",
        ] {
            assert_eq!(listed(name), "", "{name}");
        }
    }

    #[test]
    fn what_has_two_meanings_is_only_reported() {
        for (name, expected) in [
            ("idvg_vd005", "?vd005"),
            ("vd50", "?vd50"),
            ("vd_0_05", "?vd_0"),
            ("vd_1_200", "?vd_1"),
            ("Vd_0-1V", "?Vd_0 ?1V"),
            ("vg0to1.8", "?vg0"),
            ("dut-vd-0.05", "?vd-0.05"),
            ("IdVg_0.05V", "?0.05V"),
            ("Vbg=10V", "?Vbg=10V"),
            ("dut-40C", "?40C"),
            ("a_T85", "?T85"),
            ("cv_100K", "?100K"),
            ("300K_to_4K", "?300K ?4K"),
            ("nmos_cryo", "?cryo"),
        ] {
            assert_eq!(listed(name), expected, "{name}");
        }
    }
}
