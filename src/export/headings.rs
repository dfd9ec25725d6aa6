//! What the groups of parameters are called in the reference page and in the twin.

use crate::model::params::{Group, Params, Spec};

/// Each group's heading and parameters, without the size map, which is too long to list.
pub fn groups<P: Params>() -> Vec<(&'static str, Vec<Spec>)> {
    let specs = |group: Vec<usize>| -> Vec<Spec> { group.into_iter().map(|index| P::SPECS[index]).collect() };
    let declared = P::groups().into_iter().map(specs).filter(|specs| specs[0].group != Group::SizeMap);
    declared.map(|specs| (heading(specs[0].group), specs)).collect()
}

pub fn heading(group: Group) -> &'static str {
    match group {
        Group::Instance => "Instance",
        Group::Polarity => "Polarity",
        Group::Core => "Core",
        Group::Threshold => "Threshold and slope",
        Group::Mobility => "Mobility and saturation",
        Group::Saturation => "Output conductance",
        Group::Charges => "Charges",
        Group::Leakage => "Leakage",
        Group::SizeLaws => "Size laws",
        Group::SizeTerms => "Size terms",
        Group::TemperatureTerms => "Temperature terms",
        Group::SizeMap => "Size map",
        Group::Overlap => "Overlap",
        Group::SourceOverlap => "Source-side and bulk overlap",
        Group::Resistances => "Resistances",
        Group::Radio => "Radio frequencies",
        Group::Junctions => "Junctions",
        Group::Noise => "Noise",
        Group::Limits => "Voltage limits",
        Group::Reporting => "Operating point",
    }
}
