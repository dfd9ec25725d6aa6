//! `docs/parameters.md` is what the parameter tables say.

use super::headings::{groups, heading};
use crate::model::branches::Output;
use crate::model::network::operating_point::{OUTPUTS, OVERLAP_OUTPUTS};
use crate::model::params::cells::{CellShape, KNOTS};
use crate::model::params::{
    Card, DefaultValue, Group, Instance, OverlapCard, OverlapInstance, Params, Spec, compact, text,
};
use crate::model::size_map::{FIRST_LENGTH_KNOT, FIRST_WIDTH_KNOT, blocks};
use std::{env, fs, path::Path};

const HEAD: &str = "\
<!-- Generated from src/model/params/tables.rs by `ACMOS_REGENERATE=1 cargo test --lib export`. -->
# Parameters

All values are SI, and temperatures are in °C. The defaults give an ideal long-channel transistor: every
other effect is off until its parameter is set. `vto` and `delvto` have SPICE's sign; everything else reads as
for an NMOS. A value outside its range stops the analysis with a message that names it. The equations are in
[the model](model.md) and [the size and temperature laws](scaling.md).
";

const OUTPUTS_HEAD: &str = "
## Operating point of `acmos`

Read these as `@n1[gm]`. They are those of all `m` devices together, between the inner nodes, so without the
series resistances. Currents, charges and voltages have their real signs: `ids` and `vth` of an ordinary PMOS
are negative. With k and j among d, g, s and b, Cjj = ∂Qj/∂Vj and Ckj = −∂Qk/∂Vj.

With `opsign=1` they read as those of BSIM4 and PSP do: a PMOS has an NMOS's signs, and the end of the channel that
acts as the source counts as the source. Only the overlaps, junctions and leakage currents stay with their terminals.
";

fn parameter_row(spec: &Spec) -> String {
    let names: Vec<_> = spec.names().map(|name| format!("`{name}`")).collect();
    let default = match spec.default {
        DefaultValue::Value(value) => compact(value),
        DefaultValue::SameAs(leader) => format!("`{leader}`"),
        DefaultValue::Derived(rule) => rule.into(),
    };
    let range = format!(
        "{} to {}{}",
        compact(spec.min),
        compact(spec.max),
        if spec.integer { ", whole" } else { "" }
    );
    format!(
        "| {} | {default} | {} | {range} | {} |\n",
        names.join(", "),
        spec.unit().replace('*', "·"),
        spec.description()
    )
}

fn parameter_table(specs: &[Spec]) -> String {
    let rows: String = specs.iter().map(parameter_row).collect();
    format!("\n| Name | Default | Unit | Range | Meaning |\n|---|---|---|---|---|\n{rows}")
}

/// The knots take a row for each direction, and the cells one for each shape.
fn size_map() -> String {
    let knots = |first: usize, end: usize, size: &str| {
        let (first, last) = (&Card::SPECS[first], Card::SPECS[end - 1].name());
        let (name, unit, [min, max]) = (first.name(), first.unit(), [first.min, first.max].map(compact));
        format!(
            "| `{name}` … `{last}` | 0 | {unit} | {min} to {max} | {size} at each knot, rising; 0 for none |\n"
        )
    };
    let cells = |(shape, follows): (CellShape, &str)| {
        let (mut stems, mut ends) = (Vec::new(), None);
        for (first, _) in blocks().filter(|(_, block)| block.shape == shape) {
            let split = |cell: usize| Card::SPECS[first + cell].name().rsplit_once('_').unwrap();
            stems.push(format!("`{}`", split(0).0));
            ends = Some((split(0).1, split(shape.cells() - 1).1));
        }
        ends.map(|(first, last)| format!("| `_{first}` … `_{last}` | {follows} | {} |\n", stems.join(", ")))
    };
    let shapes = [
        (CellShape::Surface, "Length and finger width"),
        (CellShape::Lengths, "Length"),
        (CellShape::Widths, "Finger width"),
        (CellShape::Fingers, "Number of fingers"),
    ];
    format!(
        "\n### {}\n{}{}{}\n\
         A [cell](scaling.md#the-size-map) is named by a parameter and a suffix, as in `vto_l3w2`. Its default is 0, \
         and it has the\nunit and range of that parameter's size or temperature terms.\n\n\
         | Suffixes | Follows | Parameters |\n|---|---|---|\n{}",
        heading(Group::SizeMap),
        parameter_table(&[]),
        knots(FIRST_LENGTH_KNOT, FIRST_WIDTH_KNOT, "Drawn length"),
        knots(FIRST_WIDTH_KNOT, FIRST_LENGTH_KNOT + KNOTS, "Drawn finger width"),
        shapes.into_iter().filter_map(cells).collect::<String>()
    )
}

/// The capacitance matrices take one row each.
fn output_table(outputs: &[Output]) -> String {
    let row = |output: &Output| {
        match text(output.c_name) {
        "cdd" => "| `cdd`, `cdg` … `cbb` | F | The 16 intrinsic capacitances |\n".into(),
        "cdd_tot" => "| `cdd_tot` … `cbb_tot` | F | The same with overlaps and junctions, as an AC analysis sees them |\n".into(),
        name if name.contains("_tot") || output.c_description.starts_with("Intrinsic capacitance") => String::new(),
        name => format!("| `{name}` | {} | {} |\n", text(output.c_unit), text(output.c_description)),
    }
    };
    format!("\n| Name | Unit | Meaning |\n|---|---|---|\n{}", outputs.iter().map(row).collect::<String>())
}

fn page() -> String {
    let mut page = format!("{HEAD}\n## Instance line of `acmos`\n\n`N1 d g s b nch w=80u l=0.18u nf=16`\n");
    page += &parameter_table(Instance::SPECS);
    page += "\n## Model card of `acmos`\n\n`.model nch acmos type=1 tox=4n vto=0.45`\n";
    for (heading, specs) in groups::<Card>() {
        page += &format!("\n### {heading}\n{}", parameter_table(&specs));
    }
    page += &size_map();
    page += OUTPUTS_HEAD;
    page += &output_table(OUTPUTS);
    let shared: Vec<_> = groups::<OverlapCard>().iter().map(|(heading, _)| *heading).collect();
    page += &format!(
        "\n## `acmos_ov`\n\n`N2 g d cgd`. Its card takes the groups {} above. Its instance line:\n",
        shared.join(" and ")
    );
    page + &parameter_table(OverlapInstance::SPECS)
        + "\nIts operating point:\n"
        + &output_table(OVERLAP_OUTPUTS)
}

#[test]
fn the_reference_page_is_current() {
    let path = Path::new(env!("CARGO_MANIFEST_DIR")).join("docs/parameters.md");
    if env::var_os("ACMOS_REGENERATE").is_some() {
        fs::write(&path, page()).unwrap();
    }
    assert!(fs::read_to_string(path).unwrap() == page(), "docs/parameters.md is stale; see its first line");
}
