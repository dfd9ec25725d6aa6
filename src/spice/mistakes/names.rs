//! The names that our two modules know.

use crate::model::params::{Card, Instance, OverlapCard, OverlapInstance, Params, Spec};
use crate::spice::statement::Statement;

/// The module of ours that this statement is a `.model` of.
pub fn our_module(statement: &Statement) -> Option<&'static str> {
    module_of_type(&statement.model_type()?)
}

pub fn module_of_type(kind: &str) -> Option<&'static str> {
    ["acmos", "acmos_ov"].into_iter().find(|&module| kind == module)
}

/// The names, aliases included, that an instance of `module` may set.
pub fn of_instance(module: &str) -> Vec<&'static str> {
    names(instance_specs(module))
}

pub fn is_of_instance(module: &str, name: &str) -> bool {
    instance_specs(module).iter().flat_map(Spec::names).any(|known| known == name)
}

fn instance_specs(module: &str) -> &'static [Spec] {
    if module == "acmos" { Instance::SPECS } else { OverlapInstance::SPECS }
}

/// Those that its `.model` may set.
pub fn of_model(module: &str) -> Vec<&'static str> {
    [names(if module == "acmos" { Card::SPECS } else { OverlapCard::SPECS }), of_instance(module)].concat()
}

fn names(specs: &'static [Spec]) -> Vec<&'static str> {
    specs.iter().flat_map(Spec::names).collect()
}

/// A sentence with the known name that is the fewest edits away, if that is few enough to be a slip.
pub fn hint(name: &str, known: &[&str]) -> String {
    let limit = (name.len() / 3).clamp(1, 2);
    let scored = known.iter().map(|&candidate| (strsim::osa_distance(name, candidate), candidate));
    let closest = scored.min_by_key(|&(distance, _)| distance).filter(|&(distance, _)| distance <= limit);
    closest.map_or(String::new(), |(_, name)| format!(". Did you mean {name}?"))
}
