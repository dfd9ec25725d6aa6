//! One smooth function of W and L covers each device: no bins, steps or corners.

use crate::common::cards::{Case, INNER_NODES};
use crate::common::curves::steps;
use crate::libraries::{CORNERS, LIBRARIES};

/// In the logarithm of the size.
const SEARCH_STEP: f64 = 0.04;

/// The largest second difference over `count` steps, and where it is. NaN is larger than any.
fn sharpest(curve: &mut impl FnMut(f64) -> f64, from: f64, to: f64, count: usize) -> (f64, f64) {
    let points: Vec<(f64, f64)> = steps(from, to, count).map(|x| (x, curve(x))).collect();
    let bends = points.windows(3).map(|p| ((p[0].1 - 2.0 * p[1].1 + p[2].1).abs(), p[1].0));
    bends.max_by(|a, b| a.0.total_cmp(&b.0)).unwrap()
}

/// Zooms in on the sharpest bend, by 8 each time. That divides a smooth curve's second difference by 64 in
/// the end, a corner's by 4 to 16, and a step's by 1.
fn kink(mut curve: impl FnMut(f64) -> f64, from: f64, to: f64) -> Option<f64> {
    let count = ((to - from) / SEARCH_STEP) as usize;
    let (mut step, mut bend) = ((to - from) / count as f64, sharpest(&mut curve, from, to, count));
    let mut coarser = bend.0;
    for _ in 0..3 {
        coarser = bend.0;
        bend = sharpest(&mut curve, bend.1 - 2.0 * step, bend.1 + 2.0 * step, 32);
        step /= 8.0;
    }
    if bend.0 < coarser / 30.0 + 1e-12 { None } else { Some(bend.1) }
}

#[test]
fn a_step_and_a_corner_are_seen_and_a_tight_bend_is_not() {
    assert!(kink(|x| x.sin() + if x > 1.234 { 0.005 } else { 0.0 }, 0.0, 5.0).is_some());
    assert!(kink(|x| x.sin() + 0.1 * (x - 1.234).abs(), 0.0, 5.0).is_some());
    assert!(kink(|x| (2.0 - x).ln(), 0.0, 5.0).is_some());
    assert_eq!(kink(|x| x.sin() + (x - 1.234).hypot(0.01), 0.0, 5.0), None);
}

/// Id at threshold and fully on, and Cgg, as `name` runs over `range` (in micrometres) and beyond.
fn assert_smooth(case: &Case, supply: f64, name: &str, [least, most]: [f64; 2], label: &str) {
    let (mut device, top) = (case.without(INNER_NODES).device(), case.card.polarity() * supply);
    // A kink in any factor is one in the product.
    let logs = |size: f64| {
        device.alter(name, size.exp() * 1e-6);
        device.set_up().unwrap();
        let [low, on] = [0.3, 1.0].map(|gate| device.evaluate(&[top / 2.0, gate * top, 0.0, 0.0]));
        (low.current("d") * on.current("d") * on.c("g", "g")).ln()
    };
    let place = kink(logs, (least / 1.4).ln(), (most * 3.0).ln()).map(f64::exp);
    assert_eq!(place, None, "{label}: not smooth at this {name} in um");
}

#[test]
fn every_device_has_one_card_that_is_smooth_in_width_and_length() {
    for library in &LIBRARIES {
        let [narrowest, widest] = library.finger_widths;
        for corner in CORNERS {
            let call = |&(device, shortest): &(&str, f64)| {
                [(narrowest, shortest), (2.0, 0.6), (widest, library.longest)]
                    .map(|(w, l)| library.call(device, w, l, 1))
            };
            let calls: Vec<String> = library.devices.iter().flat_map(call).collect();
            let cases = library.cases(corner, &calls);
            for (i, (case, call)) in cases.iter().zip(&calls).enumerate() {
                let (label, shortest) = (format!("{corner} {call}"), library.devices[i / 3].1);
                assert!(case.card == cases[i - i % 3].card, "{label} has a card of its own");
                // The other corners are swept through the middle size alone.
                if corner == "tt" || i % 3 == 1 {
                    assert_smooth(case, library.supply, "w", library.finger_widths, &label);
                    assert_smooth(case, library.supply, "l", [shortest, library.longest], &label);
                }
            }
        }
    }
}
