//! A fitted card as SPICE text and as a table, and a user's card as a starting point.

use crate::fit::solver::Status;
use crate::fit::{Fitted, Origin};
use crate::io::number;
use crate::model::Card;
use crate::model::params::{Group, Params, Spec};
use crate::report::{Column, Table};
use crate::spice;
use crate::spice::comment;
use anyhow::{Result, ensure};

const LINE_WIDTH: usize = 100;

/// The values that a card gives, by their positions in `Card::SPECS`.
pub fn given_values(card: &spice::Definition) -> Result<Vec<(usize, f64)>> {
    ensure!(
        card.is_acmos(),
        card.error(format!("{} is not an acmos model, so a fit cannot start from it", card.name))
    );
    let known = card.params.iter().filter_map(|field| Some((Card::index_of(&field.name)?, field)));
    known.map(|(index, field)| Ok((index, card.number(field)?))).collect()
}

/// `words` in lines that fit the page, unless one word alone does not.
fn wrapped(words: impl Iterator<Item = String>) -> Vec<String> {
    let mut lines: Vec<String> = Vec::new();
    for word in words {
        match lines.last_mut().filter(|line| line.len() + word.len() < LINE_WIDTH) {
            Some(line) => line.extend([" ", &word]),
            None => lines.push(word),
        }
    }
    lines
}

/// Any text as comment lines.
pub fn comments(text: &str) -> String {
    wrapped(text.split_whitespace().map(str::to_owned)).iter().map(|line| comment(line) + "\n").collect()
}

impl Fitted {
    fn entries(&self) -> impl Iterator<Item = (&'static Spec, f64, Origin)> {
        let entry = |index: usize| Some((&Card::SPECS[index], self.card.value(index), self.origins[index]?));
        Card::groups().into_iter().flatten().filter(|&index| self.card.is_given(index)).filter_map(entry)
    }

    /// The names of the fitted values with this status.
    pub fn flagged(&self, wanted: Status) -> Vec<&'static str> {
        let has_it = |origin: &Origin| matches!(origin, Origin::Fitted(_, status) if *status == wanted);
        self.entries().filter(|(_, _, origin)| has_it(origin)).map(|(spec, ..)| spec.name()).collect()
    }

    /// The `.model` statement, with each group of parameters on lines of its own.
    pub fn statement(&self, name: &str) -> String {
        let mut text = format!(".model {name} acmos type={}\n", self.card.r#type);
        let is_idle = |spec: &Spec, value: f64| {
            spec.group == Group::Polarity || spec.group == Group::SizeTerms && value == 0.0
        };
        let entries: Vec<_> = self.entries().filter(|&(spec, value, _)| !is_idle(spec, value)).collect();
        for group in entries.chunk_by(|a, b| a.0.group == b.0.group) {
            let pairs =
                group.iter().map(|(spec, value, _)| format!("{}={}", spec.name(), number::spice(*value)));
            wrapped(pairs).iter().for_each(|line| text.extend(["+ ", line, "\n"]));
        }
        text
    }

    pub fn parameter_table(&self, name: &str) -> Table {
        let mut table = parameter_columns();
        self.add_parameters(name, &mut table);
        table
    }

    pub fn add_parameters(&self, name: &str, table: &mut Table) {
        for (spec, value, origin) in self.entries() {
            let (sigma, status) = match origin {
                Origin::Fitted(sigma, Status::Determined) => (Some(sigma), "fitted"),
                Origin::Fitted(sigma, Status::Undetermined) => (Some(sigma), "not determined"),
                Origin::Fitted(_, Status::AtBound) => (None, "at a bound"),
                Origin::Fixed => (None, "fixed"),
                Origin::StartCard => (None, "from the start card"),
                Origin::Assumed => (None, "assumed"),
                Origin::Data => (None, "from the files"),
            };
            let texts = [spec.unit(), status, spec.description()].map(Into::into);
            table.row([name.into(), spec.name().into(), value.into(), sigma.into()].into_iter().chain(texts));
        }
    }
}

pub fn parameter_columns() -> Table {
    Table::new([
        Column::text("model", "Model"),
        Column::text("name", "Parameter"),
        Column::number("value", "Value", ""),
        Column::number("sigma", "±", ""),
        Column::text("unit", "Unit"),
        Column::text("status", "Status"),
        Column::text("description", "Meaning"),
    ])
}
