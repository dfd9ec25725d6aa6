//! The text of a library. Each section stands alone, so that the file can be moved and renamed.

use super::card_lines::statement;
use super::port::Ported;
use crate::io::number;
use crate::spice::comment;

fn header(devices: &[&Ported], left: &[String], credit: &str) -> String {
    let mut lines = vec![
        format!("acmos transistors fitted to {credit}."),
        "NOT FOR SIGN-OFF: they approximate the foundry's models. Confirm a design with those.".into(),
        format!("Written by acmos kit {}. It needs the acmos plugin of that version or a later one.", env!("CARGO_PKG_VERSION")),
        "Use it with `acmos run --kit FILE DECK`, or with `.lib FILE SECTION` in place of the foundry's line, never beside it.".into(),
        format!("Sections: {}", devices[0].sections.iter().map(|section| &*section.name).collect::<Vec<_>>().join(" ")),
    ];
    for Ported { name, span, .. } in devices {
        let [w, l] = [span.widths, span.lengths].map(|range| range.map(number::spice).join(" to "));
        lines.push(format!("{name}: up to {} V, finger width {w}, length {l}, -40 to 125 C", span.supply));
    }
    lines.extend(left.iter().map(|reason| format!("Left to the foundry's model: {reason}")));
    lines.iter().map(|line| comment(line) + "\n").collect()
}

fn device(Ported { name, wrapper, sections, corners, .. }: &Ported, position: usize) -> String {
    let (section, corner, first) = (&sections[position], &corners[position], &corners[0]);
    let [card, rf_card] = ["", "_rf"].map(|mode| format!("acmos_{name}{mode}"));
    let mut text = statement(&card, &corner.card, &first.card, wrapper.polarity);
    if let Some((own, first)) = corner.rf_card.as_ref().zip(first.rf_card.as_ref()) {
        text += &statement(&rf_card, own, first, wrapper.polarity);
    }
    let rf_card = corner.rf_card.as_ref().map(|_| &*rf_card);
    let provenance = section.provenance.comment();
    format!("{text}{provenance}\n{}", wrapper.subcircuit(&card, rf_card, section.spread.as_ref()))
}

/// `left` holds the reason for each device that is not there, and `credit` names the kit.
pub fn text(devices: &[&Ported], left: &[String], credit: &str) -> String {
    let section = |(position, name): (usize, &str)| {
        format!(
            "\n.lib {name}\n{}.endl {name}\n",
            devices.iter().map(|ported| device(ported, position)).collect::<String>()
        )
    };
    header(devices, left, credit)
        + &devices[0]
            .sections
            .iter()
            .map(|section| &*section.name)
            .enumerate()
            .map(section)
            .collect::<String>()
}
