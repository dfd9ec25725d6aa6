//! What a sheet's name says about its device.

use crate::measure::text_values::TextValues;

/// Reads what a file's name or a title may say, and also `W10 L2`, `10x0.5` and `L0p5u`.
pub fn values(name: &str) -> TextValues {
    let as_file_name = |name: &str| TextValues::in_name(&name.replace('/', "_"));
    let name = with_decimal_points(&name.replace(['\u{b5}', '\u{3bc}'], "u").replace('\u{d7}', "x"));
    // The letter's case tells 20K from 20k.
    let (mut values, pointed) = (as_file_name(&name), name.to_lowercase());
    values.update(&TextValues::in_text(&pointed));
    let is_inside_word = |at: usize| pointed[..at].ends_with(|c: char| c.is_alphanumeric() || c == '.');
    // "Die 2x3" is a position.
    let follows_place = |at: usize| {
        let before = pointed[..at].trim_end_matches([' ', '_', '-']);
        !pointed[at..].starts_with('w')
            && ["die", "row", "col", "column", "site", "pos", "position"]
                .iter()
                .any(|word| before.ends_with(word))
    };
    let mut starts =
        pointed.char_indices().map(|(at, _)| at).filter(|&at| !is_inside_word(at) && !follows_place(at));
    if let Some((w, l)) = starts.find_map(|at| size(&pointed[at..])) {
        values.update(&as_file_name(&format!("{w}_by_{l}")));
    }
    values
}

fn with_decimal_points(name: &str) -> String {
    let is_between_digits = |at: usize| {
        name[..at].ends_with(|c: char| c.is_ascii_digit())
            && name[at + 1..].starts_with(|c: char| c.is_ascii_digit())
    };
    name.char_indices().map(|(at, c)| if c == ',' && is_between_digits(at) { '.' } else { c }).collect()
}

/// The width and length at the front of `text`. In `500x180nm`, one unit serves both.
fn size(text: &str) -> Option<(String, String)> {
    let (has_letters, text) = text.strip_prefix('w').map_or((false, text), |rest| (true, rest));
    let (w, w_unit, rest) = length(text)?;
    let rest = rest.trim_start_matches([' ', '_', '-', ',', ';']);
    let rest = if has_letters {
        rest.trim_start_matches(['x', ' ']).strip_prefix('l')?
    } else {
        rest.strip_prefix('x')?
    };
    let (l, l_unit, rest) = length(rest)?;
    let w_unit = if w_unit.is_empty() && !has_letters { l_unit } else { w_unit };
    (!rest.starts_with(char::is_alphanumeric)).then(|| (format!("{w}{w_unit}"), format!("{l}{l_unit}")))
}

/// A number, its unit and the rest.
fn length(text: &str) -> Option<(&str, &str, &str)> {
    let text = text.trim_start_matches([' ', '_', '=']);
    let (number, rest) =
        text.split_at(text.find(|c: char| !c.is_ascii_digit() && !".p".contains(c)).unwrap_or(text.len()));
    let with_unit = ["um", "nm", "u", "n"].into_iter().find_map(|unit| {
        let after = rest.trim_start().strip_prefix(unit)?;
        (!after.starts_with(|c: char| c.is_alphabetic() && !"lx".contains(c))).then_some((unit, after))
    });
    let (unit, rest) = with_unit.unwrap_or(("", rest));
    number.starts_with(|c: char| c.is_ascii_digit()).then_some((number, unit, rest))
}
