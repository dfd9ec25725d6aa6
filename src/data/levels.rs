//! Which voltages were set to the same value, although an instrument reads each back a little differently.

/// How far a voltage that was read back may lie from its like.
fn read_back_error(volts: f64) -> f64 {
    0.9e-3 + 2e-3 * volts.abs()
}

/// For each column, the rank of each row's voltage among the different ones in that column.
pub fn levels(columns: &[&[f64]]) -> Vec<Vec<usize>> {
    let widest = columns.iter().map(|volts| span(volts)).fold(0.0, f64::max);
    columns.iter().map(|volts| ranks(volts, widest)).collect()
}

pub fn span(values: &[f64]) -> f64 {
    let end = |pick: fn(f64, f64) -> f64| values.iter().copied().reduce(pick).unwrap_or(0.0);
    end(f64::max) - end(f64::min)
}

fn ranks(volts: &[f64], widest: f64) -> Vec<usize> {
    let mut ranks = vec![0; volts.len()];
    let mut rows: Vec<usize> = (0..volts.len()).collect();
    rows.sort_by(|&a, &b| volts[a].total_cmp(&volts[b]));
    let Some(&lowest) = rows.first() else { return ranks };
    if span(volts) <= (2.0 * read_back_error(volts[lowest])).min(0.01 * widest) {
        return ranks;
    }
    let step = usual_step(rows.windows(2).map(|pair| volts[pair[1]] - volts[pair[0]]).collect());
    let (mut rank, mut start) = (0, volts[lowest]);
    for pair in rows.windows(2) {
        let (before, own) = (volts[pair[0]], volts[pair[1]]);
        let tolerance = read_back_error(own).min(0.1 * step);
        if own - before > tolerance || own - start > 10.0 * tolerance {
            (rank, start) = (rank + 1, own);
        }
        ranks[pair[1]] = rank;
    }
    ranks
}

/// Half of the range is crossed in steps of at least this.
fn usual_step(mut steps: Vec<f64>) -> f64 {
    steps.sort_by(f64::total_cmp);
    let mut left = steps.iter().sum::<f64>() / 2.0;
    let reaches_the_middle = |step: &f64| {
        left -= step;
        left <= 0.0
    };
    steps.into_iter().find(reaches_the_middle).unwrap_or(0.0)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn read_back_voltages_share_a_level_and_fine_steps_do_not() {
        let (gate, drain) = ([0.1001, 0.0, 0.0999, 0.2], [0.0501, 0.0498, 0.05, 0.0503]);
        assert_eq!(levels(&[&gate, &drain]), [[1, 0, 1, 2], [0; 4]]);
        assert_eq!(levels(&[&[0.5002, 0.5, 0.5001]]), [[2, 0, 1]]);
    }
}
