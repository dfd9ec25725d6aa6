//! Rewrites the rows above a table's numbers into one header row.

use super::cells::is_number;
use super::label::{Label, X, Y, terminal};
use super::stretch::{HeadedRows, is_data};
use super::{matrix, probes, side_by_side};
use crate::io::text::excerpt;
use crate::measure::Dimension;
use crate::measure::column_names::LEFT_OUT;
use crate::measure::csv_layout::{CsvRow, Layout, MAX_COLUMNS};
use crate::measure::names::{Heading, Unit};
use crate::measure::notes::note;
use crate::measure::text_values::TextValues;

/// How far above the numbers the rows of a header may lie.
const HEADER_ROWS: usize = 8;

/// Goes through the headers of one table. An error is advice, for the case that no header is understood.
#[derive(Clone)]
pub struct Rewriter {
    pub notes: Vec<String>,
    separator: u8,
    /// The values that are stated outside the table.
    known: TextValues,
    /// What the cells of the last matrix held; the next may not say so again.
    measured: Option<String>,
}

pub fn is_understood(stretch: &HeadedRows) -> bool {
    stretch.head.iter().any(|row| Layout::parse(&row.cells).is_some())
}

impl Rewriter {
    pub fn new(separator: u8, known: &TextValues) -> Self {
        Self { notes: Vec::new(), separator, known: known.clone(), measured: None }
    }

    /// Leaves a header alone that needs nothing.
    pub fn rewrite(&mut self, stretch: &mut HeadedRows) -> Result<(), String> {
        let edge = matrix::label_edge(stretch, &mut self.notes);
        join_split_names(stretch);
        let width = stretch.width();
        let candidates = (0..stretch.head.len()).rev().take(HEADER_ROWS);
        let mut rows = candidates.map(|at| (at, self.labels(&stretch.head[at], width)));
        let Some((at, labels)) = rows.find(|(at, labels)| is_row_of_names(labels, &stretch.head, *at)) else {
            return edge;
        };
        self.settle(stretch, at, labels, false).and(edge)
    }

    /// Puts a header of these names over the numbers, in place of what the file has.
    pub fn name_by_position(
        &mut self,
        stretch: &mut HeadedRows,
        names: &[String],
        repeats: bool,
    ) -> Result<(), String> {
        let width = stretch.added.first().map_or(stretch.width(), |added| added.0);
        if names.len() > width {
            return Err(format!("--columns names {} columns, but the table has {width}", names.len()));
        }
        let is_unit = |cell: &str| {
            [Dimension::Voltage, Dimension::Current, Dimension::Capacitance]
                .iter()
                .any(|&q| Unit::parse(cell, q).is_some())
        };
        let at = stretch
            .head
            .iter()
            .rposition(|row| !row.filled().all(|(_, cell)| is_unit(cell)))
            .map_or(0, |at| at + 1);
        let mut above = stretch.head[..at].iter().rev().take(HEADER_ROWS).map(|row| self.labels(row, width));
        let is_old_header = |labels: &Vec<Label>| {
            labels
                .iter()
                .rposition(|label| *label != Label::default())
                .is_some_and(|last| last + 1 == stretch.width())
                && labels.iter().any(|label| !label.name.is_empty())
                && !labels.iter().any(|label| is_number(&label.name))
        };
        let mut labels = above.find(is_old_header).unwrap_or_default();
        labels.resize(width, Label::default());
        let mut names = names.iter().cycle().take(if repeats { width } else { names.len() });
        for label in &mut labels {
            match names.next().map(|name| Label::parse(name)) {
                Some(new) if new.name.is_empty() || new.name == LEFT_OUT => *label = Label::default(),
                Some(new) => {
                    label.rename(&new.name);
                    label.at.update(&new.at);
                    label.number = new.number.or(label.number);
                }
                None => {
                    *label = Label::default();
                    note(&mut self.notes, "the columns beyond those that --columns names were left out");
                }
            }
        }
        labels.extend(stretch.added.iter().map(|(_, name)| Label::parse(name)));
        let line = stretch.body.first().map_or(1, |row| row.line);
        stretch.head.insert(at, CsvRow { line, cells: Vec::new() });
        self.settle(stretch, at, labels, true)
    }

    /// A label for each cell. Brackets hold cells together, as in `trace (vgs=1,vbs=0)`.
    fn labels(&self, row: &CsvRow, width: usize) -> Vec<Label> {
        let cells = &row.cells[usize::from(self.separator == b' ' && row.cell(0) == "#")..];
        let mut joined: Vec<String> = Vec::new();
        for cell in cells.iter().take(10 * MAX_COLUMNS) {
            match joined.last_mut() {
                Some(open)
                    if cells.len() > width
                        && open.len() < 200
                        && open.matches('(').count() > open.matches(')').count() =>
                {
                    *open = format!("{open},{cell}");
                }
                _ => joined.push(cell.clone()),
            }
        }
        joined.iter().take(MAX_COLUMNS + 1).map(|cell| Label::parse(cell)).collect()
    }

    /// Completes the labels of the row `at`, and writes them there.
    fn settle(
        &mut self,
        stretch: &mut HeadedRows,
        at: usize,
        mut labels: Vec<Label>,
        is_new: bool,
    ) -> Result<(), String> {
        let width = stretch.width();
        labels.resize(labels.len().max(width.min(MAX_COLUMNS)), Label::default());
        let original = labels.clone();
        self.name_probes(&mut labels);
        let rows = condition_rows(&stretch.head, at, &labels);
        self.name_measured(&mut labels, &rows, stretch, at);
        self.name_sweep(&mut labels, &rows, stretch)?;
        let (taken, rows): (Vec<usize>, Vec<_>) = rows.into_iter().unzip();
        side_by_side::tell_apart(&mut labels, &rows, stretch, &mut self.notes)?;
        if labels == original && !is_new {
            return Ok(());
        }
        // An unknown name with a `=` in it would pass for a statement.
        let cell = |label: &Label| {
            if Heading::parse(&label.name).is_some() || !label.name.contains('=') {
                label.cell()
            } else {
                String::new()
            }
        };
        stretch.head[at].cells = labels.iter().map(cell).collect();
        taken.iter().rev().for_each(|&row| _ = stretch.head.remove(row));
        // A pair of columns may end early; between blanks, it is then unknown which did.
        if self.separator != b' '
            && labels
                .iter()
                .any(|label| label.is_voltage() && (label.has_conditions() || label.number.is_some()))
        {
            for row in stretch
                .body
                .iter_mut()
                .filter(|row| row.cells.len() < width && row.cells.len() % 2 == 0 && is_data(row))
            {
                row.cells.resize(width.min(MAX_COLUMNS), String::new());
            }
        }
        Ok(())
    }

    fn name_probes(&mut self, labels: &mut [Label]) {
        let plain: Vec<_> = labels.iter().filter_map(Label::meaning).collect();
        for label in labels.iter_mut().filter(|label| label.heading().is_none()) {
            let Some(meaning) = probes::meaning(&label.name) else { continue };
            let name = excerpt(&std::mem::take(&mut label.name));
            if plain.contains(&meaning) {
                note(&mut self.notes, &format!("'{name}' was left out, as another column is {meaning}"));
            } else {
                note(&mut self.notes, &format!("'{name}' was read as {meaning}"));
                meaning.clone_into(&mut label.name);
            }
        }
    }

    /// Names the columns that have only a condition, after a title.
    fn name_measured(
        &mut self,
        labels: &mut [Label],
        rows: &[(usize, Vec<TextValues>)],
        stretch: &HeadedRows,
        at: usize,
    ) {
        let is_under_condition = |index: usize| {
            rows.iter()
                .any(|(_, row)| row.iter().take(index + 1).any(|values| *values != TextValues::default()))
        };
        let is_unnamed = |&index: &usize| {
            let label = &labels[index];
            (label.name == Y
                || label.name.is_empty() && (label.has_conditions() || is_under_condition(index)))
                && stretch.column(index).take(100).any(|value| value.is_some())
        };
        let unnamed: Vec<usize> = (0..labels.len()).filter(is_unnamed).collect();
        // Beside a named current, a cell like `Vds = 1` is a remark on it.
        let is_remark = rows.is_empty() && labels.iter().any(Label::is_measured);
        let has_conditions = !rows.is_empty() || labels.iter().any(Label::has_conditions);
        let titled = matrix::named_in_titles(&stretch.head[..at]);
        if unnamed.is_empty() || is_remark || !(has_conditions || titled.is_some()) {
            return;
        }
        let beside = labels.iter().find(|label| label.is_measured()).map(|label| label.name.clone());
        let name = beside.or(titled).or(self.measured.take());
        let shown = name
            .as_deref()
            .map_or("drain currents in amperes, as no title says otherwise".to_owned(), excerpt);
        note(&mut self.notes, &format!("the columns without a name were read as {shown}"));
        unnamed.iter().for_each(|&index| name.as_deref().unwrap_or("id").clone_into(&mut labels[index].name));
        self.measured = name;
    }

    /// A sweep like `X` or `v-sweep` is of the gate or the drain, whichever is not stated.
    fn name_sweep(
        &mut self,
        labels: &mut [Label],
        rows: &[(usize, Vec<TextValues>)],
        stretch: &HeadedRows,
    ) -> Result<(), String> {
        let Some(first) = labels.iter().position(|label| probes::is_anonymous_sweep(&label.name)) else {
            return Ok(());
        };
        let starts_moving = |index: usize| {
            let mut values = stretch.column(index);
            values.next() != values.next()
        };
        let is_recorded = (0..labels.len()).any(|index| labels[index].is_voltage() && starts_moving(index));
        // Beside a named voltage, X is a place on the wafer.
        let is_place = labels[first].name == X && labels.iter().any(Label::is_voltage);
        if is_recorded || is_place || !starts_moving(first) || !labels.iter().any(Label::is_measured) {
            return Ok(());
        }
        let mut stated = TextValues::default();
        stretch.head.iter().for_each(|row| stated.update(&TextValues::in_text(&row.cells.join(" "))));
        rows.iter()
            .flat_map(|(_, row)| row)
            .chain(labels.iter().map(|label| &label.at))
            .for_each(|at| stated.update(at));
        let own = labels.iter().filter_map(Label::meaning).chain(stated.entries().map(|entry| entry.0));
        let mut held: Vec<char> = own.filter_map(terminal).filter(|end| "gd".contains(*end)).collect();
        if held.is_empty() {
            held.extend(self.known.entries().filter_map(|entry| terminal(entry.0)));
        }
        let is_of_gate =
            |label: &Label| label.meaning().is_some_and(|name| name == "c" || name.starts_with("cg"));
        let name = labels[first].name.clone();
        let shown = excerpt(&name);
        let meaning = match (held.contains(&'g'), held.contains(&'d')) {
            (true, false) => "vds",
            (false, true) => "vgs",
            (false, false) if labels.iter().any(is_of_gate) => "vgs",
            _ => {
                let advice = format!("say which with --columns, like --columns '{shown}=vgs'");
                return Err(format!("'{shown}' may be any terminal's voltage; {advice}"));
            }
        };
        note(
            &mut self.notes,
            &format!("'{shown}' was read as {meaning}, which nothing else states (--columns)"),
        );
        labels
            .iter_mut()
            .filter(|label| label.name == name)
            .for_each(|label| meaning.clone_into(&mut label.name));
        Ok(())
    }
}

fn is_row_of_names(labels: &[Label], head: &[CsvRow], at: usize) -> bool {
    let is_swept = |label: &Label| {
        let probed = Label::named(probes::meaning(&label.name).unwrap_or_default());
        label.is_voltage() || probed.is_voltage() || probes::is_anonymous_sweep(&label.name)
    };
    let is_reading = |label: &Label| {
        label.is_measured()
            || label.name == Y
            || label.has_conditions()
            || probes::meaning(&label.name).is_some()
    };
    Layout::parse(&head[at].cells).is_some()
        || labels.iter().any(is_swept)
            && !labels.iter().any(|label| is_number(&label.name))
            && (labels.iter().any(is_reading) || !condition_rows(head, at, labels).is_empty())
}

/// The rows of conditions next to the names, with their places; none if the names need none.
fn condition_rows(head: &[CsvRow], at: usize, labels: &[Label]) -> Vec<(usize, Vec<TextValues>)> {
    let near = at.saturating_sub(3)..head.len().min(at + 4);
    let rows: Vec<_> = near
        .filter(|&row| row != at)
        .filter_map(|row| Some((row, side_by_side::conditions(&head[row])?)))
        .collect();
    let measured: Vec<_> =
        labels.iter().filter(|label| label.is_measured() || label.name == Y).map(Label::meaning).collect();
    let repeats = (1..measured.len()).any(|index| measured[..index].contains(&measured[index]));
    let is_over_no_name = |row: &Vec<TextValues>| {
        row.iter()
            .zip(labels)
            .any(|(values, label)| *values != TextValues::default() && label.name.is_empty())
    };
    if repeats || rows.iter().any(|(_, row)| is_over_no_name(row)) { rows } else { Vec::new() }
}

/// `Drain` over `Voltage (V)`, where one upper cell may span several columns.
fn join_split_names(stretch: &mut HeadedRows) {
    if is_understood(stretch) {
        return;
    }
    let head = &mut stretch.head;
    for at in (1..head.len()).rev().take(3).filter(|&at| head[at].cells.len() <= MAX_COLUMNS) {
        let mut upper = "";
        let join = |(index, lower): (usize, &String)| {
            upper = Some(head[at - 1].cell(index)).filter(|cell| !cell.is_empty()).unwrap_or(upper);
            let spellings = [format!("{upper} {lower}"), format!("{lower} {upper}")];
            // "Gate" over "I" and "V" over "GS" make a name; "Vg" over "V" only adds a unit.
            let is_name = |name: &String| !lower.is_empty() && Heading::parse(name).is_some();
            spellings.into_iter().find(is_name).unwrap_or_else(|| lower.clone())
        };
        let cells: Vec<String> = head[at].cells.iter().enumerate().map(join).collect();
        if Layout::parse(&cells).is_some()
            && !cells.iter().any(|cell| cell.contains('='))
            && Label::named(head[at - 1].cell(0)).heading().is_none()
        {
            head[at].cells = cells;
            head.remove(at - 1);
            return;
        }
    }
}
