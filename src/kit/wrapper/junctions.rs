//! Finds the parameters for the areas and perimeters of drain and source, and their units.

use super::inquiry::{Inquiry, feeding};
use super::mounting::UNITS;
use crate::testbench::calls::Signature;
use crate::testbench::{Calling, SizeParam};
use anyhow::Result;
use std::ops::Range;

/// What a junction can have per square metre of area, and per metre of perimeter. Another unit misses it by far.
const CAPACITANCES: [Range<f64>; 2] = [1e-5..1e-1, 1e-13..1e-8];

/// Doubles each likely parameter, and sees which junction grows by how much.
pub fn find(inquiry: &mut Inquiry) -> Result<()> {
    let (names, totals) = (likely_names(inquiry), inquiry.junction_totals());
    let own = inquiry.calling.length.unit;
    let mut found: [Option<SizeParam>; 4] = Default::default();
    for unit in std::iter::once(own).chain(UNITS[..2].iter().copied().filter(|&unit| unit != own)) {
        let is_found = |name: &String| found.iter().flatten().find(|param| param.name == *name);
        let param = |at: usize| {
            let fresh = |name| SizeParam::new(name, unit.powi(Calling::USUAL_JUNCTIONS[at].1));
            names[at].as_ref().map(|name| (at, is_found(name).cloned().unwrap_or_else(|| fresh(name))))
        };
        let params: Vec<_> = (0..4).filter_map(param).collect();
        if params.iter().all(|(_, param)| is_found(&param.name).is_some()) {
            break;
        }
        // All at once, because some kits heed none of them without another.
        let base = inquiry.call(1.0).with(params.iter().map(|(at, param)| param.given(totals[*at])));
        let doubled = params.iter().map(|(at, param)| base.with([param.given(2.0 * totals[*at])]));
        let (_, results) = inquiry.measure([], std::iter::once(base.clone()).chain(doubled))?;
        let Ok(base) = &results[0] else { continue };
        for ((at, param), doubled) in params.into_iter().zip(&results[1..]) {
            let is_side = |side: &usize| {
                let slope = |doubled| growth(base, doubled, *side) / totals[at];
                doubled.as_ref().is_ok_and(|doubled| CAPACITANCES[at % 2].contains(&slope(doubled)))
            };
            if let Some(side) = [at / 2, 1 - at / 2].into_iter().find(is_side) {
                found[2 * side + at % 2].get_or_insert(param);
            }
        }
    }
    found.iter().flatten().for_each(|param| inquiry.close(&param.name));
    inquiry.calling.junctions = found;
    Ok(())
}

/// Sees whether an area counts once for each finger, and returns whether the kit has junctions of its own for
/// a call that gives none.
pub fn find_habits(inquiry: &mut Inquiry) -> Result<bool> {
    let Some(area) = inquiry.calling.junctions[0].clone() else { return Ok(true) };
    let totals = inquiry.junction_totals();
    // The least perimeter is the gate's edge, which most models take off it.
    let tiny = [1e-6 * totals[0], inquiry.size[0], 1e-6 * totals[2], inquiry.size[0]].map(Some);
    let tiny = inquiry.call(1.0).with(inquiry.calling.junction_sizes(tiny, 1.0));
    let [one, two] = [1.0, 2.0].map(|nf| inquiry.call_with_junctions(nf));
    let [one_doubled, two_doubled] = [&one, &two].map(|call| call.with([area.given(2.0 * totals[0])]));
    let ([left_out, one, one_doubled], tried) =
        inquiry.measure([inquiry.call(1.0), one, one_doubled], [tiny, two, two_doubled])?;
    if let [_, Ok(two), Ok(two_doubled)] = &tried[..] {
        inquiry.calling.has_junctions_per_finger =
            growth(two, two_doubled, 0) > 1.5 * growth(&one, &one_doubled, 0);
    }
    Ok(tried[0].as_ref().is_ok_and(|tiny| growth(tiny, &left_out, 0) > 0.01 * growth(&one, &one_doubled, 0)))
}

fn growth(base: &Signature, other: &Signature, side: usize) -> f64 {
    other.junction_capacitances[side] - base.junction_capacitances[side]
}

/// Those with the usual names, or else those that the transistor inside gets under them.
fn likely_names(inquiry: &Inquiry) -> [Option<String>; 4] {
    let call = inquiry.call(1.0);
    let (mut given, mut unset) = (call.values.clone(), Vec::new());
    for (param, value) in inquiry.open_values(&call) {
        // A count has a constant default, and may multiply an area too.
        if value == 0.0 || !param.is_constant || value.fract() != 0.0 {
            given.extend((value == 0.0).then(|| (param.name.clone(), 1.0)));
            unset.push(param);
        }
    }
    Calling::USUAL_JUNCTIONS.map(|(usual, _)| {
        let named = inquiry.open.iter().any(|param| param.name == usual).then(|| usual.to_owned());
        named.or_else(|| feeding(inquiry.definition(), &unset, &given, &[usual]))
    })
}
