//! What a card only assumes, as the comments above its `.model` say, and which losses it lacks altogether.

use crate::fit::{EXCESS_NOISE, Fitted, ONE_LAYOUT, Origin};
use crate::io::number::parse_spice;
use crate::model::Card;
use crate::model::params::{Params, Spec};
use crate::spice::{Definition, InnerModel, ModelKind};
use crate::testbench::{Dut, Mounted};

/// How `acmos fit` starts each list of names, and what that makes of a value. Stored cards have these words.
const LISTS: [(&str, &str); 3] = [
    ("given, not fitted:", "given, not fitted"),
    ("not measured, so typical values are assumed:", "typical, not measured"),
    ("not determined by the data:", "not determined by the data"),
];
/// Switches and points of reference, of which a half or a double means nothing.
const UNSCALED: [&str; 11] =
    ["type", "nmos", "pmos", "ovmod", "ignmod", "nqsmod", "tnom", "lref", "wref", "ltop", "wtop"];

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

/// The lists of `start` again, with the values that `fitted` has only taken over.
pub fn inherited_lists(start: &Definition, fitted: &Fitted) -> Vec<String> {
    let preamble =
        start.contents(&[]).models.first().map(|model| model.preamble().to_lowercase()).unwrap_or_default();
    let is_inherited = |name: &str| {
        Card::index_of(name).is_some_and(|index| fitted.origins[index] == Some(Origin::StartCard))
    };
    let sentence = |(lead, meaning): (&str, &str)| {
        let listed =
            listed_names(&preamble).filter(|&(name, origin)| origin == meaning && is_inherited(name));
        let names: Vec<&str> = listed.map(|(name, _)| name).collect();
        (!names.is_empty()).then(|| format!("From the start card, {lead} {}.", names.join(" ")))
    };
    LISTS.into_iter().filter_map(sentence).collect()
}

/// Notes on what a card from S-parameters says that they did not show.
pub fn beyond_the_fit(device: Mounted) -> Vec<String> {
    let (label, mut notes) = (&device.model.label, Vec::new());
    for model in device.model.contents.models.iter().filter(|model| model.kind == ModelKind::Acmos) {
        let preamble = model.preamble();
        if preamble.contains(EXCESS_NOISE) && !model.is_set("nhot") {
            notes.push(format!("{label} was fitted without noise data and has no {EXCESS_NOISE}, so its NFmin is a lower bound."));
        }
        let Some((_, rest)) = preamble.split_once(ONE_LAYOUT) else { continue };
        let words: Vec<&str> = rest.split_whitespace().take(3).collect();
        let fitted = words.iter().filter_map(|word| parse_spice(word.split_once('=')?.1).ok());
        let size = [device.size.w, device.size.l, device.size.nf];
        if fitted.zip(size).any(|(fitted, studied)| (studied / fitted - 1.0).abs() > 0.02) {
            notes.push(format!(
                "the gate resistance of {label} was fitted at {} and does not scale, so its fmax and NFmin hold for that size \
                 alone. Fit several layouts, or replace rg by rshg.",
                words.join(" ")
            ));
        }
    }
    notes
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
