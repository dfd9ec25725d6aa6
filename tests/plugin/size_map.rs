//! The size map, against the interpolation that `docs/scaling.md` states.

use crate::assert_close;
use crate::close::{highest, steps};
use crate::common::cards::{Case, Random};
use crate::common::host::{Device, Module};
use crate::common::ngspice;
use crate::common::size_map::{Block, blocks, knots};
use crate::devices::{bench, long_channel, population, short_channel};
use crate::scaling_terms::{assert_same_results, cases_without_terms, differs, follows, results, with_sum};

/// Unevenly spaced, with thresholds that bend at every knot.
const SIZES: [f64; 4] = [1e-6, 1.5e-6, 4e-6, 5e-6];
const SHIFTS: [f64; 4] = [0.1, -0.05, 0.2, 0.12];

/// For `l` and for `w`, a card whose threshold follows that size alone.
fn along_each_size() -> [(&'static str, Case); 2] {
    ["l", "w"].map(|size| {
        let mut case = long_channel();
        for ((knot, shift), number) in SIZES.into_iter().zip(SHIFTS).zip(1..) {
            let cell = if size == "l" { format!("vto_l{number}w1") } else { format!("vto_l1w{number}") };
            case = case.with(&format!("{size}knot{number}"), knot).with(&cell, shift);
        }
        (size, case)
    })
}

fn threshold(device: &mut Device) -> f64 {
    device.evaluate(&[0.0, 1.0, 0.0, 0.0]);
    device.output("vth")
}

/// What the map adds to the threshold of the long channel.
fn shift(case: &Case) -> f64 {
    threshold(&mut case.device()) - threshold(&mut long_channel().device())
}

/// The size that lies `share` of the way from one to another, in 1/size.
fn between(from: f64, to: f64, share: f64) -> f64 {
    1.0 / ((1.0 - share) / from + share / to)
}

#[test]
fn a_cell_holds_at_an_end_knot_and_is_linear_in_the_reciprocal_size_between_knots() {
    for (size, case) in along_each_size() {
        for end in [0, 3] {
            assert_close!(shift(&case.with(size, SIZES[end])), SHIFTS[end], 1e-12; "{size}");
        }
        for (knots, shifts) in SIZES.windows(2).zip(SHIFTS.windows(2)) {
            for share in [0.15, 0.4, 0.5, 0.85] {
                let (at, expected) =
                    (between(knots[0], knots[1], share), shifts[0] + share * (shifts[1] - shifts[0]));
                assert_close!(shift(&case.with(size, at)), expected, 1e-12; "{size}={at}");
            }
        }
    }
}

#[test]
fn an_inner_knot_misses_its_cell_by_the_rounding_of_its_corner() {
    let gap = |knot: usize| 1.0 / SIZES[knot] - 1.0 / SIZES[knot + 1];
    let slope = |knot: usize| (SHIFTS[knot + 1] - SHIFTS[knot]) / gap(knot);
    for (size, case) in along_each_size() {
        for knot in [1, 2] {
            let cut = 3.0 / 16.0 * 0.15 * gap(knot - 1).min(gap(knot)) * (slope(knot) - slope(knot - 1));
            assert_close!(shift(&case.with(size, SIZES[knot])), SHIFTS[knot] + cut, 1e-12; "{size}");
        }
    }
}

/// Halving the step divides second differences by 4 if the slope is continuous; at a corner by 2, and at a step by 1.
#[test]
fn value_and_slope_are_continuous_in_length_and_width() {
    for (size, case) in along_each_size() {
        let mut device = case.device();
        let sample = |log: f64| {
            device.alter(size, log.exp());
            device.set_up().unwrap();
            threshold(&mut device)
        };
        let curve: Vec<f64> = steps(0.7e-6f64.ln(), 7e-6f64.ln(), 2400).map(sample).collect();
        // Stretch by stretch, so that a sharp bend in one cannot hide a corner in another.
        for (index, stretch) in curve.windows(125).step_by(60).enumerate() {
            let bend = |margin: usize, stride: usize| {
                let at = |i: usize| (stretch[i - stride] - 2.0 * stretch[i] + stretch[i + stride]).abs();
                highest((margin..stretch.len() - margin).map(at))
            };
            let (fine, coarse) = (bend(2, 1), bend(2, 2));
            assert!(fine < coarse / 3.5 + 1e-13, "{size}, stretch {index}: {fine:e} {coarse:e}");
        }
    }
}

#[test]
fn outside_the_knots_the_map_levels_off_and_warns() {
    let limits = [(0, 1), (3, 2)].map(|(end, inner)| SHIFTS[end] + 0.15 * (SHIFTS[end] - SHIFTS[inner]));
    for (size, case) in along_each_size() {
        for (at, limit) in [(1e-8, limits[0]), (0.9e-6, limits[0]), (5.5e-6, limits[1]), (0.5, limits[1])] {
            assert_close!(shift(&case.with(size, at)), limit, 1e-11; "{size}={at}");
        }
        for (at, is_outside) in [(0.99e-6, true), (1e-6, false), (3e-6, false), (5e-6, false), (5.1e-6, true)]
        {
            let messages = case.with(size, at).device().messages;
            assert_eq!(messages.len(), usize::from(is_outside), "{size}={at}: {messages:?}");
            let names_it =
                |text: &String| text.contains("outside") && text.contains(&format!("first {size}knot"));
            assert!(messages.iter().all(names_it), "{messages:?}");
        }
    }
}

#[test]
fn the_knots_of_the_width_see_one_finger() {
    let [_, (_, case)] = along_each_size();
    let fingers = case.and("w=20u nf=4");
    assert_close!(shift(&fingers), SHIFTS[3], 1e-12);
    assert!(fingers.device().messages.is_empty());
}

#[test]
fn ngspice_reads_a_map_and_prints_its_warning_once() {
    let [(_, case), _] = along_each_size();
    let circuit = bench(&case.and("l=1u"), [0.0, 1.0, 0.0, 0.0]) + "n2 d g s b dut l=9u\nn3 d g s b dut l=8u";
    let log = ngspice(&circuit, "op\nprint @n1[vth]").log();
    assert_eq!(log.matches("l is outside the fitted range").count(), 1, "{log}");
    let printed = log.split_once("@n1[vth] = ").and_then(|(_, rest)| rest.lines().next()).expect(&log);
    assert_close!(printed.trim().parse().unwrap(), 0.7 + SHIFTS[0], 0.01);
}

#[test]
fn knots_that_do_not_rise_are_refused_by_name() {
    for (card, culprit) in [
        ("lknot1=2u lknot2=1u", "lknot2"),
        ("lknot1=1u lknot2=2u lknot3=2u", "lknot3"),
        ("lknot2=1u", "lknot1"),
        ("lknot1=1u wknot1=1u wknot3=3u", "wknot2"),
        ("wknot1=1p", "wknot1"),
    ] {
        let Case { card, instance } = Case::new(card, "");
        let refusal = Module::acmos().try_device(&card, &instance).err().expect(culprit);
        assert_eq!(refusal.parameters, [culprit]);
        assert!(refusal.messages[0].contains(&format!("parameter {culprit} =")), "{refusal:?}");
    }
}

#[test]
fn knots_without_cells_and_cells_without_knots_change_nothing() {
    let mut random = Random(1);
    for (case, bias) in population(1, 10).into_iter().take(10) {
        let numbers = |case: &Case| {
            let mut device = case.device();
            device.evaluate(&device.spread(&bias)).numbers()
        };
        for keeps_knots in [false, true] {
            let mut mapped = random.with_map(&case);
            mapped
                .card
                .0
                .retain(|name, _| case.card.0.contains_key(name) || name.contains("knot") == keeps_knots);
            assert_eq!(numbers(&mapped), numbers(&case), "{case:?}");
        }
    }
}

/// Where the neighbour's weight is negative.
#[test]
fn a_map_cannot_make_dibl_negative() {
    let case = short_channel().and("sigma=0 l=0.5u lknot1=1u lknot2=2u");
    let mut count = 0;
    for block in blocks().filter(|block| block[0].name.starts_with("sigma_l")) {
        let second = block[0].name.replace("_l1", "_l2");
        assert_same_results(&case.with(&second, 0.3), &case, &second);
        count += 1;
    }
    assert!(count > 0);
}

fn knot(size: &str, number: usize) -> f64 {
    if size == "l" { 0.1e-6 * 1.25f64.powi(number as i32) } else { 0.2e-6 * 1.5f64.powi(number as i32) }
}

/// 1 at `own`, and falling in 1/size to 0 at its neighbours among `all`.
fn tent(all: &[f64], own: f64, size: f64) -> f64 {
    let towards = |other: f64| (1.0 / size - 1.0 / other) / (1.0 / own - 1.0 / other);
    let neighbour = if size < own { all.iter().rfind(|&&k| k < own) } else { all.iter().find(|&&k| k > own) };
    neighbour.map_or(1.0, |&other| towards(other).max(0.0))
}

/// The weight of the cell that ends in `place`, such as `l3w2`, away from the rounded corners.
fn weight(block: Block, place: &str, Case { instance, .. }: &Case) -> f64 {
    let fingers = |place: &str| place.rsplit_once("nf").map(|(_, count)| count.parse::<f64>().unwrap());
    if let Some(own) = fingers(place) {
        let all: Vec<f64> =
            [1.0].into_iter().chain(block.iter().filter_map(|cell| fingers(&cell.name))).collect();
        return tent(&all, own, instance["nf"]);
    }
    let along = |((letter, size), row): ((&str, f64), Block)| {
        let Some((_, rest)) = place.split_once(letter) else { return 1.0 };
        let all: Vec<f64> = (1..=row.len()).map(|number| knot(letter, number)).collect();
        tent(&all, knot(letter, rest.split('w').next().unwrap().parse().unwrap()), size)
    };
    [("l", instance["l"]), ("w", instance["w"] / instance["nf"])]
        .into_iter()
        .zip(knots())
        .map(along)
        .product()
}

#[test]
fn every_block_acts_on_its_own_parameter() {
    let (mut random, [lengths, widths]) = (Random(2), knots());
    assert!(blocks().count() >= 20);
    let sizes = [(1, widths.len() - 1, 5.0), (4, 1, 1.0), (lengths.len() - 1, 3, 16.0), (7, 5, 64.0)];
    let bases = cases_without_terms().into_iter().zip(sizes).map(|(mut base, (row, column, nf))| {
        for (letter, row) in ["l", "w"].into_iter().zip(knots()) {
            base.card
                .0
                .extend(row.iter().zip(1..).map(|(it, number)| (it.name.clone(), knot(letter, number))));
        }
        let inside =
            |letter: &str, number: usize| between(knot(letter, number), knot(letter, number + 1), 0.4);
        let sized = base.with("l", inside("l", row)).with("w", nf * inside("w", column)).with("nf", nf);
        sized.and("rg=5 rb=100 rdbw=1m factrg=1 factrb=1 factrj=1 kcoul=0.5")
    });
    let bases: Vec<(Case, _)> = bases.map(|base| (base.clone(), results(&base))).collect();
    for block in blocks() {
        let (stem, mut shows) = (block[0].name.rsplit_once('_').unwrap().0, false);
        for (base, without) in &bases {
            let (mut case, mut sum) = (base.clone(), 0.0);
            for cell in block {
                let value = 2e-3 * random.between(cell.min, cell.max);
                case.card.0.insert(cell.name.clone(), value);
                sum += value * weight(block, &cell.name[stem.len() + 1..], base);
            }
            let plain = match stem.strip_suffix("_t") {
                Some(parameter) => with_sum(base, parameter, sum * follows(base, parameter, "t")),
                None => with_sum(base, stem, sum),
            };
            assert_same_results(&case, &plain, &block[0].name);
            shows |= differs(&results(&case), without);
        }
        assert!(shows, "the block of {} changes too little here to be tested", block[0].name);
    }
}

#[test]
fn a_cell_and_the_size_terms_add_up_before_the_law() {
    let base = short_channel().and("lref=0.8u");
    assert_same_results(&base.and("u0_l=3 lknot1=1u u0_l1w1=3"), &base.and("u0_l=6"), "u0");
}
