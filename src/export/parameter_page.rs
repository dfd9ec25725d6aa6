//! `docs/parameters.md` is what the parameter tables say.

use super::headings::groups;
use crate::model::branches::Output;
use crate::model::network::operating_point::{OUTPUTS, OVERLAP_OUTPUTS};
use crate::model::params::{
    Card, DefaultValue, Instance, OverlapCard, OverlapInstance, Params, Spec, compact, text,
};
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
