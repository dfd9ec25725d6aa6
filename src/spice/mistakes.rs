//! Finds the mistakes that ngspice accepts in silence in a deck with our devices.

use super::netlist::Netlist;
use super::statement::{Field, Statement};
use crate::io::number;
use crate::io::text::{FileError, excerpt};
use crate::model::params::{Card, Instance, OverlapCard, OverlapInstance, Params};
use std::collections::{HashMap, HashSet};

/// The names, aliases included, that a `.model` of `module` may set.
fn parameter_names(module: &str) -> Vec<&'static str> {
    let tables = match module {
        "acmos" => [Card::SPECS, Instance::SPECS],
        _ => [OverlapCard::SPECS, OverlapInstance::SPECS],
    };
    tables.into_iter().flatten().flat_map(|spec| spec.names()).collect()
}

/// The module of ours that this statement is a `.model` of.
pub fn our_module(statement: &Statement) -> Option<&'static str> {
    let mut words =
        statement.text.split(|c: char| c.is_whitespace() || c == '(').filter(|word| !word.is_empty());
    let kind = words.next().filter(|word| word.eq_ignore_ascii_case(".model")).and(words.nth(1))?;
    ["acmos", "acmos_ov"].into_iter().find(|module| kind.eq_ignore_ascii_case(module))
}

/// The mistakes in one statement, if it is a `.model` of ours.
pub fn in_model(statement: &Statement) -> Vec<FileError> {
    let Some(module) = our_module(statement) else { return Vec::new() };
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
    let known = parameter_names(module);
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
        _ if !known.contains(&name) => {
            let hint = closest(name, known).map_or(String::new(), |name| format!(". Did you mean {name}?"));
            format!("{module} has no parameter {}, and ngspice ignores it{hint}", excerpt(name))
        }
        ("nmos" | "pmos", None) => return None,
        (_, None | Some("")) => format!("{name} has no value"),
        _ => return None,
    })
}

/// The known name that is the fewest edits away, if that is few enough to be a slip.
fn closest<'a>(name: &str, known: &[&'a str]) -> Option<&'a str> {
    let limit = (name.len() / 3).clamp(1, 2);
    let scored = known.iter().map(|&candidate| (strsim::osa_distance(name, candidate), candidate));
    scored
        .min_by_key(|&(distance, _)| distance)
        .filter(|&(distance, _)| distance <= limit)
        .map(|(_, name)| name)
}

/// The mistakes in a deck and everything that it includes.
pub fn in_deck(netlist: &Netlist) -> Vec<FileError> {
    let statements = &netlist.statements;
    let models = statements.iter().filter(|statement| our_module(statement).is_some());
    let models: HashSet<String> =
        models.filter_map(|model| Some(model.fields().first()?.name.clone())).collect();
    if models.is_empty() {
        return Vec::new();
    }
    let circuit = Circuit { models, subcircuits: subcircuits(statements) };
    let mut found: Vec<FileError> = statements.iter().flat_map(in_model).collect();
    found.extend(statements.iter().filter_map(|statement| circuit.in_instance(statement)));
    let lines = statements.iter().chain(&netlist.commands);
    found.extend(lines.clone().filter_map(scale_option));
    found.extend(noise_figure_under_klu(lines));
    found
}

/// The options that a statement or a control command sets.
fn options(statement: &Statement) -> Vec<Field> {
    let keyword = statement.keyword();
    let sets_options = keyword.trim_start_matches('.').starts_with("opt") || keyword.ends_with("set");
    if sets_options { statement.fields() } else { Vec::new() }
}

/// ngspice refuses `.noise` under KLU, but runs the noise of `.sp` and gets it wrong.
fn noise_figure_under_klu<'a>(mut lines: impl Iterator<Item = &'a Statement> + Clone) -> Option<FileError> {
    let solvers = lines.clone().flat_map(options).filter(|field| ["klu", "sparse"].contains(&&*field.name));
    solvers.last().filter(|solver| solver.name == "klu")?;
    let asks_for_noise = |line: &&Statement| {
        line.keyword().trim_start_matches('.') == "sp"
            && line.arguments().get(4).is_some_and(|&flag| flag != "0")
    };
    let analysis = lines.find(asks_for_noise)?;
    Some(analysis.error("ngspice gives a wrong noise figure under .option klu. Use the sparse solver"))
}

fn scale_option(statement: &Statement) -> Option<FileError> {
    let scales = options(statement).iter().any(|field| is_factor(field, "scale"));
    scales.then(|| {
        statement.error(".option scale does not reach acmos devices. Give their sizes in metres, as in w=10u")
    })
}

/// Whether `field` sets `name` to anything but a plain 1.
fn is_factor(field: &Field, name: &str) -> bool {
    field.name == name
        && field.value.as_ref().is_some_and(|value| number::parse_spice(value).ok() != Some(1.0))
}

struct Subcircuit<'a> {
    declares_m: bool,
    body: Vec<&'a Statement>,
}

fn subcircuits(statements: &[Statement]) -> HashMap<String, Subcircuit<'_>> {
    let (mut open, mut closed) = (Vec::new(), HashMap::new());
    for statement in statements {
        match statement.keyword().as_str() {
            ".subckt" => {
                let fields = statement.fields();
                let declares_m = fields.iter().any(|field| field.name == "m" && field.value.is_some());
                let name = fields.first().map(|field| field.name.clone()).unwrap_or_default();
                open.push((name, Subcircuit { declares_m, body: Vec::new() }));
            }
            ".ends" => closed.extend(open.pop()),
            _ => open.last_mut().into_iter().for_each(|(_, subcircuit)| subcircuit.body.push(statement)),
        }
    }
    closed
}

struct Circuit<'a> {
    /// The names of the models that are ours.
    models: HashSet<String>,
    subcircuits: HashMap<String, Subcircuit<'a>>,
}

impl Circuit<'_> {
    fn in_instance(&self, statement: &Statement) -> Option<FileError> {
        let name = excerpt(&statement.keyword());
        if name.starts_with('m') && self.models.contains(&master(statement)?) {
            return Some(statement.error(format!("{name}: an acmos instance starts with N, not M")));
        }
        if !name.starts_with('x') || !statement.fields().iter().any(|field| is_factor(field, "m")) {
            return None;
        }
        let called = master(statement)?;
        let subcircuit = self.subcircuits.get(&called)?;
        let renames_m = subcircuit.body.iter().any(|line| line.keyword() == ".param" && uses_m(line));
        let misses_m = |line: &&Statement| {
            let gets_m = subcircuit.declares_m && (renames_m || uses_m(line));
            !gets_m && self.holds_our_device(line, &mut HashSet::new())
        };
        subcircuit.body.iter().any(misses_m).then(|| {
            statement.error(format!(
                "{name}: m= on a subcircuit call does not reach acmos devices. \
                 Declare m=1 on the .subckt line of {}, and give each device in it m={{m}}",
                excerpt(&called)
            ))
        })
    }

    fn holds_our_device(&self, instance: &Statement, visited: &mut HashSet<String>) -> bool {
        match (instance.keyword().chars().next(), master(instance)) {
            (Some('n'), Some(model)) => self.models.contains(&model),
            (Some('x'), Some(called)) if visited.insert(called.clone()) => {
                let mut body =
                    self.subcircuits.get(&called).into_iter().flat_map(|subcircuit| &subcircuit.body);
                body.any(|line| self.holds_our_device(line, visited))
            }
            _ => false,
        }
    }
}

/// The model or subcircuit of an instance: its last word before the parameters.
fn master(instance: &Statement) -> Option<String> {
    let words =
        instance.fields().into_iter().take_while(|field| field.value.is_none() && field.name != "params:");
    words.last().map(|field| field.name)
}

fn uses_m(statement: &Statement) -> bool {
    let values = statement.fields().into_iter().filter_map(|field| field.value);
    values.into_iter().any(|value| {
        value.split(|c: char| !c.is_alphanumeric() && c != '_').any(|word| word.eq_ignore_ascii_case("m"))
    })
}
