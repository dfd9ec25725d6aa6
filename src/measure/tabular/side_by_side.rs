//! Columns of one name: copies of each other, or curves side by side.

use super::label::{Label, is_plain_header};
use super::stretch::HeadedRows;
use crate::measure::csv_layout::CsvRow;
use crate::measure::notes::note;
use crate::measure::text_values::TextValues;
use std::collections::BTreeMap;

/// What a row like `Vgs=0.6, , Vgs=0.9` says about each column. A row like `W=10u, L=1u` is about them all.
pub fn conditions(row: &CsvRow) -> Option<Vec<TextValues>> {
    let stated: Vec<TextValues> = row.cells.iter().map(|cell| TextValues::in_text(cell)).collect();
    let mut names = stated.iter().filter_map(|values| values.entries().next()).map(|entry| entry.0);
    let first = names.next()?;
    let has_names = row.cells.iter().any(|cell| Label::parse(cell).is_voltage());
    (!has_names && names.any(|name| name == first)).then_some(stated)
}

fn is_plain(labels: &[Label]) -> bool {
    is_plain_header(&labels.iter().map(Label::cell).collect::<Vec<_>>())
}

/// The known columns, divided wherever a name comes again.
fn groups(labels: &[Label]) -> Vec<Vec<usize>> {
    let (mut groups, mut names): (Vec<Vec<usize>>, Vec<&str>) = (Vec::new(), Vec::new());
    for (index, name) in
        labels.iter().enumerate().filter_map(|(index, label)| Some((index, label.meaning()?)))
    {
        match groups.last_mut() {
            Some(group) if !names.contains(&name) => group.push(index),
            _ => {
                groups.push(vec![index]);
                names.clear();
            }
        }
        names.push(name);
    }
    groups
}

/// Tags each column with its curve, from `rows` of conditions and from those in its group's names.
pub fn tell_apart(
    labels: &mut [Label],
    rows: &[Vec<TextValues>],
    stretch: &HeadedRows,
    notes: &mut Vec<String>,
) -> Result<(), String> {
    if rows.is_empty() {
        drop_copies(labels, stretch, true);
        let measured =
            labels.iter().map(|label| if label.is_measured() { label.clone() } else { Label::default() });
        if groups(&measured.collect::<Vec<_>>()).len() == 1 {
            drop_copies(labels, stretch, false);
        }
        if is_plain(labels) {
            return Ok(());
        }
    }
    let groups = groups(labels);
    let mut counts: BTreeMap<_, usize> = BTreeMap::new();
    labels.iter().for_each(|label| *counts.entry(label.meaning()).or_default() += 1);
    let is_shared = |label: &Label| !label.is_measured() && counts[&label.meaning()] == 1;
    let is_whole = |group: &Vec<usize>| {
        let members = || group.iter().map(|&at| &labels[at]);
        members().any(|label| label.is_voltage() && !is_shared(label))
            && members().any(Label::is_measured)
            && members().all(|label| label.number.is_none())
    };
    if rows.is_empty() && !labels.iter().any(Label::has_conditions) {
        if groups.len() > 1 && groups.iter().all(is_whole) {
            note(notes, "the groups of columns side by side were read as curves of one device");
            for (number, group) in (1..).zip(&groups) {
                for &at in group {
                    labels[at].number = (!is_shared(&labels[at])).then_some(number);
                }
            }
        }
        return Ok(());
    }
    let own: Vec<TextValues> = labels.iter().map(|label| label.at.clone()).collect();
    let is_stated = |values: &&TextValues| values.entries().next().is_some();
    for row in rows.iter().chain(Some(&own).filter(|own| own.iter().any(|values| is_stated(&values)))) {
        // A cell that spans several groups stands over the first of them.
        let (mut start, mut spanning) = (0, None);
        for group in &groups {
            let end = group[group.len() - 1] + 1;
            spanning = row.iter().take(end).skip(start).find(is_stated).or(spanning);
            let of_group =
                spanning.ok_or("it is not clear which columns the values in the header belong to")?;
            for &at in group {
                if !is_shared(&labels[at]) {
                    labels[at].at.update(row.get(at).filter(is_stated).unwrap_or(of_group));
                }
            }
            start = end;
        }
    }
    Ok(())
}

/// Leaves out each column that repeats an earlier one, apart from the sign of a current.
fn drop_copies(labels: &mut [Label], stretch: &HeadedRows, of_measured: bool) {
    let meanings: Vec<_> =
        labels.iter().map(|label| label.meaning().filter(|_| label.is_measured() == of_measured)).collect();
    let agree = |(a, b): (Option<f64>, Option<f64>)| match a.zip(b) {
        Some((a, b)) if of_measured => (a.abs() - b.abs()).abs() <= 1e-4 * a.abs(),
        _ => a == b,
    };
    for later in (0..labels.len()).filter(|&later| meanings[later].is_some()) {
        let is_twin = |&first: &usize| {
            meanings[first] == meanings[later]
                && (labels[first].number, &labels[first].at) == (labels[later].number, &labels[later].at)
        };
        let Some(first) = (0..later).find(is_twin) else { continue };
        if stretch.column(first).zip(stretch.column(later)).all(agree) {
            // Of a current and its magnitude, the one with the sign says more.
            let has_sign = |index: usize| stretch.column(index).flatten().any(|value| value < 0.0);
            let is_first_kept = has_sign(first) || !has_sign(later) || labels[first].name.is_empty();
            labels[if is_first_kept { later } else { first }].name.clear();
        }
    }
}
