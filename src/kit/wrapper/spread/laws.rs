//! Fits laws over size to the responses of draws that have the same controls.
//!
//! Most draws pool into two independent ones, of the threshold and of the gain. One that moves both, such as that
//! of the length, adds or cancels with the bias, and keeps a draw of its own that acts on both.

use super::polish::evened_out;
use super::sparse::SparseProblem;
use super::term::{Lever, SizePower};
use nalgebra::{Matrix3, Vector3};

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

        let mut pool = problem(2);
        let mut completed = |shared: Vec<SizeSum>| {
            let laws = Self { pooled: SizeSum::default(), shared };
            Self { pooled: sum(pool.solve(missing(&laws), 2.0 * TOLERANCE, false)), ..laws }
        };
        // A variance that is too small costs more than one that is too large.
        let errors =
            |laws: &Self| Vec::from_iter(missing(laws).iter().map(|miss| (1.0 - miss).max(0.0).sqrt() - 1.0));
        let is_close = |laws: &Self| errors(laws).iter().all(|error| error.abs() < 2.0 * TOLERANCE);
        let polished = |laws: &Self| {
            let start =
                laws.sums().flat_map(|sum| sum.0.iter().map(|(_, coefficient)| *coefficient)).collect();
            let values = evened_out(start, |values| Some(errors(&laws.with_coefficients(values)?)));
            laws.with_coefficients(&values).unwrap_or_else(|| laws.clone())
        };
        let mut best = polished(&completed(Vec::new()));
        if is_close(&best) {
            return best;
        }
        let mut signed = problem(1);
        let mut law_of = |responses: Vec<f64>| {
            let target = responses.iter().zip(weights).map(|(response, weight)| response * weight.sqrt());
            sum(signed.solve(target.collect(), TOLERANCE, true))
        };
        let of_the_kit = |&draw: &usize| law_of(points.iter().map(|point| point.to_draws[draw]).collect());
        let of_the_kit: Vec<_> = draws.iter().map(of_the_kit).collect();
        let badness = |laws: &Self| errors(laws).iter().map(|error| error.powi(4)).sum::<f64>();
        let mut shared = Vec::new();
        while shared.len() < MOST_SHARED && !is_close(&best) {
            let left = missing(&Self { pooled: SizeSum::default(), shared: shared.clone() });
            let offers = of_the_kit.iter().cloned().chain([law_of(correlated_part(points, weights, &left))]);
            let tried = offers
                .map(|law| [&shared[..], &[law]].concat())
                .map(|shared| (polished(&completed(shared.clone())), shared));
            match tried.min_by(|a, b| badness(&a.0).total_cmp(&badness(&b.0))) {
                Some(better) if badness(&better.0) < 0.6 * badness(&best) => (best, shared) = better,
                _ => break,
            }
        }
        best
    }

    fn sums(&self) -> impl Iterator<Item = &SizeSum> {
        std::iter::once(&self.pooled).chain(&self.shared)
    }

    /// `None` if a variance would be negative.
    fn with_coefficients(&self, values: &[f64]) -> Option<Self> {
        let mut values = values.iter().copied();
        let mut sums =
            self.sums().map(|sum| SizeSum(sum.0.iter().map(|(term, _)| *term).zip(&mut values).collect()));
        let pooled =
            sums.next().filter(|pooled| pooled.0.iter().all(|(_, coefficient)| *coefficient >= 0.0))?;
        Some(Self { pooled, shared: sums.collect() })
    }

    /// Of ln Id.
    pub fn variance(&self, point: &ResponsePoint) -> f64 {
        self.pooled.at(point, 2) + self.shared.iter().map(|law| law.at(point, 1).powi(2)).sum::<f64>()
    }
}

/// The response to one draw of both threshold and gain that, with an independent one of the gain, best gives the
/// `weighted` variances. It need be no draw of the kit's: it also makes up for shapes over bias that ours lack.
fn correlated_part(points: &[ResponsePoint], weights: &[f64], weighted: &[f64]) -> Vec<f64> {
    let mut rows = weights.iter().zip(weighted);
    let of_one_size = |points: &[ResponsePoint]| {
        let (mut normal, mut right) = (Matrix3::zeros(), Vector3::zeros());
        for (point, (weight, target)) in points.iter().zip(&mut rows) {
            let row = Vector3::new(point.to_threshold.powi(2), 2.0 * point.to_threshold, 1.0) * *weight;
            (normal, right) = (normal + row * row.transpose(), right + row * *target);
        }
        let form = normal.cholesky().map_or(Vector3::zeros(), |normal| normal.solve(&right));
        let (threshold, most_gain) = (form[0].max(0.0).sqrt(), form[2].max(0.0).sqrt());
        let gain = if threshold > 0.0 { (form[1] / threshold).clamp(-most_gain, most_gain) } else { 0.0 };
        Vec::from_iter(points.iter().map(|point| threshold * point.to_threshold + gain))
    };
    points.chunk_by(|a, b| a.given == b.given).flat_map(of_one_size).collect()
}

/// The variance of ln Id that these draws of the kit's give.
pub fn variance(point: &ResponsePoint, draws: &[usize]) -> f64 {
    draws.iter().map(|&draw| point.to_draws[draw].powi(2)).sum()
}
