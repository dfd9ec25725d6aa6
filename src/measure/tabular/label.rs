//! One cell of a header: a name, and what tells its curve from the others.

use crate::measure::Dimension;
use crate::measure::csv_layout::{CurveTag, Layout};
use crate::measure::names::{Heading, Unit};
use crate::measure::text_values::TextValues;

/// The names of the two columns of an X/Y pair.
pub const X: &str = "X";
pub const Y: &str = "Y";

#[derive(Clone, Default, PartialEq)]
pub struct Label {
    /// With its unit. Empty in a cell like `Vgs = 0.6`.
    pub name: String,
    pub number: Option<u32>,
    pub at: TextValues,
}

impl Label {
    /// Also reads `trace (vgs=0.6) X` and `trace (vgs=0.6) Y`.
    pub fn parse(cell: &str) -> Self {
        let ends_in = |axis: &str| {
            let (trace, last) = cell.rsplit_once(' ').unwrap_or(("", cell));
            last.eq_ignore_ascii_case(axis).then_some(trace.trim_end())
        };
        if let Some(trace) = ends_in(X) {
            return Self { name: X.to_owned(), ..Self::of_trace(trace) };
        }
        let mut label = Self::of_trace(ends_in(Y).unwrap_or(cell));
        if label.name.is_empty() && ends_in(Y).is_some() {
            Y.clone_into(&mut label.name);
        }
        label
    }

    fn of_trace(cell: &str) -> Self {
        let key = cell.split_once(['=', ':']).and_then(|(key, _)| Heading::parse(key));
        if key.is_some_and(|key| key.unit.is_ok() && !key.quantity.is_measured()) {
            let at = TextValues::in_text(cell);
            if at != TextValues::default() {
                return Self { at, ..Self::default() };
            }
        }
        let (name, tag) = CurveTag::split(cell).unwrap_or((cell, None));
        let label = Self::named(name.trim());
        match tag {
            Some(CurveTag::Numbered(number)) => Self { number: Some(number), ..label },
            Some(CurveTag::At(at)) => Self { at, ..label },
            None => label,
        }
    }

    pub fn named(name: &str) -> Self {
        Self { name: name.to_owned(), ..Self::default() }
    }

    /// `None` also if the unit is none of that quantity, and for a bare `t`, which is as often a time.
    pub fn heading(&self) -> Option<Heading> {
        Heading::parse(&self.name)
            .filter(|heading| heading.unit.is_ok() && !self.name.eq_ignore_ascii_case("t"))
    }

    pub fn meaning(&self) -> Option<&'static str> {
        self.heading().map(|heading| heading.name)
    }

    pub fn is_voltage(&self) -> bool {
        self.heading().is_some_and(|heading| heading.quantity == Dimension::Voltage)
    }

    pub fn is_measured(&self) -> bool {
        self.heading().is_some_and(|heading| heading.quantity.is_measured())
    }

    pub fn has_conditions(&self) -> bool {
        self.at.entries().next().is_some()
    }

    /// Takes the name `new`, but keeps its own unit if that states none.
    pub fn rename(&mut self, new: &str) {
        let heading = Heading::parse(new).filter(|heading| heading.unit == Ok(Unit::Decade(0)));
        let unit =
            heading.filter(|_| !new.ends_with([')', ']'])).and_then(|h| unit_in(&self.name, h.quantity));
        self.name = unit.map_or_else(|| new.to_owned(), |unit| format!("{new} ({unit})"));
    }

    /// As `csv` reads it.
    pub fn cell(&self) -> String {
        match self.number {
            _ if self.name.is_empty() => String::new(),
            _ if self.has_conditions() => format!("{} @ {}", self.name, statement(&self.at)),
            Some(number) => format!("{}({number})", self.name),
            None => self.name.clone(),
        }
    }
}

/// The unit of `quantity` with which `text` ends.
pub fn unit_in(text: &str, quantity: Dimension) -> Option<&str> {
    let unit = text.trim_end_matches([')', ']', '.', ':']).rsplit([' ', '_', '(', '[', '/']).next()?;
    (unit.contains(char::is_alphabetic) && Unit::parse(unit, quantity).is_some()).then_some(unit)
}

fn statement(values: &TextValues) -> String {
    values.entries().map(|(name, _, value)| format!("{name}={value:e};")).collect::<Vec<_>>().join(" ")
}

/// The terminal that a voltage like `vg`, `vgs` or `vsg` drives.
pub fn terminal(meaning: &str) -> Option<char> {
    meaning.strip_prefix('v').map(|ends| ends.chars().find(|&end| end != 's').unwrap_or('s'))
}

/// The voltages of a matrix's left and top edge, from a corner like `Vds\Vgs`.
pub fn corner(cell: &str) -> Option<(&str, &str)> {
    let (left, top) = cell.split_once('\\').or_else(|| cell.split_once('/'))?;
    let (left, top) = (left.trim(), top.trim_start_matches('\\').trim());
    (Label::named(left).is_voltage() && Label::named(top).is_voltage()).then_some((left, top))
}

/// Whether `csv` reads these cells as a header in which no two columns mean the same.
pub fn is_plain_header(cells: &[String]) -> bool {
    Layout::parse(cells).is_some_and(|layout| layout.curves().is_ok())
}
