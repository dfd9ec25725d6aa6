//! What was understood of measurement files, without a fit.

mod wording;

use super::Results;
use super::comparison::measured_plots;
use crate::data::{Inventory, Notes};
use crate::report::Page;

pub fn study(inventory: &Inventory, notes: &Notes, with_plots: bool) -> Results {
    let mut results = Results::new("Measurements as acmos reads them");
    let specimens = inventory.datasets.iter().flat_map(|set| set.specimens.iter().map(move |s| (set, s)));
    let count = specimens.clone().count();
    let mut devices = Vec::new();
    for (dataset, specimen) in specimens {
        let title = format!("{} {}", dataset.polarity_name(), specimen.label());
        let lines = wording::of(specimen, dataset.polarity);
        list(&mut results.terminal, &title, &lines);
        devices.push((title, lines, if with_plots { measured_plots(specimen) } else { Vec::new() }));
    }
    let texts = |errors: &[_]| errors.iter().map(ToString::to_string).collect::<Vec<String>>();
    let parts = [
        ("Assumed or left out", notes.lines().collect()),
        ("Still needed for a fit", texts(&inventory.gaps)),
        ("Refused", texts(&inventory.faults)),
    ];
    for (heading, lines) in parts.iter().filter(|(_, lines)| !lines.is_empty()) {
        list(&mut results.terminal, &format!("{heading}:"), lines);
        results.page.heading(heading).list(lines);
    }
    results.page.heading("Devices");
    if inventory.datasets.iter().any(|dataset| dataset.polarity < 0.0) {
        results.page.note("A PMOS is drawn with the signs of an NMOS.");
    }
    for (title, lines, plots) in devices {
        results.page.one_of(count, &title, |page: &mut Page| {
            page.code(&lines.join("\n")).plots(&plots);
        });
    }
    results
}

/// Names from files must not steer the terminal.
fn list(terminal: &mut String, title: &str, lines: &[String]) {
    let indented = lines.iter().map(|line| format!("  {line}"));
    for line in [title.to_owned()].into_iter().chain(indented) {
        terminal.extend([line.replace(char::is_control, " ").as_str(), "\n"]);
    }
}
