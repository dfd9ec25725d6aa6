//! A definition in which each call chooses random draws that are to lie a fixed step off their nominal values.
//!
//! The draws stay function calls, so ngspice's own rules decide which are made for each instance.

use super::definition::Definition;
use super::hierarchy::Frame;
use super::nominal::{self, RandomCall};
use super::scope::{self, TOP};
use super::subcircuit::names_in;
use std::collections::HashMap;
use std::ops::Range;

/// A call moves the draws whose numbers lie between these parameters. `<=` would pass for an assignment.
const BOUNDS: [&str; 2] = ["acmos_after", "acmos_before"];

pub struct SteppedDraws {
    /// Draws that are alternatives, in the branches of an `.if` or in bins, count as one.
    pub count: usize,
    /// The numbers of those that are written outside every subcircuit.
    pub global: Vec<usize>,
    /// The global parameters that are 1, and that the subcircuit's lines use. A call can give them values.
    pub global_ones: Vec<String>,
    text: String,
}

impl SteppedDraws {
    /// The step, in standard deviations. It is small, so that the response is linear.
    pub const STEP: f64 = 0.1;

    pub fn new(definition: &Definition) -> Self {
        let scopes = scope::scopes(&definition.needed);
        let own = scopes[TOP].subcircuits.get(&definition.name).map(|&at| &scopes[at]);
        let is_redefined = |name: &str| scopes.iter().any(|scope| scope.functions.contains_key(name));
        let (mut numbers, mut lines, mut used, mut subcircuit) = (HashMap::new(), Vec::new(), Vec::new(), 0);
        let mut global = Vec::new();
        for (position, line) in definition.needed.iter().enumerate() {
            let keyword = line.keyword();
            subcircuit += usize::from(keyword == ".subckt");
            let place = match line.defined_name() {
                None if keyword.starts_with('.') => position.to_string(),
                name => format!("{subcircuit} {keyword} {}", name.unwrap_or_default()),
            };
            let (mut ordinal, first) = (0, numbers.len());
            let stepped = nominal::with_draws_as(&line.text, is_redefined, |draw| {
                let next = numbers.len();
                ordinal += 1;
                stepped_value(draw, *numbers.entry((place.clone(), ordinal)).or_insert(next))
            });
            if !scopes[TOP + 1..].iter().any(|scope| scope.span.contains(&position)) {
                global.extend(first..numbers.len());
            }
            if keyword != ".model" && (ordinal > 0 || own.is_some_and(|own| own.span.contains(&position))) {
                used.extend(names_in(&line.text.to_lowercase()).map(str::to_owned));
            }
            lines.push(stepped.unwrap_or_else(|| line.text.clone()));
        }

        let top = Frame::top(&scopes, false);
        let is_plain = |name: &str| name.chars().all(|c| c.is_ascii_alphanumeric() || c == '_');
        let is_one = |name: &str| {
            scopes[TOP].params.get(name).is_some_and(|text| {
                names_in(text).all(|word| word.starts_with('.')) && top.number(text) == Ok(1.0)
            })
        };
        used.retain(|name| {
            is_plain(name) && is_one(name) && own.is_some_and(|own| !own.params.contains_key(name))
        });
        used.sort();
        used.dedup();
        if let Some(own) = own {
            let ones: String = used.iter().map(|name| format!(" {name}=1")).collect();
            lines[own.span.start] += &format!("\n.param {}=0 {}=0{ones}", BOUNDS[0], BOUNDS[1]);
        }
        let options = definition.text.lines().take_while(|line| line.starts_with(".option "));
        let text = options.chain(lines.iter().map(String::as_str)).flat_map(|line| [line, "\n"]).collect();
        Self { count: numbers.len(), global, global_ones: used, text }
    }

    /// What a deck needs. Of the draws that are made once for the whole circuit, those in `moved` take their step.
    pub fn text(&self, moved: Range<usize>) -> String {
        let [(after, low), (before, high)] = Self::choice(moved);
        format!("{}.param {after}={low} {before}={high}\n", self.text)
    }

    /// What a call gives to move these draws.
    pub fn choice(moved: Range<usize>) -> [(&'static str, f64); 2] {
        [(BOUNDS[0], moved.start as f64 - 1.0), (BOUNDS[1], moved.end as f64)]
    }
}

fn stepped_value(RandomCall { name, arguments }: RandomCall, number: usize) -> String {
    let (nominal, variation) = (arguments[0], arguments[1]);
    // ngspice draws nothing unless the variation and its number of sigmas are positive.
    let deviation = match (name, arguments.get(2)) {
        ("agauss" | "gauss", Some(sigmas)) => {
            format!("max({variation},0)*(({sigmas})>0)/max({sigmas},1e-30)")
        }
        ("aunif" | "unif", _) => format!("({variation})/sqrt(3)"),
        _ => format!("({variation})"),
    };
    let relative = if matches!(name, "gauss" | "unif") { format!("*({nominal})") } else { String::new() };
    let [after, before] = BOUNDS;
    let step = SteppedDraws::STEP;
    format!("({nominal})+({number}>{after})*({number}<{before})*{step}*{deviation}{relative}")
}
