//! The lines `Step Information: Vgs=600m  (Run: 1/4)` in LTspice's text export.

use super::label::{Label, terminal};
use super::stretch::HeadedRows;
use crate::io::text::excerpt;
use crate::measure::column_names::LEFT_OUT;
use crate::measure::csv::LineFault;
use crate::measure::csv_layout::CsvRow;
use crate::measure::notes::note;
use std::collections::BTreeMap;

/// The parameters of a step's line, with their values.
fn parameters(row: &CsvRow) -> Option<Vec<(String, String)>> {
    row.cell(0).get(..4).filter(|start| start.eq_ignore_ascii_case("step"))?;
    let line = row.cells.join(" ").to_lowercase();
    let list = line.strip_prefix("step information:")?.split('(').next()?;
    let pairs = list.split_whitespace().filter_map(|pair| pair.split_once('='));
    Some(pairs.map(|(name, value)| (name.to_owned(), value.to_owned())).collect())
}

/// Makes each step's line a comment. A parameter that changes must be understood, or the steps would pass for one curve.
pub fn read_steps(stretch: &mut HeadedRows, notes: &mut Vec<String>) -> Result<(), LineFault> {
    let names =
        stretch.head.iter().flat_map(|row| &row.cells).filter_map(|cell| Label::parse(cell).meaning());
    let recorded: Vec<char> = names.filter_map(terminal).collect();
    let has_biases = recorded.contains(&'g') && recorded.contains(&'d');
    let mut first_values = BTreeMap::new();
    for row in stretch.head.iter_mut().chain(&mut stretch.body) {
        let Some(parameters) = parameters(row) else { continue };
        for (name, value) in &parameters {
            let is_known = name == LEFT_OUT || Label::named(name).heading().is_some();
            if is_known || first_values.entry(name.clone()).or_insert_with(|| value.clone()) == value {
                continue;
            }
            let name = excerpt(name);
            if !(has_biases && name.starts_with('v')) {
                let advice = format!("say what it is with --columns, like --columns {name}=vgs");
                return Err((
                    row.line,
                    format!("the stepped parameter '{name}' is not understood; {advice}"),
                ));
            }
            note(
                notes,
                &format!("the stepped parameter '{name}' was taken to set a voltage that has a column"),
            );
        }
        row.cells = vec![format!("# {}", row.cells.join(" "))];
    }
    Ok(())
}
