//! The twin's size and temperature laws, from the parameter tables.

use super::twin_map::{sum_name, sum_names};
use crate::model::params::{Card, Param, Params, ScalingLaw, SizeTerm, Spec, Term, compact};

const LINE_WIDTH: usize = 116;

/// The position and law of each parameter that has terms.
fn scaled() -> impl Iterator<Item = (usize, &'static Spec, ScalingLaw)> {
    let declared = Card::SPECS[..Param::COUNT].iter().enumerate();
    declared.filter_map(|(index, spec)| Some((index, spec, spec.law?)))
}

/// `first`, then the words with `separator` between them, in lines that fit.
fn wrapped(first: String, words: impl Iterator<Item = String>, separator: &str) -> String {
    let mut lines = vec![first];
    for (index, word) in words.enumerate() {
        let line = lines.last_mut().unwrap();
        line.push_str(if index == 0 { "" } else { separator });
        if line.len() + word.len() > LINE_WIDTH {
            line.truncate(line.trim_end().len());
            lines.push(" ".repeat(12));
        }
        lines.last_mut().unwrap().push_str(&word);
    }
    lines.join("\n")
}

pub fn variables() -> String {
    let values = scaled().map(|(_, spec, _)| format!("{}_i", spec.name())).collect();
    [values, sum_names()].map(|names| wrapped("    real ".into(), names.into_iter(), ", ") + ";\n").concat()
}

pub fn empty_sums() -> String {
    wrapped(" ".repeat(8), sum_names().into_iter().map(|name| name + " = 0.0;"), "  ") + "\n"
}

fn product(name: &str, term: Term, law: ScalingLaw) -> String {
    let size = term.size.map_or("", |size| match size {
        SizeTerm::Length => " * by_l",
        SizeTerm::Halo => " * halo",
        SizeTerm::ShortChannel => " * sce",
        SizeTerm::Width => " * by_w",
        SizeTerm::Edge => " * stress",
        SizeTerm::Area => " * by_l * by_w",
        SizeTerm::Small => " * halo * stress",
    });
    let temperature = match (term.follows_temperature, law.is_additive()) {
        (false, _) => "",
        (true, true) => " * warming",
        (true, false) => " * heat",
    };
    format!("{name}{size}{temperature}")
}

pub fn laws() -> String {
    let assignment = |(index, spec, law): (usize, &Spec, ScalingLaw)| {
        // The instance changes these two as well.
        let is_own = [Param::vto, Param::u0].map(usize::from).contains(&index);
        let value = format!("{}{}", spec.name(), if is_own { "_own" } else { "" });
        let (before, after) = match law {
            ScalingLaw::Shift(..) => (format!("{value} + "), String::new()),
            ScalingLaw::Barrier => (
                format!("max({value} + levelled("),
                format!(", {}), 0.0)", compact(ScalingLaw::LARGEST_BARRIER_LOWERING)),
            ),
            ScalingLaw::Factor => (format!("{value} * factor("), ")".into()),
            ScalingLaw::SlopeFactor => (format!("(1.0 + {value}) * factor("), ") - 1.0".into()),
        };
        let own = |spec: &Spec| {
            spec.term.filter(|term| term.of == index).map(|term| product(spec.name(), term, law))
        };
        let of_cells = |follows_temperature: bool| {
            let term = Term { of: index, size: None, follows_temperature };
            sum_name(index, follows_temperature).map(|name| product(&name, term, law))
        };
        let terms = Card::SPECS.iter().filter_map(own).chain([false, true].into_iter().filter_map(of_cells));
        let first = format!("        {}_i = {before}", spec.name());
        match terms.collect::<Vec<_>>() {
            terms if terms.is_empty() => format!("        {}_i = {value};\n", spec.name()),
            terms => wrapped(first, terms.into_iter(), " + ") + &after + ";\n",
        }
    };
    scaled().map(assignment).collect()
}
