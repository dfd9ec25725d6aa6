//! Which of several devices of one size a file is of, as its name tells.

use std::path::Path;

/// With a number, each of these names one device or the place of one.
const PLACES: [&str; 8] = ["wafer", "chip", "die", "site", "device", "dev", "dut", "sample"];

/// Empty if the name says nothing.
pub fn site(file: &Path) -> String {
    // A sheet is labelled `book.xlsx[sheet]`.
    let is_sheet = file.to_string_lossy().ends_with(']');
    let name =
        if is_sheet { file.file_name() } else { file.file_stem() }.unwrap_or_default().to_string_lossy();
    let folder = file.parent().and_then(Path::file_name).unwrap_or_default().to_string_lossy();
    let mut parts = [places(&folder), places(&name)].concat();
    parts.dedup();
    parts.extend(bracketed(&name).map(str::to_owned));
    parts.join("_")
}

/// The numbers in brackets, where probers put the site: `(8008_4_5_IDVG)`.
fn bracketed(name: &str) -> impl Iterator<Item = &str> {
    let inside =
        name.rsplit_once('(').and_then(|(_, rest)| rest.split_once(')')).map_or("", |(inside, _)| inside);
    inside.split('_').filter(|word| is_number(word))
}

/// `Die 3` and `die3` both give `die3`.
fn places(name: &str) -> Vec<String> {
    let name = name.to_lowercase();
    let words: Vec<&str> = name.split(|c: char| !c.is_alphanumeric()).collect();
    let place = |(index, word): (usize, &&str)| {
        let (place, rest) = PLACES.iter().find_map(|place| Some((place, word.strip_prefix(place)?)))?;
        let number = if rest.is_empty() { words.get(index + 1)? } else { rest };
        is_number(number).then(|| format!("{place}{number}"))
    };
    words.iter().enumerate().filter_map(place).collect()
}

fn is_number(word: &str) -> bool {
    !word.is_empty() && word.bytes().all(|b| b.is_ascii_digit())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_site_is_a_numbered_place_or_numbers_in_brackets() {
        for (file, expected) in [
            ("nfet_w7u_l8u_m1(8008_4_5_IDVG).mdm", "8008_4_5"),
            ("lot/Wafer 2/idvg_Die-13.csv", "wafer2_die13"),
            ("die3/die3_idvd.csv", "die3"),
            ("book.xlsx[Die 4]", "die4"),
            ("dut_vgs0p8_vds1p2.s2p", ""),
            ("diet/dielectric_3.csv", ""),
        ] {
            assert_eq!(site(Path::new(file)), expected, "{file}");
        }
    }
}
