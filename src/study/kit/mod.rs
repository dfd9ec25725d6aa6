//! What `acmos kit` shows: how well the library follows the kit, and where not to trust it.

mod doubts;
mod limits;
mod maps;
mod plots;
mod tables;
mod wording;

use super::results::Results;
use crate::kit::check::Checked;
use crate::kit::library;
use crate::report::Page;

pub const LIBRARY: &str = "kit.lib";
const ERRORS: &str = "errors.csv";
/// Besides the page.
pub const FILES: [&str; 2] = [LIBRARY, ERRORS];

const METHOD: &str = "Each figure is the RMS error of the written library against the kit, both run in ngspice at \
    sizes and biases that were not fitted. A percentage is 100 ln(ours / kit's), so 69 % is a factor of 2. Id, gm and \
    gds count where Id is at least 1 nA, or 0.1 nA for each square if that is more. Noise is the amplitude of the \
    drain's. A dash means that there was nothing to compare. The voltages and currents of a PMOS are magnitudes.";

/// `left` holds the reason for each device that is not in the library, and `credit` names the kit.
pub fn results(devices: &[Checked], left: &[String], credit: &str) -> Results {
    let mut results = Results::new(&format!("acmos fitted to {credit}"));
    let ported = Vec::from_iter(devices.iter().map(|device| &device.ported));
    results.file(LIBRARY, library::text(&ported, left, credit));
    results.file(ERRORS, tables::by_size(devices).csv());

    let verdict = tables::verdict(devices);
    results.page.heading("Agreement with the kit").table(&verdict).note(METHOD);
    results.terminal += "RMS errors against the kit, at sizes and biases that were not fitted:\n";
    results.terminal += &verdict.select(&tables::BRIEF).terminal();

    results.page.heading("Where not to trust it");
    results.warn(limits::NOT_FOR_SIGN_OFF);
    left.iter().for_each(|reason| results.warn(&format!("Left to the foundry's model: {reason}.")));
    for device in devices {
        let (name, doubts) = (&device.ported.name, doubts::of(device));
        results.terminal.extend(doubts.iter().map(|doubt| format!("Note: {name}: {doubt}\n")));
        results.page.subheading(name).list(&[doubts, limits::of(&device.ported)].concat());
    }
    results.page.subheading("Every device").list(&limits::GENERAL.map(String::from));

    devices.iter().for_each(|device| show(&mut results.page, device));
    results
}

fn show(page: &mut Page, device: &Checked) {
    let first = &device.trials[0];
    page.heading(&device.ported.name).list(&limits::findings(&device.ported));
    page.subheading(&format!("Errors over size and bias {}", wording::condition(first)));
    page.maps(&maps::all(device, first));
    for trial in &device.trials[1..] {
        page.folded(&format!("The same {}", wording::condition(trial)), |page| {
            _ = page.maps(&maps::all(device, trial))
        });
    }
    for portrait in &device.portraits {
        page.subheading(&format!(
            "Both models at {} {}",
            wording::size(portrait.size),
            wording::condition(first)
        ));
        page.plots(&plots::of_portrait(portrait));
    }
    if !first.radio.is_empty() {
        page.subheading(&format!("Both models in the RF mode {}", wording::condition(first)));
        page.plots(&Vec::from_iter(
            first.radio.iter().take(2).flat_map(|(size, own)| plots::of_radio(*size, own)),
        ));
    }
}
