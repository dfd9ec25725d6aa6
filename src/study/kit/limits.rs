//! Sentences on what a library holds and lacks, however good its fit.

use super::wording::metres;
use crate::kit::port::Ported;

pub const NOT_FOR_SIGN_OFF: &str =
    "The library is not for sign-off. It approximates the foundry's models: confirm a design with those.";

pub const GENERAL: [&str; 3] = [
    "There is no breakdown, punch-through or ageing, and no warning of a voltage beyond the kit's ratings.",
    "Drain currents below 1 nA were not checked, so confirm off-state leakage with the kit. Neither were junction \
     capacitances, nor any section but the first away from 27 °C.",
    "The errors are against the kit's models, which have errors of their own against silicon.",
];

pub fn of(Ported { span, wrapper, sections, warnings, .. }: &Ported) -> Vec<String> {
    let [widths, lengths] = [span.widths, span.lengths].map(|range| range.map(metres).join(" to "));
    let mut limits = vec![format!(
        "It was fitted for fingers {widths} wide and {lengths} long, up to {} V, from -40 to 125 °C. \
         Beyond those sizes it levels off, and no longer follows the kit.",
        span.supply
    )];
    limits.extend(warnings.iter().map(|warning| format!("{warning}.")));
    limits.extend((!wrapper.unfollowed.is_empty()).then(|| {
        format!(
            "It accepts but ignores {}, although the kit's device changes with them.",
            wrapper.unfollowed.join(", ")
        )
    }));
    limits.push(if wrapper.has_rf_mode() {
        "Only its RF mode has gate and substrate resistance. Outside it, do not trust fmax, Gmax or NFmin.".into()
    } else {
        "No RF mode was found, so it has no gate or substrate resistance. Do not trust its fmax, Gmax or NFmin.".into()
    });
    if sections.iter().all(|section| section.spread.is_none()) {
        limits.push("None of these sections draws mismatch.".into());
    }
    limits.extend(
        sections
            .iter()
            .filter_map(|own| Some(format!("Section {}: {}", own.name, own.process_note.as_ref()?))),
    );
    limits
}

/// How the device is called, and what each section makes of it.
pub fn findings(Ported { wrapper, sections, .. }: &Ported) -> Vec<String> {
    let mut findings = vec![wrapper.notes().join(" ")];
    for section in sections {
        let twin = section
            .same_as
            .map(|earlier| format!("Its nominal device is that of {}.", sections[earlier].name));
        let notes =
            Vec::from_iter(twin.into_iter().chain(section.spread.iter().flat_map(|spread| spread.notes())));
        findings
            .extend((!notes.is_empty()).then(|| format!("Section {}: {}", section.name, notes.join(" "))));
    }
    findings
}
