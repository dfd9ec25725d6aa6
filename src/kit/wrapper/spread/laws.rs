//! Fits laws over size to the responses of draws that have the same controls.
//!
//! Most draws pool into two independent ones, of the threshold and of the gain. One that moves both, such as that
//! of the length, adds or cancels with the bias, and keeps a draw of its own that acts on both.

use super::sparse::SparseProblem;
use super::term::{Lever, SizePower};

/// The relative error of the standard deviation at which a law has terms enough.
const TOLERANCE: f64 = 0.03;
/// Each costs load time.
const MOST_SHARED: usize = 3;

/// One size and bias.
pub struct ResponsePoint {
    /// The width, length and fingers as a call gives them.
    pub given: [f64; 3],
    /// The change of ln Id for one volt of `delvto`.
    pub to_threshold: f64,
    /// The same for one standard deviation of each draw.
    pub to_draws: Vec<f64>,
}

/// Terms with their coefficients.
#[derive(Clone, Debug, Default)]
pub struct SizeSum(Vec<(SizePower, f64)>);

impl SizeSum {
    /// Its terms for one lever, if it has any.
    pub fn text(&self, lever: Lever, names: &[String; 3]) -> Option<String> {
        let terms = self.0.iter().filter(|(term, _)| term.lever == lever);
        let text: String = terms.map(|(term, coefficient)| term.text(*coefficient, names)).collect();
        (!text.is_empty()).then(|| text.trim_start_matches('+').into())
    }

    fn at(&self, point: &ResponsePoint, power: i32) -> f64 {
        self.0.iter().map(|(term, coefficient)| coefficient * effect(term, point, power)).sum()
    }
}

/// On ln Id if `power` is 1, and on its variance if it is 2.
fn effect(term: &SizePower, point: &ResponsePoint, power: i32) -> f64 {
    term.value(point.given)
        * if term.lever == Lever::Threshold { point.to_threshold.powi(power) } else { 1.0 }
}

#[derive(Clone, Debug, Default)]
pub struct DrawLaws {
    /// The variances of the two independent draws.
    pub pooled: SizeSum,
    /// For each further draw, what one standard deviation does.
    pub shared: Vec<SizeSum>,
}

impl DrawLaws {
    /// Follows these `draws`. An error in the variance at a point counts with its weight.
    pub fn fit(candidates: &[SizePower], points: &[ResponsePoint], weights: &[f64], draws: &[usize]) -> Self {
        let rows = || points.iter().zip(weights);
        let problem = |power: i32| {
            let column = |term| {
                rows()
                    .map(|(point, weight)| effect(term, point, power) * weight.powf(f64::from(power) / 2.0))
                    .collect()
            };
            SparseProblem::new(
                candidates.iter().map(|term| (column(term), 1.0 + 0.1 * term.intricacy() as f64)),
            )
        };
        let sum = |terms: Vec<(usize, f64)>| {
            SizeSum(terms.into_iter().map(|(at, value)| (candidates[at], value)).collect())
        };
        let missing = |laws: &Self| {
            Vec::from_iter(
                rows().map(|(point, weight)| (variance(point, draws) - laws.variance(point)) * weight),
            )
        };
        let squares = |laws: &Self| missing(laws).iter().map(|miss| miss * miss).sum::<f64>();
        let is_close = |laws: &Self| missing(laws).iter().all(|miss| miss.abs() < 4.0 * TOLERANCE);

        let mut pool = problem(2);
        let mut completed = |shared: Vec<SizeSum>| {
            let laws = Self { pooled: SizeSum::default(), shared };
            Self { pooled: sum(pool.solve(missing(&laws), 2.0 * TOLERANCE, false)), ..laws }
        };
        let mut best = completed(Vec::new());
        if is_close(&best) {
            return best;
        }
        let mut signed = problem(1);
        let own_law = |&draw: &usize| {
            sum(signed.solve(
                rows().map(|(point, weight)| point.to_draws[draw] * weight.sqrt()).collect(),
                TOLERANCE,
                true,
            ))
        };
        let mut unused: Vec<_> = draws.iter().map(own_law).collect();
        while best.shared.len() < MOST_SHARED && !is_close(&best) {
            let tried =
                unused.iter().map(|law| completed([&best.shared[..], std::slice::from_ref(law)].concat()));
            match tried.enumerate().min_by(|a, b| squares(&a.1).total_cmp(&squares(&b.1))) {
                Some((at, laws)) if squares(&laws) < 0.7 * squares(&best) => {
                    (best, _) = (laws, unused.remove(at))
                }
                _ => break,
            }
        }
        best
    }

    /// Of ln Id.
    pub fn variance(&self, point: &ResponsePoint) -> f64 {
        self.pooled.at(point, 2) + self.shared.iter().map(|law| law.at(point, 1).powi(2)).sum::<f64>()
    }
}

/// The variance of ln Id that these draws of the kit's give.
pub fn variance(point: &ResponsePoint, draws: &[usize]) -> f64 {
    draws.iter().map(|&draw| point.to_draws[draw].powi(2)).sum()
}
