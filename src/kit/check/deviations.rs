//! What is compared, and the sums of its errors.

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Aspect {
    Id,
    Gm,
    Gds,
    Cgg,
    Cgd,
    /// The amplitude of the drain's.
    Noise,
    GateCurrent,
    BulkCurrent,
    Ft,
    Fmax,
    /// In dB, as is the next. The error of any other is the logarithm of a ratio.
    Gmax,
    Nfmin,
}

impl Aspect {
    pub const ALL: [Self; 12] = {
        use Aspect::*;
        [Id, Gm, Gds, Cgg, Cgd, Noise, GateCurrent, BulkCurrent, Ft, Fmax, Gmax, Nfmin]
    };
}

/// A ratio counts as no further from 1 than this, so that one of the wrong sign has an error too.
const WORST_RATIO: f64 = 100.0;

/// For each aspect, the sum of the squared errors and their number.
#[derive(Clone, Copy, Default)]
pub struct Deviations([(f64, usize); Aspect::ALL.len()]);

impl Deviations {
    /// Passes over a figure that the kit does not have.
    pub fn add_ratio(&mut self, aspect: Aspect, [kit, ours]: [f64; 2]) {
        if kit.is_finite() && kit != 0.0 {
            let ratio = Some(ours / kit).filter(|ratio| !ratio.is_nan()).unwrap_or(0.0);
            self.add(aspect, ratio.clamp(WORST_RATIO.recip(), WORST_RATIO).ln());
        }
    }

    /// Likewise, for two figures in dB.
    pub fn add_difference(&mut self, aspect: Aspect, [kit, ours]: [f64; 2]) {
        if kit.is_finite() {
            self.add(aspect, (ours - kit).abs().min(10.0 * WORST_RATIO.log10()));
        }
    }

    fn add(&mut self, aspect: Aspect, error: f64) {
        let (squares, count) = &mut self.0[aspect as usize];
        (*squares, *count) = (*squares + error * error, *count + 1);
    }

    /// `None` if nothing was compared.
    pub fn rms(&self, aspect: Aspect) -> Option<f64> {
        let (squares, count) = self.0[aspect as usize];
        (count > 0).then(|| (squares / count as f64).sqrt())
    }

    pub fn pooled<'a>(parts: impl IntoIterator<Item = &'a Self>) -> Self {
        let mut all = Self::default();
        for part in parts {
            all.0.iter_mut().zip(part.0).for_each(|(sum, own)| *sum = (sum.0 + own.0, sum.1 + own.1));
        }
        all
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_point_weighs_the_same_and_a_failure_of_ours_counts() {
        let [mut one, mut two] = [Deviations::default(); 2];
        one.add_ratio(Aspect::Id, [2.0, 2.0 * 0.3f64.exp()]);
        one.add_ratio(Aspect::Id, [0.0, 1.0]);
        (0..8).for_each(|_| two.add_ratio(Aspect::Id, [-1.0, -1.0]));
        [-1.0, f64::NAN].into_iter().for_each(|ours| two.add_ratio(Aspect::Gds, [1.0, ours]));
        two.add_difference(Aspect::Gmax, [3.0, f64::NAN]);
        let all = Deviations::pooled([&one, &two]);
        approx::assert_relative_eq!(all.rms(Aspect::Id).unwrap(), 0.1, max_relative = 1e-12);
        approx::assert_relative_eq!(all.rms(Aspect::Gds).unwrap(), 100f64.ln(), max_relative = 1e-12);
        assert_eq!([Aspect::Gmax, Aspect::Gm].map(|aspect| all.rms(aspect)), [Some(20.0), None]);
    }
}
