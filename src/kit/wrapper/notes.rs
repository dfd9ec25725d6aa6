//! What was found out about a kit's transistor, for people.

use super::found::Wrapper;
use super::settings::Dial;
use crate::testbench::{Calling, Fingers};

impl Wrapper {
    /// Short sentences.
    pub fn notes(&self) -> Vec<String> {
        let (Calling { width, length, fingers, junctions, terminals, .. }, settings) =
            (&self.calling, &self.settings);
        let kind = if self.polarity > 0.0 { "an NMOS" } else { "a PMOS" };
        let terminals = terminals.map(|place| ["drain", "gate", "source", "bulk"][place]);
        let mut notes = vec![
            format!("It is {kind}, with the terminals {}.", in_words(&terminals)),
            format!("{} and {} are in {}.", width.name, length.name, unit_name(length.unit)),
            match fingers {
                Fingers::Total(name) => {
                    format!("{name} counts fingers, and {} is their total width.", width.name)
                }
                Fingers::Each(name) => {
                    format!("{name} counts fingers, and {} is the width of one.", width.name)
                }
                _ => "It takes no number of fingers.".into(),
            },
        ];
        if let Some(area) = &junctions[0] {
            let names: Vec<_> = junctions.iter().flatten().map(|param| &param.name).collect();
            let whose = if self.calling.has_junctions_per_finger { "one finger" } else { "all fingers" };
            let unit = unit_name(area.unit.sqrt());
            notes.push(format!("{} size the junctions of {whose}, in {unit}.", in_words(&names)));
            notes.extend(
                self.has_default_junctions().then(|| "Without them the kit works out its own.".into()),
            );
        }
        let names = |dials: &[Dial]| dials.iter().map(|dial| dial.name.clone()).collect();
        let is_in_header =
            |name: &&String| self.definition.offered().iter().any(|p| p.name == **name && p.is_in_header);
        let lists: [(&str, Vec<String>); 8] = [
            ("Devices in parallel", self.multipliers.clone()),
            ("Squares of diffusion", settings.squares.iter().flatten().cloned().collect()),
            ("Temperature offset", names(&settings.temperature)),
            ("Threshold shift", names(&settings.threshold)),
            ("Mobility factor", names(&settings.mobility)),
            ("RF mode", settings.rf_switch.iter().map(|rf| format!("{}={}", rf.name, rf.on)).collect()),
            ("No effect on the nominal device", self.idle.iter().filter(is_in_header).cloned().collect()),
            ("Accepted but ignored, although the kit's device changes with them", self.unfollowed.clone()),
        ];
        let lists = lists.iter().filter(|(_, names)| !names.is_empty());
        notes.extend(lists.map(|(role, names)| format!("{role}: {}.", in_words(names))));
        let lacking =
            |name| format!("Switching {name} needs a plugin that is not loaded: give it with --osdi FILE.");
        notes.extend(settings.need_plugins.iter().map(lacking));
        notes
    }
}

fn unit_name(metres: f64) -> &'static str {
    match metres {
        1e-3.. => "metres",
        1e-7.. => "micrometres",
        _ => "nanometres",
    }
}

/// As in `a, b and c`.
pub(super) fn in_words(names: &[impl AsRef<str>]) -> String {
    let names: Vec<_> = names.iter().map(AsRef::as_ref).collect();
    match names.split_last() {
        Some((last, others @ [_, ..])) => format!("{} and {last}", others.join(", ")),
        _ => names.concat(),
    }
}
