//! Values stated in running text: titles, comments and file names.

use super::names::{Heading, canonical, polarity_word};
use super::{Dimension, conditions};
use std::path::Path;

/// Values by canonical name, in SI units. A later statement replaces an earlier one.
#[derive(Debug, Clone, PartialEq, Default)]
pub struct TextValues(Vec<(&'static str, Dimension, f64)>);

impl TextValues {
    pub fn get(&self, name: &str) -> Option<f64> {
        self.0.iter().find(|entry| entry.0 == name).map(|entry| entry.2)
    }

    pub fn set(&mut self, name: &str, value: f64) {
        if let Some((name, quantity)) = canonical(name) {
            self.0.retain(|entry| entry.0 != name);
            self.0.push((name, quantity, value));
        }
    }

    pub fn entries(&self) -> impl DoubleEndedIterator<Item = (&'static str, Dimension, f64)> {
        self.0.iter().copied()
    }

    pub fn update(&mut self, newer: &Self) {
        newer.entries().for_each(|(name, _, value)| self.set(name, value));
    }

    /// Finds statements like `W = 10 µm`, `Vds: 50mV`, `W/L = 10/0.13` and `PMOS` in one line.
    pub fn in_text(line: &str) -> Self {
        let mut stated = Self::default();
        let line: String = line.chars().take(2000).filter(|&c| c != '"').collect();
        stated.find_polarity(&line.to_lowercase().replace("-channel", "channel"));
        let pieces: Vec<&str> = line.split(['=', ':']).collect();
        for (index, pair) in pieces.windows(2).enumerate() {
            let (before, after) = (pair[0].trim_end(), pair[1].trim_start_matches([' ', '\t', ',', ';']));
            if before.to_lowercase().ends_with("w/l") {
                stated.read_ratio(after);
            } else if let Some(heading) = last_heading(before) {
                let value = leading_value(&heading, after, index + 2 < pieces.len());
                value.inspect(|&value| stated.set(heading.name, value));
            }
        }
        stated
    }

    fn find_polarity(&mut self, text: &str) {
        let mut signs = text.split(|c: char| !c.is_alphanumeric()).filter_map(polarity_word);
        if let Some(sign) = signs.next().filter(|&first| signs.all(|sign| sign == first)) {
            self.set("type", sign);
        }
    }

    /// `10u/0.13u`, or `10/0.13 um` with one unit for both.
    fn read_ratio(&mut self, text: &str) -> Option<()> {
        let (width, length) = text.split_once('/')?;
        let heading = Heading::parse("l")?;
        let (w, l) = (leading_value(&heading, width, false)?, leading_value(&heading, length.trim(), false)?);
        self.set("w", w);
        self.set("l", l);
        Some(())
    }

    /// Reads names like `nfet_w7u_l0p15u_m1`, `W02u0_L0u13~300K`, `15p6_by_0p15_m600` and `vgs-0.5_vds1p2`.
    pub fn in_file_name(path: &Path) -> Self {
        Self::in_name(&path.file_stem().unwrap_or_default().to_string_lossy())
    }

    /// The same for any other name.
    pub fn in_name(name: &str) -> Self {
        let (conditions, stem) = conditions::split(name);
        let mut stated = Self::default();
        stated.find_polarity(&stem);
        let words: Vec<&str> =
            stem.split(|c: char| !c.is_ascii_alphanumeric() && !".=-".contains(c)).collect();
        // "l2_w3" is more likely a lot and a wafer than a size.
        let mut is_surely_size = false;
        for (index, word) in words.iter().enumerate() {
            if let ["by", length, ..] = words[index..]
                && let Some(((w, ""), (l, ""))) =
                    index.checked_sub(1).and_then(|i| spelled(words[i])).zip(spelled(length))
            {
                stated.set("w", w);
                stated.set("l", l);
                is_surely_size = true;
            }
            let mut rest = *word;
            while let Some(start) = rest.find(|c: char| !c.is_ascii_alphabetic()) {
                let (key, tail) = (&rest[..start], rest[start..].trim_start_matches('='));
                let after = stated.read_named(key, tail);
                is_surely_size |= after.is_some_and(|after| {
                    ["w", "wf", "l", "lg"].contains(&key)
                        && tail[..tail.len() - after.len()].parse::<u32>().is_err()
                });
                rest = after.or_else(|| Some(rest.split_once('-')?.1)).unwrap_or("").trim_start_matches('-');
            }
        }
        if !is_surely_size || stated.get("l").is_none() {
            stated.0.retain(|entry| !matches!(entry.1, Dimension::Length | Dimension::Count));
        }
        for (name, value) in conditions.iter().filter_map(|mention| mention.name.zip(mention.value)) {
            stated.set(name, value);
        }
        stated
    }

    /// Reads the value of `key` from the front of `text`, and returns the rest.
    fn read_named<'a>(&mut self, key: &str, text: &'a str) -> Option<&'a str> {
        let (name, quantity) = canonical(key)?;
        let (value, rest) = spelled(text.trim_start_matches('-'))?;
        let rest = match quantity {
            Dimension::Length if !rest[rest.len().min(1)..].starts_with(char::is_numeric) => {
                rest.trim_start_matches('m')
            }
            Dimension::Length => rest,
            Dimension::Count if name == "nf" || self.get("l").is_some() => rest,
            _ => return None,
        };
        self.set(name, value);
        Some(rest)
    }
}

/// The known name at the end of `text`.
fn last_heading(text: &str) -> Option<Heading> {
    let starts = text.char_indices().filter(|(_, c)| " \t,;(#!*".contains(*c)).map(|(at, _)| at + 1);
    let candidates = [0].into_iter().chain(starts).map(|at| &text[at..]).filter(|name| name.len() <= 40);
    // A number before the name belongs to the previous statement.
    candidates
        .filter(|name| name.starts_with(char::is_alphabetic))
        .filter_map(Heading::parse)
        .find(|h| h.unit.is_ok())
}

/// The value at the front of `text`. With `key_follows`, its last word is the next statement's name.
fn leading_value(heading: &Heading, text: &str, key_follows: bool) -> Option<f64> {
    let is_decimal_comma = |at: usize| {
        text[..at].ends_with(|c: char| c.is_ascii_digit())
            && text[at + 1..].starts_with(|c: char| c.is_ascii_digit())
    };
    let end = text.char_indices().find(|&(at, c)| ";)]|".contains(c) || (c == ',' && !is_decimal_comma(at)));
    let plain = text[..end.map_or(text.len(), |(at, _)| at)].replace(',', ".");
    let words: Vec<&str> = plain.split_whitespace().collect();
    let number = words.first()?.trim_end_matches('.');
    let unit = words.get(1).filter(|_| !(key_follows && end.is_none() && words.len() == 2));
    let with_unit =
        unit.and_then(|unit| heading.value(&format!("{number} {}", unit.trim_end_matches('.'))).ok());
    with_unit.or_else(|| heading.value(number).ok())
}

/// Splits off a number whose decimal point may be a `p` or its own suffix: `0.13u`, `0p13u`, `0u13`.
fn spelled(text: &str) -> Option<(f64, &str)> {
    fn digits(text: &str) -> (&str, &str) {
        text.split_at(text.find(|c: char| !c.is_ascii_digit()).unwrap_or(text.len()))
    }
    let (whole, rest) = digits(text);
    let mark = rest.chars().next().filter(|&c| ".pu".contains(c) && !digits(&rest[1..]).0.is_empty());
    let (fraction, rest) = if mark.is_some() { digits(&rest[1..]) } else { ("", rest) };
    let suffixes = [("um", -6), ("nm", -9), ("u", -6), ("n", -9)];
    let suffix = suffixes
        .iter()
        .filter(|_| !rest.starts_with("nf"))
        .find_map(|(s, power)| Some((*power, rest.strip_prefix(s)?)));
    let (power, rest) = if mark == Some('u') { (-6, rest) } else { suffix.unwrap_or((0, rest)) };
    let value = format!("{whole}.{fraction}e{power}").parse().ok().filter(|_| !whole.is_empty())?;
    Some((value, rest))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn listed(stated: TextValues) -> String {
        let items: Vec<_> =
            stated.entries().map(|(n, _, v)| format!("{n}={}", crate::io::number::spice(v))).collect();
        items.join(" ")
    }

    #[test]
    fn titles_and_comments_state_values() {
        for (text, expected) in [
            ("# Id-Vg of an NMOS, W = 10 µm, L=0,13um; Vds: 50 mV.", "type=1 w=10u l=130n vds=0.05"),
            ("! w=80u l=0.18u nf=16 vgs=-0.5 id=1.2m", "w=80u l=180n nf=16 vgs=-0.5 id=1.2m"),
            ("L = 10u M = 2", "l=10u m=2"),
            ("p-channel (W/L = 10u/0.5u) at T = 300 K", "type=-1 w=10u l=500n temp=26.85"),
            ("Gate length (nm): 130", "l=130n"),
            ("Date: 2024-01-02 10:20:30, NMOS and PMOS, W = wide", ""),
        ] {
            assert_eq!(listed(TextValues::in_text(text)), expected, "{text}");
        }
    }

    #[test]
    fn file_names_state_values() {
        for (name, expected) in [
            ("x__nfet_01v8_w7u_l0p15u_m2(8008_6_7_IDVD).mdm", "type=1 w=7u l=150n m=2"),
            ("pmos~W02u0_L0u13_S542_4~dc_idvg~233K.mdm", "type=-1 w=2u l=130n temp=-40.15"),
            ("pfet_hvt_15p045_by_0p15_m584(5207_GDS).mdm", "type=-1 w=15.045 l=0.15 m=584"),
            ("W10umL130nm-nf4_m40C.csv", "w=10u l=130n nf=4 temp=-40"),
            ("dut_vgs-0.5_vds1p2V_vbm0p3.s2p", "vgs=-0.5 vds=1.2 vb=-0.3"),
            ("idvg_Vd=50mV.csv", "vd=0.05"),
            ("L2_W3_M2_100k.csv", ""),
        ] {
            assert_eq!(listed(TextValues::in_file_name(Path::new(name))), expected, "{name}");
        }
    }
}
