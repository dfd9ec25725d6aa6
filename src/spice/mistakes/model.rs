//! Mistakes on a `.model` line.

use super::names;
use crate::io::number::{Literal, parse_spice};
use crate::io::text::{FileError, excerpt};
use crate::spice::statement::{Field, Statement};

/// The mistakes in one statement, if it is a `.model` of ours.
pub fn in_model(statement: &Statement) -> Vec<FileError> {
    let Some(module) = names::our_module(statement) else { return Vec::new() };
    let fields = statement.fields();
    let [model, kind, params @ ..] = fields.as_slice() else { return Vec::new() };
    let at = |field: &Field, message: String| {
        FileError::at(&statement.file, field.line, format!("model {}: {message}", excerpt(&model.name)))
    };
    let mut found = Vec::new();
    if let Some(first) = params.first().filter(|_| kind.touches_parenthesis) {
        let lost = excerpt(&first.name);
        found.push(at(kind, format!("ngspice drops the first parameter, {lost}, after \"{module}(\". Put a space before the parenthesis")));
    }
    let known = names::of_model(module);
    found.extend(params.iter().filter_map(|param| Some(at(param, in_parameter(param, module, &known)?))));
    found
}

fn in_parameter(param: &Field, module: &str, known: &[&str]) -> Option<String> {
    let name = param.name.as_str();
    Some(match (name, param.value.as_deref().map(str::to_lowercase).as_deref()) {
        ("m", _) => "ngspice ignores m on a .model line. Set it on the instance".to_owned(),
        ("type", Some(word @ ("nmos" | "pmos"))) => {
            format!("write {word} alone, or type=1 or type=-1, not type={word}")
        }
        // ngspice takes `level` for itself on any model.
        ("nmos" | "pmos", None) | ("level", Some(_)) => return None,
        _ if !known.contains(&name) => {
            format!(
                "{module} has no parameter {}, and ngspice ignores it{}",
                excerpt(name),
                names::hint(name, known)
            )
        }
        (_, None | Some("")) => format!("{name} has no value"),
        (_, Some(value)) if starts_a_sum(value) => {
            format!("ngspice reads only the first number of {name}={0}. Write {name}={{{0}}}", excerpt(value))
        }
        _ => return None,
    })
}

/// Without braces, a value is an expression only if it does not start with a number.
fn starts_a_sum(value: &str) -> bool {
    let goes_on = |literal: Literal| literal.rest.contains(['+', '-', '*', '/', '^']);
    parse_spice(value).is_err() && Literal::split(value).is_some_and(goes_on)
}
