//! The extracted overlap as a model card.

use crate::fit::overlap::{Form, LawFit, OverlapExtraction};
use crate::io::number::spice;
use crate::spice::comment;

/// An `acmos_ov` model called `name`, with the other laws in comments.
pub fn card(extraction: &OverlapExtraction, name: &str) -> String {
    let main = &extraction.devices[0];
    let (low, high) = (main.points[0].vdg, main.points[main.points.len() - 1].vdg);
    let mut comments = vec![
        format!("Gate overlap of {}, extracted by acmos {}.", main.gate.label, env!("CARGO_PKG_VERSION")),
        format!(
            "Fitted for Vdg from {low:.2} to {high:.2} V (as for an NMOS). Capacitances are per metre of width."
        ),
        format!("As a device: N1 gate drain {name} w=10u. In an acmos card: copy the + line."),
    ];
    comments.extend(extraction.notes.iter().map(|note| format!("Note: {note}.")));
    let mut lines: Vec<String> = comments.iter().map(|text| comment(text)).collect();
    lines.push(format!(".model {name} acmos_ov type={}", extraction.polarity));
    lines.push(format!("+ {}", settings(&main.laws[Form::Physical as usize])));
    lines.push(comment("The other laws, fitted to the same points:"));
    let others = main.laws.iter().filter(|fit| fit.form != Form::Physical);
    lines.extend(others.map(|fit| comment(&format!("{} ({:.2} % RMS)", settings(fit), 100.0 * fit.rms))));
    lines.iter().map(|line| format!("{}\n", line.trim_end())).collect()
}

fn settings(fit: &LawFit) -> String {
    let values: String = fit.estimates.iter().map(|e| format!(" {}={}", e.name, spice(e.value))).collect();
    format!("ovmod={}{values}", fit.form as usize)
}
