//! The generated blocks of `verilog-a/acmos.va` are those of the plugin's tables.
//! `ACMOS_REGENERATE=1 cargo test --lib export` rewrites them.

use super::headings::groups;
use super::{twin_map, twin_scaling};
use crate::model::branches::Output;
use crate::model::network::operating_point::{OUTPUTS, OVERLAP_OUTPUTS};
use crate::model::params::{
    Card, DefaultValue, Instance, OverlapCard, OverlapInstance, Params, Spec, compact, text,
};
use std::{env, fs};

/// One macro call a line, with the arguments in columns.
fn calls(name: &str, rows: &[Vec<String>]) -> String {
    let width = |column: usize| rows.iter().map(|row| row[column].len() + 2).max().unwrap();
    let line = |row: &Vec<String>| {
        let (last, others) = row.split_last().unwrap();
        let cell = |(column, cell)| format!("{:1$}", format!("{cell},"), width(column));
        format!("    `{name}({}{last})\n", others.iter().enumerate().map(cell).collect::<String>())
    };
    rows.iter().map(line).collect()
}

fn arguments(spec: &Spec) -> Vec<String> {
    let name = match spec.name() {
        keyword @ ("nmos" | "pmos") => format!("`{} ", keyword.to_uppercase()),
        name => name.to_owned(),
    };
    let (default, description) = match spec.default {
        DefaultValue::Value(value) => (compact(value), spec.description().to_owned()),
        DefaultValue::SameAs(leader) => (leader.to_owned(), spec.description().to_owned()),
        // The equations ask $param_given, and never read this 0.
        DefaultValue::Derived(rule) => ("0".to_owned(), format!("{} (default: {rule})", spec.description())),
    };
    // An exponent would make an integer's bound a real number.
    let bound = |value: f64| if spec.integer { value.to_string() } else { compact(value) };
    let kind = if spec.integer { "integer" } else { "real" }.to_owned();
    let [unit, description] = [spec.unit(), &description].map(|words| format!("{words:?}"));
    vec![kind, name, default, bound(spec.min), bound(spec.max), unit, description]
}

/// In Verilog-A the multiplier is the simulator's own, and our name is the alias.
fn is_multiplier(spec: &Spec) -> bool {
    spec.names().any(|name| name == "$mfactor")
}

fn aliases(spec: &Spec) -> Vec<String> {
    let name = spec.name();
    if is_multiplier(spec) {
        return vec![format!("    `MULTIPLIER_ALIAS({name})\n")];
    }
    spec.names().skip(1).map(|alias| format!("    aliasparam {alias} = {name};\n")).collect()
}

fn parameters<P: Params>(macro_name: &str) -> String {
    let group = |(heading, specs): (&str, Vec<Spec>)| {
        let rows: Vec<_> = specs.iter().filter(|spec| !is_multiplier(spec)).map(arguments).collect();
        let aliases: String = specs.iter().flat_map(aliases).collect();
        format!("\n    // {heading}\n{}{aliases}", calls(macro_name, &rows))
    };
    groups::<P>().into_iter().map(group).collect()
}

fn declarations<I: Params, C: Params>(outputs: &[Output]) -> String {
    let row = |output: &Output| {
        let [unit, description] =
            [output.c_unit, output.c_description].map(|words| format!("{:?}", text(words)));
        vec![text(output.c_name).to_owned(), unit, description]
    };
    let outputs = calls("OUTPUT", &outputs.iter().map(row).collect::<Vec<_>>());
    format!("{}{}\n    // Operating point\n{outputs}\n", parameters::<I>("INSTANCE"), parameters::<C>("CARD"))
}

fn with_block(source: String, (name, text): (&str, String)) -> String {
    let start = format!("// generated: {name}\n");
    let (before, rest) = source.split_once(&start).expect("the first mark is there");
    let end = rest.find("// end of generated\n").expect("the second mark is there");
    [before, &start, &text, &rest[rest[..end].trim_end_matches(' ').len()..]].concat()
}

#[test]
fn the_twins_blocks_match_the_tables() {
    let path = concat!(env!("CARGO_MANIFEST_DIR"), "/verilog-a/acmos.va");
    let blocks = [
        ("acmos", declarations::<Instance, Card>(OUTPUTS)),
        ("knots", calls("CARD", &twin_map::knots().iter().map(arguments).collect::<Vec<_>>())),
        ("cells", twin_map::cells()),
        ("scaled values", twin_scaling::variables()),
        ("empty sums", twin_scaling::empty_sums()),
        ("sums of cells", twin_map::sums()),
        ("laws", twin_scaling::laws()),
        ("acmos_ov", declarations::<OverlapInstance, OverlapCard>(OVERLAP_OUTPUTS)),
    ];
    let fresh = blocks.into_iter().fold(fs::read_to_string(path).unwrap(), with_block);
    if env::var_os("ACMOS_REGENERATE").is_some() {
        fs::write(path, &fresh).unwrap();
    }
    let remedy = "run ACMOS_REGENERATE=1 cargo test --lib export";
    assert!(fs::read_to_string(path).unwrap() == fresh, "verilog-a/acmos.va is stale: {remedy}");
}
