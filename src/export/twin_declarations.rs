//! The declarations in `verilog-a/acmos.va` are those of the plugin's tables.
//! `ACMOS_REGENERATE=1 cargo test --lib verilog_a` rewrites them.

use crate::model::operating_point::{OUTPUTS, OVERLAP_OUTPUTS, Output};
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
    let group = |specs: &[Spec]| {
        let rows: Vec<_> = specs.iter().filter(|spec| !is_multiplier(spec)).map(arguments).collect();
        let aliases: String = specs.iter().flat_map(aliases).collect();
        format!("\n    // {}\n{}{aliases}", specs[0].group, calls(macro_name, &rows))
    };
    P::SPECS.chunk_by(|a, b| a.group == b.group).map(group).collect()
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

fn with_declarations(source: &str, module: &str, declarations: &str) -> String {
    let (start, end) = (format!("    // generated: {module}\n"), "    // end of generated\n");
    let (before, rest) = source.split_once(&start).expect("the first mark is there");
    let (_, after) = rest.split_once(end).expect("the second mark is there");
    [before, &start, declarations, end, after].concat()
}

#[test]
fn committed_declarations_match_the_tables() {
    let path = concat!(env!("CARGO_MANIFEST_DIR"), "/verilog-a/acmos.va");
    let source = fs::read_to_string(path).unwrap();
    let fresh = with_declarations(&source, "acmos", &declarations::<Instance, Card>(OUTPUTS));
    let overlap = declarations::<OverlapInstance, OverlapCard>(OVERLAP_OUTPUTS);
    let fresh = with_declarations(&fresh, "acmos_ov", &overlap);
    if env::var_os("ACMOS_REGENERATE").is_some() {
        fs::write(path, &fresh).unwrap();
    }
    let remedy = "run ACMOS_REGENERATE=1 cargo test --lib verilog_a";
    assert!(fs::read_to_string(path).unwrap() == fresh, "verilog-a/acmos.va is stale: {remedy}");
}
