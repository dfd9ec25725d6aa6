//! What a card only assumes, as the comments above its `.model` say, and which losses it lacks altogether.

use crate::model::Card;
use crate::model::params::{Params, Spec};
use crate::spice::{InnerModel, ModelKind};
use crate::testbench::Dut;

/// How `acmos fit` starts each list of names, and what that makes of a value. Stored cards have these words.
const LISTS: [(&str, &str); 3] = [
    ("given, not fitted:", "given, not fitted"),
    ("not measured, so typical values are assumed:", "typical, not measured"),
    ("not determined by the data:", "not determined by the data"),
];
/// Switches and points of reference, of which a half or a double means nothing.
const UNSCALED: [&str; 9] = ["type", "nmos", "pmos", "ovmod", "ignmod", "nqsmod", "tnom", "lref", "wref"];

/// A value of a card that no measurement stands behind.
pub struct Assumed<'a> {
    pub model: &'a InnerModel,
    pub spec: &'static Spec,
    /// As the card spells it.
    pub name: &'static str,
    pub value: f64,
    pub origin: &'static str,
}

/// The assumed values of all acmos cards in `dut` that can have an effect at `temp`.
pub fn assumed_values(dut: &Dut, temp: f64) -> Vec<Assumed<'_>> {
    let mut found: Vec<Assumed> = Vec::new();
    for model in dut.contents.models.iter().filter(|model| model.kind == ModelKind::Acmos) {
        let is_nominal = temp == model.value("tnom").unwrap_or(Card::default().tnom);
        let (preamble, first) = (model.preamble().to_lowercase(), found.len());
        for (listed, origin) in listed_names(&preamble) {
            let Some(spec) = Card::index_of(listed).map(|index| &Card::SPECS[index]) else { continue };
            let Some((name, value)) = spec.names().find_map(|name| Some((name, model.value(name)?))) else {
                continue;
            };
            let is_idle =
                value == 0.0 || is_nominal && spec.term.is_some_and(|term| term.follows_temperature);
            if !is_idle && !UNSCALED.contains(&name) && found[first..].iter().all(|known| known.name != name)
            {
                found.push(Assumed { model, spec, name, value, origin });
            }
        }
    }
    found
}

/// The words of each list up to its full stop, with the list's meaning.
fn listed_names(preamble: &str) -> impl Iterator<Item = (&str, &'static str)> {
    LISTS.into_iter().flat_map(move |(lead, origin)| {
        let lists = preamble.split(lead).skip(1).filter_map(|rest| rest.split('.').next());
        lists.flat_map(|list| list.split([' ', ','])).map(move |name| (name, origin))
    })
}

/// A note for a model without any gate or substrate resistance. A subcircuit's resistors may be either.
pub fn missing_losses(dut: &Dut) -> Option<String> {
    let model = dut.contents.models.first().filter(|_| !dut.contents.has_resistors)?;
    let is_bsim4 = model.value("level").is_some_and(|level| level == 14.0 || level == 54.0);
    let [gate, substrate]: [&[&str]; 2] = match model.kind {
        ModelKind::Acmos => [&["rg", "rshg", "rgcon", "rint"], &["rb", "rbw", "rbf", "rdbw", "rsbw"]],
        ModelKind::BuiltIn if is_bsim4 => [&["rgatemod"], &["rbodymod"]],
        _ => return None,
    };
    let lacking: Vec<_> = [("gate", gate), ("substrate", substrate)]
        .into_iter()
        .filter(|(_, names)| !names.iter().any(|name| model.is_set(name)))
        .map(|(part, names)| format!("no {part} resistance ({})", names.join(", ")))
        .collect();
    (!lacking.is_empty()).then(|| {
        format!("{} has {}, so its fmax and NFmin leave that loss out.", dut.label, lacking.join(" and "))
    })
}
