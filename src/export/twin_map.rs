//! The twin's size map, from its blocks. The twin itself has the macros, and the weights of the knots.

use crate::model::params::cells::{CellBlock, CellShape, KNOTS, WIDTH_KNOTS};
use crate::model::params::{Card, Params, Spec, compact};
use crate::model::size_map::{FIRST_LENGTH_KNOT, blocks};

/// The name of the variable with the sum of a parameter's cells, or of its `_t` term's, if it has any.
pub fn sum_name(of: usize, follows_temperature: bool) -> Option<String> {
    let name = format!("{}{}_map", Card::SPECS[of].name(), if follows_temperature { "_t" } else { "" });
    blocks()
        .any(|(_, block)| (block.of, block.follows_temperature) == (of, follows_temperature))
        .then_some(name)
}

pub fn sum_names() -> Vec<String> {
    let both = |of: usize| [false, true].map(|follows_temperature| sum_name(of, follows_temperature));
    (0..FIRST_LENGTH_KNOT).flat_map(both).flatten().collect()
}

pub fn knots() -> &'static [Spec] {
    &Card::SPECS[FIRST_LENGTH_KNOT..][..KNOTS]
}

/// What a block's rows run along, as the macros call it, and the cells of each row.
fn rows(
    (first, CellBlock { shape, .. }): (usize, CellBlock),
) -> (&'static str, impl Iterator<Item = &'static [Spec]>) {
    let (along, length) = match shape {
        CellShape::Surface | CellShape::Widths => ("WIDTH", WIDTH_KNOTS),
        CellShape::Lengths => ("LENGTH", shape.cells()),
        CellShape::Fingers => ("FINGER", shape.cells()),
    };
    (along, Card::SPECS[first..][..shape.cells()].chunks(length))
}

fn listed(row: &[Spec]) -> String {
    row.iter().map(Spec::name).collect::<Vec<_>>().join(", ")
}

pub fn cells() -> String {
    let declare = |block: (usize, CellBlock)| -> String {
        let (along, rows) = rows(block);
        let range = |cell: &Spec| format!("{}, {}", compact(cell.min), compact(cell.max));
        rows.map(|row| format!("    `{along}_CELLS({}, {})\n", range(&row[0]), listed(row))).collect()
    };
    blocks().map(declare).collect()
}

/// The statements that add each block to its sum.
pub fn sums() -> String {
    let statement = |(first, block): (usize, CellBlock)| {
        let name = sum_name(block.of, block.follows_temperature).unwrap();
        let (along, rows) = rows((first, block));
        let terms = rows.zip(1..).map(|(row, knot)| match block.shape {
            CellShape::Surface => format!("\n                + at_l{knot} * `BY_{along}({})", listed(row)),
            _ => format!(" + `BY_{along}({})", listed(row)),
        });
        format!("            {name} = {name}{};\n", terms.collect::<String>())
    };
    blocks().map(statement).collect()
}
