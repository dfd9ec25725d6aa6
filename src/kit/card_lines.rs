//! A fitted card as a `.model` statement.

use crate::io::number;
use crate::model::Card;
use crate::model::params::cells::KNOTS;
use crate::model::params::{DefaultValue, Group, Param, Params};
use crate::model::size_map::FIRST_LENGTH_KNOT;

const LINE_WIDTH: usize = 200;

/// A cell has three figures, and a large one three decimals, to keep the file small. Anything else has six figures.
fn written(index: usize, value: f64) -> String {
    if index < FIRST_LENGTH_KNOT + KNOTS {
        return number::spice(value);
    }
    let short = if value.abs() < 0.1 { format!("{value:.2e}") } else { format!("{value:.3}") };
    number::spice(short.parse().unwrap_or(value))
}

fn lines(card: &Card, polarity: f64, indices: impl Iterator<Item = usize>) -> String {
    let (mut text, mut width) = (String::new(), LINE_WIDTH);
    for index in indices {
        let value = card.value(index) * if index == Param::vto.into() { polarity } else { 1.0 };
        let word = format!(" {}={}", Card::SPECS[index].name(), written(index, value));
        if width + word.len() > LINE_WIDTH {
            text.push_str("\n+");
            width = 1;
        }
        width += word.len();
        text.push_str(&word);
    }
    text
}

/// `card` has the signs of an NMOS. What it changes from `typical` comes first, on lines of its own.
pub fn statement(name: &str, card: &Card, typical: &Card, polarity: f64) -> String {
    let is_stated = |&index: &usize| {
        let spec = &Card::SPECS[index];
        card.is_given(index)
            && spec.group != Group::Polarity
            && spec.default != DefaultValue::Value(card.value(index))
    };
    let stated = Card::groups().into_iter().flatten().filter(is_stated);
    let (same, changed): (Vec<usize>, Vec<usize>) =
        stated.partition(|&index| card.value(index) == typical.value(index));
    let (map, plain): (Vec<usize>, Vec<usize>) =
        same.into_iter().partition(|&index| Card::SPECS[index].group == Group::SizeMap);
    let [changed, plain, map] =
        [changed, plain, map].map(|indices| lines(card, polarity, indices.into_iter()));
    format!(".model {name} acmos type={polarity}{changed}{plain}{map}\n")
}
