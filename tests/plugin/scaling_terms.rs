//! Every size and temperature term, against the plain card with the value that `docs/scaling.md` states.

use crate::close::{assert_all_close, largest};
use crate::common::cards::{Case, Declared, INNER_NODES, Random, card_parameters};
use crate::common::host::Device;
use crate::common::values::Values;
use crate::devices::short_channel;

const TOLERANCE: f64 = 1e-11;
/// Their names have a suffix too.
const SOURCE_SIDE: [&str; 7] = ["cold_s", "co_s", "vfbo_s", "mov_s", "cjov_s", "vjov_s", "mjov_s"];
const REFERENCE: &str =
    "lref=0.15u wref=0.4u ltop=0.7u wtop=0.8u haloexp=0.6 sceexp=2.5 edgeexp=0.35 tnom=22 dl=-10n dw=20n";
/// At each of these, no two kinds of term have the same value. The last is smaller than the reference.
const INSTANCES: [&str; 3] =
    ["l=0.22u w=2.7u nf=3 temp=110", "l=0.9u w=0.5u nf=1 temp=-30 m=2", "l=0.09u w=0.6u nf=2 temp=60"];

fn terms() -> Vec<&'static Declared> {
    let is_term = |name: &str| name.contains('_') && !SOURCE_SIDE.contains(&name);
    card_parameters().iter().filter(|parameter| is_term(&parameter.name)).collect()
}

fn level(t: f64, a: f64) -> f64 {
    t / (1.0 + (t / a).powi(8)).powf(0.125)
}

/// What the term `parameter_suffix` is multiplied by.
pub fn follows(Case { card, instance }: &Case, parameter: &str, suffix: &str) -> f64 {
    let r = |t: f64| level(t, 1.4) / level(1.0, 1.4);
    let seen = |size: f64, top: &str| card.get(top).map_or(size, |top| level(size, top));
    let x = r(card["lref"] / seen(instance["l"], "ltop"));
    let y = r(card["wref"] / seen(instance["w"] / instance["nf"], "wtop"));
    let (kelvin, nominal) = (instance["temp"] + 273.15, card["tnom"] + 273.15);
    match (parameter, suffix) {
        (_, "l") => x,
        (_, "halo") => x.powf(card["haloexp"]),
        (_, "sce") => x.powf(card["sceexp"]),
        (_, "w") => y,
        (_, "edge") => y.powf(card["edgeexp"]),
        (_, "lw") => x * y,
        (_, "small") => x.powf(card["haloexp"]) * y.powf(card["edgeexp"]),
        ("vto" | "k2", "t") => kelvin - nominal,
        ("vto", "tl") => x * (kelvin - nominal),
        ("vto", "thalo") => x.powf(card["haloexp"]) * (kelvin - nominal),
        ("vto", "tw") => y * (kelvin - nominal),
        (_, "t") => (kelvin / nominal).ln(),
        ("u0", "tl") => x * (kelvin / nominal).ln(),
        _ => panic!("{parameter}_{suffix} has no law here; state it in docs/scaling.md and add it"),
    }
}

/// The card without terms that has, for this instance, the same values.
fn worked_out(case: &Case) -> Case {
    let (mut plain, mut sums) = (case.clone(), Values::default());
    for Declared { name, .. } in terms() {
        let (parameter, suffix) = name.rsplit_once('_').unwrap();
        if let Some(term) = plain.card.0.remove(name) {
            *sums.0.entry(parameter.into()).or_default() += term * follows(case, parameter, suffix);
        }
    }
    sums.0.iter().fold(plain, |plain, (parameter, &sum)| with_sum(&plain, parameter, sum))
}

/// The card with the value that `parameter` takes for this sum of its terms.
pub fn with_sum(case: &Case, parameter: &str, sum: f64) -> Case {
    let p = case.card[parameter];
    let value = match parameter {
        "vto" => p + case.card.polarity() * sum,
        "k2" | "k3" | "nb" | "nd" | "sigmab" | "thetab" | "thetas" | "vinv" | "vfbgidl" | "dii" | "kfq" => {
            p + sum
        }
        "sigma" => p + level(sum, 0.5),
        "n0" => (1.0 + p) * level(sum, 5.0).exp() - 1.0,
        _ => p * level(sum, 5.0).exp(),
    };
    case.with(parameter, value)
}

/// The currents and the charges in saturation, in the linear region and near threshold. Then each leakage current
/// on its own, where it is largest, and the noise of the channel and of the resistances that scale.
pub fn results(case: &Case) -> Vec<Vec<f64>> {
    let mut device = case.device();
    let biases = [[1.5, 1.9, 0.3, -0.2], [0.2, 1.6, 0.1, -0.1], [0.9, 0.6, 0.0, -0.4]];
    let at = |device: &mut Device, bias: [f64; 4]| {
        device.evaluate(&device.spread(&bias.map(|volts| volts * case.card.polarity())))
    };
    let points = biases.map(|bias| at(&mut device, bias));
    let leaks = [
        ("igs", [0.0, 2.0]),
        ("igd", [2.0, 0.0]),
        ("igb", [0.0, -2.5]),
        ("igb", [0.0, 2.5]),
        ("igidl", [2.0, -1.0]),
        ("isub", [3.0, 1.5]),
    ];
    let leaks = leaks.map(|(name, [vd, vg])| {
        at(&mut device, [vd, vg, 0.0, -0.2]);
        vec![device.output(name)]
    });
    let noise = device.noise(1e3);
    let noise = ["thermal", "flicker", "rg", "rb", "rdb"].map(|source| vec![noise[source]]);
    points.into_iter().flat_map(|point| [point.currents, point.charges]).chain(leaks).chain(noise).collect()
}

/// Whether two sets of [`results`] lie far more than the tolerance apart.
pub fn differs(with: &[Vec<f64>], without: &[Vec<f64>]) -> bool {
    with.iter().zip(without).any(|(with, without)| {
        with.iter().zip(without).any(|(a, b)| (a - b).abs() > 1e4 * TOLERANCE * largest(without))
    })
}

#[track_caller]
pub fn assert_same_results(case: &Case, expected: &Case, what: &str) {
    for (actual, expected) in results(case).iter().zip(results(expected)) {
        assert_all_close(actual, &expected, TOLERANCE, (what, case));
    }
}

/// An NMOS and a PMOS with every effect on and no term, at each of `INSTANCES`.
pub fn cases_without_terms() -> Vec<Case> {
    let mut case = Random(7).case().without(INNER_NODES).and(REFERENCE);
    terms().iter().for_each(|term| _ = case.card.0.remove(&term.name));
    INSTANCES.iter().flat_map(|instance| [case.and(instance), case.and(instance).mirrored()]).collect()
}

#[test]
fn each_term_follows_its_stated_law() {
    assert!(terms().len() >= 95, "only {} terms were found", terms().len());
    for base in cases_without_terms() {
        let without = results(&base);
        for Declared { name, min, max, .. } in terms() {
            for end in [min, max].into_iter().filter(|&&end| end != 0.0) {
                let case = base.with(name, 0.01 * end);
                assert_same_results(&case, &worked_out(&case), name);
                let shows = differs(&results(&case), &without);
                assert!(shows, "{name} changes too little here for its law to be tested: {case:?}");
            }
        }
    }
}

#[test]
fn the_terms_of_a_parameter_add_up() {
    let mut random = Random(8);
    for mut case in cases_without_terms() {
        for Declared { name, min, max, .. } in terms() {
            case.card.0.insert(name.clone(), 0.005 * random.between(*min, *max));
        }
        assert_same_results(&case, &worked_out(&case), "all terms");
    }
}

#[test]
fn large_sums_level_off() {
    let base = short_channel().and(REFERENCE).and("sigma=0 theta=0.2 n0=0.1 l=0.15u w=0.4u nf=1 temp=80");
    for large in ["u0_l=3 u0_w=3", "u0_l=-10 u0_t=-10", "theta_lw=7", "sigma_l=0.3 sigma_sce=0.4", "n0_w=1.5"]
    {
        assert_same_results(&base.and(large), &worked_out(&base.and(large)), large);
    }
}

/// So no term can escape the tests above by its name.
#[test]
fn nothing_but_the_terms_follows_the_reference_sizes() {
    for case in cases_without_terms() {
        let other = case.and("lref=1u wref=3u ltop=2u wtop=4u haloexp=0.9 sceexp=5 edgeexp=0.8");
        assert_same_results(&case, &other, "other reference sizes");
    }
}
