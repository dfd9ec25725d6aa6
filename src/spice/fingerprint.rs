//! Tells whether two netlists mean the same device by a subcircuit's name.
//!
//! A kit's corners share their subcircuits and differ in global parameters. So the fingerprint covers the
//! subcircuit's text and the values of the global parameters that it reads, and nothing else in the netlist.

use super::definition::Definition;
use super::expression::{self, Evaluated, FunctionCall, Meanings, RANDOM, is_in_name};
use super::scope::{self, Scope, TOP};
use super::statement::Statement;
use crate::io::output::checksum;
use std::cell::RefCell;
use std::collections::{BTreeMap, BTreeSet};

pub struct Fingerprint {
    /// Libraries store it, so it must not change between releases.
    pub digest: String,
    /// The global parameters that the device depends on, also through others, with their values.
    pub parameters: BTreeMap<String, String>,
}

impl Fingerprint {
    /// `None` unless the top level defines the subcircuit `name`.
    pub fn of(statements: &[Statement], scopes: &[Scope], name: &str) -> Option<Self> {
        Self::switched_on(statements, scopes, name, &[])
    }

    /// What it would be with each of these global parameters at 1.
    pub fn switched_on(
        statements: &[Statement],
        scopes: &[Scope],
        name: &str,
        switches: &[String],
    ) -> Option<Self> {
        let top = &scopes[TOP];
        top.subcircuits.get(name)?;
        let (mut text, mut read) = (String::new(), BTreeSet::new());
        let (mut waiting, mut seen) = (vec![name.to_owned()], BTreeSet::new());
        while let Some(name) = waiting.pop() {
            if !seen.insert(name.clone()) {
                continue;
            }
            let subcircuit = top.subcircuits.get(&name).map(|&scope| &scopes[scope]);
            // A deck may load its kit twice.
            let mut distinct = BTreeSet::new();
            let models = top.models.get(&name).into_iter().flatten().map(|line| line.statement);
            let models = models.filter(|model| distinct.insert(&model.text));
            for line in subcircuit.iter().flat_map(|scope| &statements[scope.span.clone()]).chain(models) {
                let lower = line.text.to_lowercase();
                text.extend(lower.split_whitespace());
                let is_global = |word: &&str| {
                    (top.params.contains_key(*word) || top.functions.contains_key(*word))
                        && !subcircuit.is_some_and(|scope| scope.params.contains_key(*word))
                };
                read.extend(operands(values_of(&lower)).filter(is_global).map(str::to_owned));
                if !lower.starts_with('.') {
                    waiting.extend(line.connections().into_iter().skip(2));
                    waiting.extend(line.connections().pop());
                }
            }
        }
        let on = switches.iter().filter(|&name| top.params.contains_key(name));
        let globals = Globals { top, known: RefCell::new(on.map(|name| (name.clone(), Ok(1.0))).collect()) };
        let mut waiting = Vec::from_iter(read);
        while let Some(name) = waiting.pop() {
            let Some(function) = top.functions.get(&name) else {
                text += &format!("{name}={}", globals.shown(&name));
                continue;
            };
            if seen.insert(format!("{name}()")) {
                let body = function.body.to_lowercase();
                text.extend(body.split_whitespace());
                let is_global = |word: &&str| {
                    (top.params.contains_key(*word) || top.functions.contains_key(*word))
                        && !function.arguments.iter().any(|argument| argument == word)
                };
                waiting.extend(operands(&body).filter(is_global).map(str::to_owned));
            }
        }
        let names: Vec<String> = globals.known.borrow().keys().cloned().collect();
        let parameters = names.into_iter().map(|name| (name.clone(), globals.shown(&name))).collect();
        Some(Self { digest: checksum(text.as_bytes()), parameters })
    }
}

impl Definition {
    /// `None` unless this is a subcircuit.
    pub fn fingerprint(&self) -> Option<Fingerprint> {
        Fingerprint::of(&self.needed, &scope::scopes(&self.needed), &self.name)
    }
}

/// A line without the names of its element and nodes, which a parameter may share.
fn values_of(line: &str) -> &str {
    if [".if", ".elseif", ".param", ".func"].iter().any(|keyword| line.starts_with(keyword)) {
        return line;
    }
    // A resistor's or a source's value may stand bare after its two nodes.
    if line.starts_with(['r', 'c', 'l', 'v', 'i']) {
        return (0..3)
            .fold(line, |rest, _| rest.split_once(char::is_whitespace).unwrap_or_default().1.trim());
    }
    &line[line.find(['=', '{', '\'']).unwrap_or(line.len())..]
}

/// The words of `text` that are not being assigned to.
fn operands(text: &str) -> impl Iterator<Item = &str> {
    text.split(|c| !is_in_name(c)).filter(move |word| {
        let after = text[word.as_ptr().addr() - text.as_ptr().addr() + word.len()..].trim_start();
        !word.is_empty() && (!after.starts_with('=') || after.starts_with("=="))
    })
}

/// Works out global parameters. A draw counts with its spread, so that switching it on changes a value.
struct Globals<'a> {
    top: &'a Scope<'a>,
    known: RefCell<BTreeMap<String, Evaluated>>,
}

impl Globals<'_> {
    /// A value that only ngspice can work out, such as one with `temper`, is known by its text.
    fn shown(&self, name: &str) -> String {
        let text = || self.top.params[name].to_lowercase().split_whitespace().collect();
        // Adding zero turns -0 into 0.
        self.parameter(name, 0).map_or_else(|_| text(), |value| format!("{:.9e}", value + 0.0))
    }
}

impl Meanings for Globals<'_> {
    fn parameter(&self, name: &str, depth: usize) -> Evaluated {
        let text = self.top.params.get(name).ok_or("no such parameter")?;
        if let Some(value) = self.known.borrow().get(name) {
            return value.clone();
        }
        self.known.borrow_mut().insert(name.into(), Err("it refers to itself".into()));
        let value = expression::evaluate(text, self, depth);
        self.known.borrow_mut().insert(name.into(), value.clone());
        value
    }

    fn function(&self, name: &str, arguments: &[f64], depth: usize) -> Option<Evaluated> {
        if let Some(function) = self.top.functions.get(name) {
            let bound = FunctionCall { names: &function.arguments, values: arguments, outside: self };
            return Some(expression::evaluate(&function.body, &bound, depth));
        }
        match arguments {
            [_, _, _] if name == "limit" => None,
            [nominal, spread, sigmas @ ..] if RANDOM.contains(&name) => {
                Some(Ok(nominal + spread / sigmas.first().unwrap_or(&1.0)))
            }
            _ => None,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::spice::statement::split;

    const KIT: &str = ".param on=0 shift=0.1 sheet=50\n.param dv={shift + on*agauss(0,0.01,1)} gain=2\n\
        .func twice(x) {gain*x}\n.model core nmos vto={0.4+dv}\n\
        .subckt fet d g s b w=1\nm1 d g s b core w={twice(w)}\n.ends\n";

    fn with(more: &str) -> Fingerprint {
        let statements = split("f".as_ref(), &format!("{KIT}{more}"), 0);
        Fingerprint::of(&statements, &scope::scopes(&statements), "fet").unwrap()
    }

    #[test]
    fn only_what_the_device_reads_counts() {
        let plain = with("");
        assert_eq!(Vec::from_iter(plain.parameters.keys()), ["dv", "gain", "on", "shift"]);
        for same in [".param sheet=60 w=5 vto=1 d=2 x=3", ".PARAM Shift={50m*2}", ".model other nmos"] {
            assert_eq!(with(same).digest, plain.digest, "{same}");
        }
        for other in [".param on=1", ".param shift=0.11", ".param gain=3", ".func twice(x) {x}"] {
            assert_ne!(with(other).digest, plain.digest, "{other}");
        }
    }
}
