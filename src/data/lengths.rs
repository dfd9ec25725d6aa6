//! Repairs C-V files whose header was copied from another structure and states its length.

use super::{Kind, Notes, Specimen, length};

/// Two files show one structure if they agree in all but the length, and their largest capacitances agree too.
/// Of their lengths, the one is kept that lies nearer the line that capacitance per width draws against length.
pub fn repair(specimens: &mut Vec<Specimen>, notes: &mut Notes) {
    while let Some((a, b)) = contradiction(specimens) {
        let Some((right, wrong)) = judge(specimens, a, b) else { return };
        let (stated, kept) = (length(specimens[wrong].size.l), length(specimens[right].size.l));
        let curves = specimens[wrong].curves.clone();
        for curve in &curves {
            let reason = "other files of that structure and its capacitance show";
            notes.about(
                &curve.file,
                format!("a stated length of {stated} was replaced by {kept}, which {reason}"),
            );
        }
        specimens[right].curves.extend(curves);
        specimens.remove(wrong);
    }
}

fn per_width(specimen: &Specimen) -> f64 {
    let largest = specimen.curves.iter().map(|curve| curve.largest()).fold(0.0, f64::max);
    largest / (specimen.size.w * specimen.size.m)
}

fn contradicts(a: &Specimen, b: &Specimen) -> bool {
    let structure = |s: &Specimen| (s.kind, s.size.w, s.size.nf, s.size.m, s.celsius, s.site.clone());
    a.kind == Kind::Gate
        && a.gaps.is_none()
        && b.gaps.is_none()
        && structure(a) == structure(b)
        && (a.size.l / b.size.l).ln().abs() > 0.4
        && (per_width(a) / per_width(b)).ln().abs() < 0.05
}

fn contradiction(specimens: &[Specimen]) -> Option<(usize, usize)> {
    let mut pairs = (0..specimens.len()).flat_map(|a| (0..a).map(move |b| (a, b)));
    pairs.find(|&(a, b)| contradicts(&specimens[a], &specimens[b]))
}

/// The specimen with the right length, then the other; `None` without an undisputed structure to go by.
fn judge(specimens: &[Specimen], a: usize, b: usize) -> Option<(usize, usize)> {
    let undisputed =
        |s: &&Specimen| s.kind == Kind::Gate && !specimens.iter().any(|other| contradicts(s, other));
    let per_area = |s: &Specimen| per_width(s) / s.size.l;
    let reference = super::median(specimens.iter().filter(undisputed).map(per_area))?;
    let distance = |index: usize| (per_area(&specimens[index]) / reference).ln().abs();
    Some(if distance(a) <= distance(b) { (a, b) } else { (b, a) })
}
