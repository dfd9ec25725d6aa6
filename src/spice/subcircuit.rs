//! What a subcircuit offers to its callers, and what it hands on to the transistor inside.

use super::definition::{Definition, ModelKind};
use super::expression::is_in_name;
use super::hierarchy::Frame;
use super::nominal;
use super::scope::{self, Scope, TOP};
use crate::io::number::{Literal, parse_spice};
use std::collections::HashMap;

/// A parameter that a call can set.
#[derive(Clone, Debug)]
pub struct Offered {
    pub name: String,
    /// An expression of numbers, built-in functions and the other parameters, without braces and with no draws.
    pub default: Option<String>,
    /// Whether it stands on the `.subckt` line, and not in a `.param` inside.
    pub is_in_header: bool,
    /// Whether the default is written as a plain number.
    pub is_constant: bool,
    /// Whether an element inside gets it under the same name, as in `sa={sa}`.
    pub is_handed_on: bool,
}

/// The line of the widest transistor in a subcircuit.
pub struct MainTransistor {
    pub name: String,
    /// Those that can be worked out.
    pub values: HashMap<String, f64>,
}

/// The words of an expression that could be names.
pub fn names_in(expression: &str) -> impl Iterator<Item = &str> {
    expression.split(|c| !is_in_name(c)).filter(|word| word.starts_with(|c: char| !c.is_ascii_digit()))
}

impl Definition {
    pub fn terminal_names(&self) -> Vec<String> {
        self.statement.connections().into_iter().skip(1).collect()
    }

    /// A subcircuit's parameters, each once, in the order written.
    pub fn offered(&self) -> Vec<Offered> {
        let scopes = scope::scopes(&self.needed);
        let Some(&own) = scopes[TOP].subcircuits.get(&self.name) else { return Vec::new() };
        let (own, top) = (&scopes[own], Frame::top(&scopes, false));
        let resolver = Resolver { scopes: [own, &scopes[TOP]], top: &top };
        let header = self.statement.assignments();
        let handed: Vec<_> = own.elements.iter().flat_map(|line| line.fields()).collect();
        let mut offered: Vec<Offered> = Vec::new();
        for name in self.params.iter().map(|param| &param.name) {
            if offered.iter().any(|known| known.name == *name) {
                continue;
            }
            let text = &own.params[name];
            let uses_it = |value: &String| names_in(&value.to_lowercase()).any(|word| word == name);
            offered.push(Offered {
                name: name.clone(),
                default: resolver.default(text),
                is_in_header: header.iter().any(|field| field.name == *name),
                is_constant: parse_spice(text.trim_matches(['{', '}', '\'', ' '])).is_ok(),
                is_handed_on: handed.iter().any(|f| f.name == *name && f.value.as_ref().is_some_and(uses_it)),
            });
        }
        offered
    }

    /// The value of a parameter inside a call that sets `given`.
    pub fn value_inside(&self, name: &str, given: &[(String, f64)]) -> Option<f64> {
        self.inside(given, |frame| frame.number(name).ok())?
    }

    /// The transistor that a call stands for, among its dummies and parasitic ones.
    pub fn main_transistor(&self, given: &[(String, f64)]) -> Option<MainTransistor> {
        let mut found = Vec::new();
        self.inside(given, |frame| collect_transistors(frame, &mut found));
        let width = |line: &MainTransistor| {
            line.values.get("w").unwrap_or(&0.0) * line.values.get("m").unwrap_or(&1.0)
        };
        found.into_iter().rev().max_by(|a, b| width(a).total_cmp(&width(b)))
    }

    fn inside<T>(&self, given: &[(String, f64)], look: impl FnOnce(&Frame) -> T) -> Option<T> {
        let scopes = scope::scopes(&self.needed);
        let given = given.iter().map(|(name, value)| (name.clone(), format!("{value:e}"))).collect();
        Some(look(&Frame::top(&scopes, false).enter(&self.name, "x1", given)?))
    }
}

fn collect_transistors(frame: &Frame, found: &mut Vec<MainTransistor>) {
    /// In a huge subcircuit, only the first ones are looked at.
    const MOST: usize = 200;
    for statement in frame.statements().take(MOST.saturating_sub(found.len())) {
        let is_mosfet = |kind: &str| !matches!(ModelKind::of_type(kind), ModelKind::Other(_));
        if let Some(element) = frame.element(statement).filter(|element| is_mosfet(element.model_type())) {
            let value = |name: &String| Some((name.clone(), element.value(name)?.ok()?));
            let values = element.params.iter().filter_map(|field| value(&field.name)).collect();
            found.push(MainTransistor { name: statement.keyword(), values });
        }
        if let Some(inner) = frame.call(statement, frame.arguments(statement)) {
            collect_transistors(&inner, found);
        }
    }
}

/// Rewrites an expression so that it needs nothing from outside its subcircuit.
struct Resolver<'a> {
    /// The subcircuit's, and the top level.
    scopes: [&'a Scope<'a>; 2],
    top: &'a Frame<'a>,
}

impl Resolver<'_> {
    fn default(&self, text: &str) -> Option<String> {
        let is_redefined = |name: &str| self.scopes.iter().any(|scope| scope.functions.contains_key(name));
        let nominal = nominal::without_draws(text, is_redefined);
        let resolved = self.resolve(nominal.as_deref().unwrap_or(text), &HashMap::new(), 0)?;
        let is_fixed = !names_in(&resolved).any(|name| self.scopes[0].params.contains_key(name));
        if is_fixed { self.top.number(&format!("({resolved})")).ok().map(shortest) } else { Some(resolved) }
    }

    /// `bound` holds the arguments of the function whose body this is.
    fn resolve(&self, text: &str, bound: &HashMap<&str, String>, depth: usize) -> Option<String> {
        const DEEPEST: usize = 20;
        let text = text.to_lowercase().replace(['\'', '"', ' ', '\t'], "");
        let text = text
            .strip_prefix('{')
            .and_then(|rest| rest.strip_suffix('}'))
            .filter(|t| !t.contains('{'))
            .unwrap_or(&text);
        let text = text.replace('{', "(").replace('}', ")");
        let (mut rest, mut resolved) = (text.as_str(), String::new());
        while let Some(first) = rest.chars().next().filter(|_| depth < DEEPEST) {
            if "+-*/%^()<>=!&|?:,".contains(first) {
                resolved.push(first);
                rest = &rest[1..];
            } else if let Some(literal) = Literal::split(rest) {
                let after = literal.rest.trim_start_matches(char::is_alphabetic);
                resolved += &shortest(parse_spice(&rest[..rest.len() - after.len()]).ok()?);
                rest = after;
            } else {
                let (name, after) = rest.split_at(rest.find(|c| !is_in_name(c)).unwrap_or(rest.len()));
                let function = self.scopes.iter().find_map(|scope| scope.functions.get(name));
                rest = after;
                resolved += &match (after.strip_prefix('('), function) {
                    _ if name.is_empty() => return None,
                    (Some(list), Some(function)) => {
                        let values;
                        (values, rest) = nominal::arguments(list)?;
                        let value = |text| Some(format!("({})", self.resolve(text, bound, depth + 1)?));
                        let pairs = function.arguments.iter().zip(values);
                        let inner: Option<_> =
                            pairs.map(|(name, text)| Some((&**name, value(text)?))).collect();
                        format!("({})", self.resolve(&function.body, &inner?, depth + 1)?)
                    }
                    (Some(_), None) => {
                        name.chars().all(|c| c.is_ascii_alphanumeric() || c == '_').then(|| name.into())?
                    }
                    (None, _) if bound.contains_key(name) => bound[name].clone(),
                    (None, _) if self.scopes[0].params.contains_key(name) => name.into(),
                    (None, _) => match self.top.number(name).ok()? {
                        value if value < 0.0 => format!("({})", shortest(value)),
                        value => shortest(value),
                    },
                };
            }
        }
        rest.is_empty().then_some(resolved)
    }
}

/// Without the rounding error of a change of unit, which could move a size across the edge of a bin.
pub fn shortest(value: f64) -> String {
    let value: f64 = format!("{value:.13e}").parse().unwrap_or(value);
    if value == 0.0 || (1e-3..1e7).contains(&value.abs()) { value.to_string() } else { format!("{value:e}") }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn defaults_need_nothing_from_outside() {
        let dir = tempfile::tempdir().unwrap();
        let text = ".param hdif=0.2u shift='-hdif'\n.func strip(x,y) {x*y+hdif}\n.model t nmos\n\
                    .subckt t d g s b w=1u l={2*hdif} ad='w * strip(w, 2)' dv={agauss(shift,1,1)*w} x={gone}\n\
                    .param sa=0 k=2\nm1 d g s b t w={w} l={l} sa={SA*k}\n.ends";
        std::fs::write(dir.path().join("k.lib"), text).unwrap();
        let offered = Definition::read_subcircuit(&dir.path().join("k.lib"), None, "t").unwrap().offered();
        let defaults: Vec<_> = offered.iter().map(|param| param.default.as_deref().unwrap_or("?")).collect();
        assert_eq!(defaults, ["1e-6", "4e-7", "w*((w)*(2)+2e-7)", "agauss((-2e-7),0,1)*w", "?", "0", "2"]);
        let kinds = |param: &Offered| (param.is_in_header, param.is_constant, param.is_handed_on);
        assert_eq!(
            [1, 5, 6].map(|at| kinds(&offered[at])),
            [(true, false, true), (false, true, true), (false, true, false)]
        );
    }
}
