//! The stamped Jacobians are the derivatives of the stamped currents and charges, and both are conserved.

use crate::assert_close;
use crate::close::largest;
use crate::common::cards::Random;

#[test]
fn currents_charges_and_every_row_and_column_sum_to_zero() {
    let mut random = Random(2);
    for _ in 0..300 {
        let case = random.case();
        let point = case.device().solve(&random.bias(case.card.polarity()));
        let mut sets = vec![(point.charges.clone(), largest(&point.charges))];
        sets.push((point.currents.clone(), largest(&point.currents)));
        for matrix in [&point.conductances, &point.capacitances] {
            let scale = largest(matrix.iter().flatten());
            sets.extend(matrix.iter().map(|row| (row.clone(), scale)));
            sets.extend((0..matrix.len()).map(|j| (matrix.iter().map(|row| row[j]).collect(), scale)));
        }
        for (set, scale) in sets {
            assert_close!(set.iter().sum(), 0.0, 0.0, floor = 1e-13 * scale; "{set:?} of {case:?}");
        }
    }
}
