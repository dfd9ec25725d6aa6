//! The transistor models that a definition comes down to: their values, the comments above them, and a copy
//! of the definition with one value changed.

use super::definition::{Definition, ModelKind};
use super::hierarchy::Frame;
use super::scope;
use super::statement::{self, Field, Statement};
use crate::io::number::parse_spice;
use crate::io::text;
use std::collections::HashMap;

/// In a huge subcircuit, only the first elements are looked at.
const MOST_ELEMENTS: usize = 2000;

#[derive(Clone, Default)]
pub struct Contents {
    /// Each once, as its first instance has it.
    pub models: Vec<InnerModel>,
    /// Whether a subcircuit adds resistors around them.
    pub has_resistors: bool,
}

/// The `.model` of a MOSFET.
#[derive(Clone)]
pub struct InnerModel {
    pub kind: ModelKind,
    /// What the model and its instance set, as far as it can be worked out.
    values: HashMap<String, f64>,
    statement: Statement,
}

impl InnerModel {
    pub fn value(&self, name: &str) -> Option<f64> {
        self.values.get(name).copied()
    }

    /// Whether a parameter is given and is not zero.
    pub fn is_set(&self, name: &str) -> bool {
        self.value(name).is_some_and(|value| value != 0.0)
    }

    /// The comment lines between this model and the one before it, as one text.
    pub fn preamble(&self) -> String {
        let file = &self.statement.file;
        // A pipe cannot be read twice.
        let text = if file.is_file() { text::read(file).unwrap_or_default() } else { String::new() };
        let mut words = Vec::new();
        for line in text.lines().take(self.statement.line() - 1).map(str::trim) {
            let bare = line.trim_start_matches(['*', ' ', '\t']);
            // A model that is commented out takes its own comments with it.
            if [".model", ".ends", ".endl"].iter().any(|end| bare.to_lowercase().starts_with(end)) {
                words.clear();
            } else if line.starts_with('*') {
                words.extend(bare.split_whitespace());
            }
        }
        words.join(" ")
    }
}

impl Contents {
    fn add(&mut self, model: &Statement, values: impl Iterator<Item = (String, f64)>) {
        let kind = ModelKind::of_type(&model.model_type().unwrap_or_default());
        let is_known = self.models.iter().any(|known| known.statement.text == model.text);
        if !is_known && !matches!(kind, ModelKind::Other(_)) {
            self.models.push(InnerModel { kind, values: values.collect(), statement: model.clone() });
        }
    }

    fn collect(&mut self, frame: &Frame, budget: &mut usize) {
        for statement in frame.statements() {
            let Some(left) = budget.checked_sub(1) else { return };
            *budget = left;
            self.has_resistors |= statement.text.starts_with(['r', 'R']);
            if let Some(element) = frame.element(statement) {
                let fields = element.model.scan_fields().skip(2).chain(statement.assignments());
                let value = |field: Field| element.value(&field.name)?.ok().map(|value| (field.name, value));
                self.add(element.model, fields.filter_map(value));
            }
            if let Some(inner) = frame.call(statement, frame.arguments(statement)) {
                self.collect(&inner, budget);
            }
        }
    }
}

impl Definition {
    /// What an instance with these parameters holds.
    pub fn contents(&self, given: &[(String, f64)]) -> Contents {
        let scopes = scope::scopes(&self.needed);
        let top = Frame::top(&scopes, false);
        let mut contents = Contents::default();
        let arguments = given.iter().map(|(name, value)| (name.clone(), format!("{value:e}"))).collect();
        if let Some((model, _)) = top.model(&self.name).filter(|_| self.kind != ModelKind::Subcircuit) {
            let value = |field: &Field| Some((field.name.clone(), top.number(field.value.as_ref()?).ok()?));
            contents.add(model.statement, self.params.iter().filter_map(value).chain(given.iter().cloned()));
        } else if let Some(inside) = top.enter(&self.name, "x1", arguments) {
            contents.collect(&inside, &mut { MOST_ELEMENTS });
        }
        contents
    }

    /// [`Self::text`] with the parameter `name` of `model` multiplied by `factor`.
    pub fn text_with_scaled(&self, model: &InnerModel, name: &str, factor: f64) -> String {
        let scaled = |value: &str| match parse_spice(value) {
            Ok(number) => format!("{:e}", factor * number),
            Err(_) => format!("{{{factor}*({})}}", value.trim_matches(['{', '}', '\''])),
        };
        let word = |field: Field| match field.value {
            Some(value) if field.name == name => format!(" {name}={}", scaled(&value)),
            Some(value) => format!(" {}={value}", field.name),
            None => format!(" {}", field.name),
        };
        let line = |line: &Statement| {
            if line.model_type().is_some() && line.defined_name() == model.statement.defined_name() {
                format!(".model{}\n", line.scan_fields().map(word).collect::<String>())
            } else {
                format!("{}\n", line.text)
            }
        };
        statement::split(&model.statement.file, &self.text, 0).iter().map(line).collect()
    }
}
