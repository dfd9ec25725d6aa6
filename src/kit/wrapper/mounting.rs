//! Gets a first call to conduct: finds the sizes and their unit, the terminals and the polarity.

use super::error::WrapperError;
use super::inquiry::{Inquiry, feeding};
use crate::io::number::spice;
use crate::kit::span::Span;
use crate::spice::Offered;
use crate::testbench::calls::{Call, CallBench};
use crate::testbench::{Calling, Fingers, SizeParam};
use anyhow::{Error, Result};
use std::ops::Range;

/// The units of length that kits use.
pub const UNITS: [f64; 3] = [1.0, 1e-6, 1e-9];
/// In F/m², from 300 nm of oxide to a short gate with its overlaps. A wrong unit misses it by far.
const GATE_CAPACITANCES: Range<f64> = 1e-4..0.5;

pub fn mount<'a>(bench: CallBench<'a>, params: Vec<Offered>, span: &Span) -> Result<Inquiry<'a>> {
    let ([narrowest, widest], [shortest, longest]) = (span.widths, span.lengths);
    // Short, so that the channel outweighs leakage, and wide enough to be split into fingers.
    let width = (narrowest * widest).sqrt().max(4.0 * narrowest).min(widest);
    let length = (shortest * longest).sqrt().min(2.0 * shortest);
    let mut inquiry =
        Inquiry { calling: first_guess(bench, &params)?, bench, size: [width, length], open: params };
    for name in [&inquiry.calling.width, &inquiry.calling.length].map(|param| param.name.clone()) {
        inquiry.close(&name);
    }

    let (likeliest, mut first_failure) = (inquiry.calling.width.unit, None);
    for unit in std::iter::once(likeliest).chain(UNITS.into_iter().filter(|&unit| unit != likeliest)) {
        (inquiry.calling.width.unit, inquiry.calling.length.unit) = (unit, unit);
        match is_transistor(&mut inquiry, span) {
            Ok(true) => return check_span(&inquiry, span).map(|()| inquiry),
            Ok(false) if unit == likeliest => first_failure = Some(None),
            Ok(false) => {}
            Err(error) => _ = first_failure.get_or_insert(Some(error)),
        }
    }
    (inquiry.calling.width.unit, inquiry.calling.length.unit) = (likeliest, likeliest);
    let device = &bench.dut.card.name;
    Err(match first_failure.flatten() {
        Some(error) if lacks_bin(&inquiry, &error) => check_span(&inquiry, span).err().unwrap_or(error),
        Some(error) => WrapperError::does_not_simulate(device, &error).into(),
        None => {
            WrapperError::cannot_follow(device, "does not behave as a MOSFET of the size that it is given")
                .into()
        }
    })
}

/// What the text suggests.
fn first_guess(bench: CallBench, params: &[Offered]) -> Result<Calling, WrapperError> {
    let definition = &bench.dut.card;
    let fingers = feeding(definition, params, &[], &["nf", "ng"]);
    let copies = feeding(definition, params, &[], &["m", "mult"]);
    let is_count =
        |param: &&Offered| [&fingers, &copies].iter().any(|name| name.as_ref() == Some(&param.name));
    let others: Vec<_> = params.iter().filter(|param| !is_count(param)).cloned().collect();
    let likeliest = bench.dut.calling().length.unit;
    // A kit that shrinks its devices by `.option scale` is still called with drawn sizes.
    let miss = |unit: &f64| (unit / likeliest).ln().abs();
    let unit = UNITS.into_iter().min_by(|a, b| miss(a).total_cmp(&miss(b))).unwrap_or(1.0);
    let size = |usual: &str, what: &str| {
        let named = params.iter().any(|param| param.name == usual).then(|| usual.to_owned());
        let name = named.or_else(|| feeding(definition, &others, &[], &[usual]));
        let lacking =
            || WrapperError::cannot_follow(&definition.name, format!("has no parameter for its {what}"));
        Ok(SizeParam { name: name.ok_or_else(lacking)?, unit })
    };
    Ok(Calling {
        width: size("w", "width")?,
        length: size("l", "length")?,
        // This only sets the count to 1, until its meaning is known.
        fingers: fingers.map_or(Fingers::Impossible, Fingers::Total),
        junctions: Default::default(),
        has_junctions_per_finger: false,
        terminals: Calling::USUAL_TERMINALS,
        polarity: 1.0,
    })
}

/// Finds the terminals and the polarity, and tells whether the gate is as large as was meant.
fn is_transistor(inquiry: &mut Inquiry, span: &Span) -> Result<bool> {
    inquiry.bench.supply = span.supply;
    // Without junction currents the bulk passes for a weak gate, so the likeliest order has to beat that too.
    let likeliest = vec![Calling::USUAL_TERMINALS, [0, 3, 2, 1]];
    let found = match best_order(inquiry, likeliest)? {
        None => best_order(inquiry, orders().collect())?,
        found => found,
    };
    let Some((mut terminals, polarity)) = found else { return Ok(false) };
    // No simulation tells the ends of a symmetric channel apart.
    let names = inquiry.definition().terminal_names();
    let [drain, source] = [0, 2].map(|end| terminals.iter().position(|&place| place == end).unwrap_or(end));
    if names[drain].starts_with('s') && names[source].starts_with('d') {
        terminals.swap(drain, source);
    }
    (inquiry.calling.terminals, inquiry.calling.polarity) = (terminals, polarity);
    inquiry.bench.supply = polarity * span.supply;
    let gate = inquiry.bench.signatures(&[inquiry.call(1.0)])?[0].gate_capacitance;
    Ok(GATE_CAPACITANCES.contains(&(gate / (inquiry.size[0] * inquiry.size[1]))))
}

/// Of these orders of the terminals, the one in which the gate switches the most current, with its polarity.
fn best_order(inquiry: &Inquiry, orders: Vec<[usize; 4]>) -> Result<Option<([usize; 4], f64)>> {
    let calls: Vec<_> = orders.iter().map(|&terminals| Call { terminals, ..inquiry.call(1.0) }).collect();
    let mut results = inquiry.bench.each(&calls, CallBench::conduction);
    if results.iter().all(Result::is_err) {
        return results.remove(0).map(|_| None);
    }
    let switched = orders
        .into_iter()
        .zip(results)
        .filter_map(|(order, result)| Some((order, switched_current(result.ok()?)?)));
    Ok(switched
        .max_by(|a, b| a.1.abs().total_cmp(&b.1.abs()))
        .map(|(order, current)| (order, current.signum())))
}

/// Every order of the terminals with the drain before the source.
fn orders() -> impl Iterator<Item = [usize; 4]> {
    let is_order = |order: &[usize; 4]| {
        let at = |place| order.iter().position(|&own| own == place);
        (0..4).all(|place| at(place).is_some()) && at(0) < at(2)
    };
    (0..256).map(|digits: usize| [6, 4, 2, 0].map(|shift| (digits >> shift) % 4)).filter(is_order)
}

/// The current from drain to source if just one gate voltage lets it flow, with the sign of that voltage.
fn switched_current([negative, positive]: [[f64; 4]; 2]) -> Option<f64> {
    let switches = |[drain, gate, _, bulk]: [f64; 4], off: [f64; 4]| {
        drain > 1e-10 && [gate, bulk].iter().chain(&off).all(|other| other.abs() < 0.2 * drain)
    };
    switches(positive, negative)
        .then_some(positive[0])
        .or(switches(negative, positive).then_some(-negative[0]))
}

fn lacks_bin(inquiry: &Inquiry, error: &Error) -> bool {
    format!("{error:#}").contains("valid modelname") && inquiry.bench.text.to_lowercase().contains("lmin")
}

/// Fails with a size of `span` that the kit does not have.
fn check_span(inquiry: &Inquiry, span: &Span) -> Result<()> {
    let [width, length] = inquiry.size;
    let mut sizes = Vec::from_iter(span.widths.map(|w| [w, length]));
    sizes.extend(span.lengths.map(|l| [width, l]));
    sizes.extend(span.widths.into_iter().flat_map(|w| span.lengths.map(|l| [w, l])));
    let calls: Vec<_> =
        sizes.iter().map(|&[w, l]| inquiry.call(1.0).with(inquiry.calling.sizes(w, l, 1.0))).collect();
    let results = inquiry.bench.each(&calls, CallBench::conduction);
    let tried = || sizes.iter().zip(&results);
    // An end of a range is at fault if it fails with everything, while something else works.
    let is_at_fault = |axis: usize, end: f64| {
        tried().all(|(size, result)| size[axis] != end || result.is_err())
            && results.iter().any(Result::is_ok)
    };
    let Some((&[w, l], Err(error))) = tried().rfind(|(_, result)| result.is_err()) else { return Ok(()) };
    let ends = [("--w", span.widths), ("--l", span.lengths)].into_iter().enumerate();
    let mut ends = ends.flat_map(|(axis, (flag, ends))| ends.map(|end| (axis, flag, end)));
    let mut size = match ends.find(|&(axis, _, end)| is_at_fault(axis, end)) {
        Some((_, flag, end)) => format!("{flag} {}", spice(end)),
        None if results.iter().all(Result::is_err) => {
            let [widths, lengths] = [span.widths, span.lengths].map(|ends| ends.map(spice).join(":"));
            format!("--w {widths} with --l {lengths}")
        }
        None => format!("--w {} with --l {}", spice(w), spice(l)),
    };
    if !lacks_bin(inquiry, error) {
        size += &format!(": {error:#}");
    }
    Err(WrapperError::SizeOutsideKit { device: inquiry.definition().name.clone(), size }.into())
}
