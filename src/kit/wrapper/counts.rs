//! Finds the parameters that count fingers, and those that count devices in parallel.

use super::inquiry::{Inquiry, NO_CHANGE, current_changes, difference, largest};
use crate::spice::Offered;
use crate::testbench::Fingers;
use crate::testbench::calls::{Call, Signature};
use anyhow::Result;

/// Doubles each whole number. Sets the fingers, and returns the multipliers.
pub fn find(inquiry: &mut Inquiry) -> Result<Vec<String>> {
    let base = inquiry.call_with_junctions(1.0);
    let suggested = inquiry.calling.fingers.name().map(str::to_owned);
    let mut counts = inquiry.open_values(&base);
    counts.retain(|(_, value)| *value >= 1.0 && value.fract() == 0.0);
    counts.sort_by_key(|(param, _)| Some(&param.name) != suggested.as_ref());

    let with_width =
        |call: &Call, share: f64| call.with([inquiry.calling.width.given(share * inquiry.size[0])]);
    let doubled = |(param, value): &(Offered, f64)| base.with([(&param.name, 2.0 * value)]);
    let tried = std::iter::once(with_width(&base, 0.5)).chain(counts.iter().map(doubled));
    let ([whole], results) = inquiry.measure([base.clone()], tried)?;
    let half = results[0].as_ref().ok();

    let (mut fingers, mut multipliers) = (None, Vec::new());
    for (count, result) in counts.iter().zip(&results[1..]) {
        let name = count.0.name.clone();
        let is_suggested = Some(&name) == suggested.as_ref();
        let is_total = match result {
            Ok(twice) if is_about(&whole, 2.0, twice) => {
                // Fingers share their junctions, so they are no exact copies.
                let is_exact = difference(&whole, 2.0, twice) < 1e3 * NO_CHANGE;
                if fingers.is_none() && (is_suggested || !is_exact && name != "m") {
                    fingers = Some(Fingers::Each(name));
                } else {
                    multipliers.push(name);
                }
                continue;
            }
            Ok(twice) if is_about(&whole, 1.0, twice) => {
                is_suggested || half.is_some_and(|half| is_split(&whole, half, twice))
            }
            Ok(_) => false,
            // Half of the width may be less than the kit has.
            Err(_) => {
                let (_, wider) = inquiry.measure([], [with_width(&doubled(count), 2.0)])?;
                half.is_none() && wider[0].as_ref().is_ok_and(|wider| is_about(&whole, 2.0, wider))
            }
        };
        if is_total {
            fingers.get_or_insert(Fingers::Total(name));
        }
    }

    // ngspice gives a subcircuit an `m` that it does not declare. That changes all its calls in a deck.
    if !inquiry.definition().params.iter().any(|param| param.name == "m") {
        let (_, twice) = inquiry.measure([], [base.with([("m", 2.0)])])?;
        multipliers
            .extend(twice[0].as_ref().is_ok_and(|twice| is_about(&whole, 2.0, twice)).then(|| "m".into()));
    }
    let fingers = fingers.unwrap_or(Fingers::Impossible);
    multipliers.iter().map(String::as_str).chain(fingers.name()).for_each(|name| inquiry.close(name));
    inquiry.calling.fingers = fingers;
    Ok(multipliers)
}

/// Whether `other` has about as much current and gate as this many `copies` of `base`.
fn is_about(base: &Signature, copies: f64, other: &Signature) -> bool {
    let on = |signature: &Signature| signature.saturated[signature.saturated.len() - 1];
    let ratios = [on(other) / on(base), other.gate_capacitance / base.gate_capacitance];
    ratios.iter().all(|ratio| (0.75..1.33).contains(&(ratio / copies)))
}

/// Whether `other` is much more like two halves than like the whole.
fn is_split(whole: &Signature, half: &Signature, other: &Signature) -> bool {
    let from_halves = largest(current_changes(half, other).into_iter().map(|change| change - 2_f64.ln()));
    let from_whole = largest(current_changes(whole, other));
    from_whole > NO_CHANGE && from_halves < 0.3 * from_whole
}
