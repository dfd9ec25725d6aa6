//! No card that setup accepts gives a number that is not finite, at any voltage that Newton's method may try.

use crate::common::cards::{Case, Random, card_parameters, declared};
use crate::common::host::{Kind, Module};
use crate::common::properties::is_finite;
use crate::common::values::Values;
use crate::devices::population;

/// On a failure, names the fewest values that it takes.
#[track_caller]
fn assert_finite(case: &Case, seed: u64, tries: usize) {
    let fault = |case: &Case| {
        let mut device = Module::acmos().try_device(&case.card, &case.instance).ok()?;
        is_finite(&mut device, &mut Random(seed), tries).err()
    };
    let mut case = case.without("temp");
    if fault(&case).is_some() {
        for name in case.clone().card.0.keys().chain(case.clone().instance.0.keys()) {
            if fault(&case.without(name)).is_some() {
                case = case.without(name);
            }
        }
        panic!("{} for {case:?}", fault(&case).unwrap());
    }
}

#[test]
fn plausible_and_shipped_cards_are_finite() {
    for ((case, _), seed) in population(1, 200).into_iter().zip(0..) {
        assert_finite(&case, seed, 20);
    }
}

#[test]
fn each_parameter_is_finite_at_the_ends_of_its_range() {
    let mut random = Random(2);
    let instance = declared(Module::acmos(), Kind::Instance);
    for parameter in card_parameters().iter().chain(&instance).filter(|parameter| parameter.name != "dtemp") {
        for end in [parameter.min, parameter.max] {
            assert_finite(&random.case().with(&parameter.name, end), 2, 10);
        }
    }
}

#[test]
fn cards_with_many_extreme_values_are_finite() {
    let mut random = Random(3);
    for seed in 0..1500 {
        let share = random.pick(&[0.05, 0.2, 0.5, 1.0]);
        assert_finite(&random.extreme_case(share), seed, 6);
    }
}

#[test]
fn cards_with_wild_size_maps_are_finite() {
    let mut random = Random(5);
    for seed in 0..300 {
        let [of_card, of_cells] = [(); 2].map(|()| random.pick(&[0.02, 0.2, 1.0]));
        let case = random.extreme_case(of_card).without("temp");
        let mut device = random.with_wild_map(&case, of_cells).device();
        assert_eq!(is_finite(&mut device, &mut Random(seed), 6), Ok(()), "map {seed} on {case:?}");
    }
}

#[test]
fn the_overlap_device_is_finite_at_the_ends_of_its_ranges() {
    let (module, mut random) = (Module::acmos_ov(), Random(4));
    let parameters = declared(module, Kind::Model);
    for _ in 0..1000 {
        let card = parameters.iter().map(|parameter| (parameter.name.clone(), random.extreme(parameter)));
        let card = Values(card.collect()).without("type nmos pmos");
        let outcome = is_finite(&mut module.device(&card, &Values::default()), &mut random, 8);
        assert_eq!(outcome, Ok(()), "{card}");
    }
}
