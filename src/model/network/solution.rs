//! The network solved without a simulator: its inner voltages at DC, and its admittances around them.

use super::device::Device;
use super::layout::COLLAPSIBLE;
use super::tangent::{Tangent, Voltages};
use crate::model::bias::Bias;
use crate::model::branches::Node;
use crate::model::process::Process;
use nalgebra::{ComplexField, Matrix4};
use num_complex::Complex64;
use std::f64::consts::TAU;

/// After a Newton step below this, in volts, the last tangent holds for the solution too.
const SETTLED: f64 = 1e-9;
const MOST_ITERATIONS: usize = 200;

/// A matrix over the nodes, with one more column.
type Augmented<T> = [[T; Node::COUNT + 1]; Node::COUNT];

/// A device at its DC operating point.
pub struct Operating<'a> {
    device: &'a Device,
    /// Between the inner nodes.
    pub bias: Bias,
    tangent: Tangent,
    unknowns: Unknowns,
}

/// The nodes that are left after collapsing, with the terminals first.
#[derive(Clone, Copy)]
struct Unknowns {
    of_node: [usize; Node::COUNT],
    count: usize,
}

impl Unknowns {
    fn of(device: &Device) -> Self {
        let mut joins: [usize; Node::COUNT] = std::array::from_fn(|node| node);
        for listed in const { &COLLAPSIBLE }.iter().filter(|listed| !device.live.meets(listed.alone)) {
            let (gone, kept) = (joins[listed.branch.ends.0 as usize], joins[listed.branch.ends.1 as usize]);
            joins.iter_mut().filter(|node| **node == gone).for_each(|node| *node = kept);
        }
        let survivors_before = |end: usize| (0..end).filter(|&node| joins[node] == node).count();
        Self { of_node: joins.map(survivors_before), count: survivors_before(Node::COUNT) }
    }

    /// Gauss-Jordan elimination of the inner nodes, after which no other row has an entry in their columns.
    fn eliminate<T: ComplexField<RealField = f64> + Copy>(&self, rows: &mut Augmented<T>) {
        for node in Node::TERMINALS..self.count {
            let size = |row: &usize| rows[*row][node].norm1();
            let best = (node..self.count).max_by(|a, b| size(a).total_cmp(&size(b))).unwrap_or(node);
            rows.swap(node, best);
            let (pivot, inverse) = (rows[node], rows[node][node].recip());
            for (_, row) in rows[..self.count].iter_mut().enumerate().filter(|(index, _)| *index != node) {
                let factor = row[node] * inverse;
                row.iter_mut()
                    .zip(&pivot[..=self.count])
                    .for_each(|(entry, above)| *entry -= factor * *above);
            }
        }
    }
}

impl Device {
    /// The operating point with `outer` between the terminals, in the signs of an NMOS.
    pub fn operate(&self, process: &Process, outer: Bias) -> Operating<'_> {
        let (unknowns, real) = (Unknowns::of(self), outer.scaled(self.polarity));
        let terminals = [real.vd, real.vg, real.vs, 0.0];
        let mut voltages: [f64; Node::COUNT] =
            std::array::from_fn(|node| terminals[Node::ALL[node].terminal()]);
        let (mut reach, mut last) = (0.5, [0.0; Node::COUNT]);
        let mut tangent = Tangent::ZERO;
        for _ in 0..MOST_ITERATIONS {
            tangent = self.tangent_at(process, voltages.bias(self), &voltages);
            let step = self.newton_step(&tangent, unknowns);
            let size = step.iter().fold(0.0, |most, change| change.abs().max(most));
            // Shorter steps end a cycle.
            if size > 0.5 * reach
                && step.iter().zip(last).map(|(now, before)| now * before).sum::<f64>() < 0.0
            {
                reach *= 0.5;
            }
            voltages
                .iter_mut()
                .zip(step)
                .for_each(|(voltage, change)| *voltage += change * (reach / size).min(1.0));
            last = step;
            if size < SETTLED {
                break;
            }
        }
        Operating { device: self, bias: voltages.bias(self), tangent, unknowns }
    }

    fn newton_step(&self, tangent: &Tangent, unknowns: Unknowns) -> [f64; Node::COUNT] {
        let (mut rows, place): (Augmented<f64>, _) = ([[0.0; _]; _], unknowns.of_node);
        tangent.jacobian::<true, false>(self.live, 0.0, |row, column, value| {
            rows[place[row as usize]][place[column as usize]] += value;
        });
        place.iter().zip(tangent.currents).for_each(|(&row, current)| rows[row][unknowns.count] += current);
        unknowns.eliminate(&mut rows);
        place.map(|row| if row < Node::TERMINALS { 0.0 } else { -rows[row][unknowns.count] / rows[row][row] })
    }

    /// Whether the channel's current passes a resistance, so that its bias is not that of the terminals.
    pub fn has_series_drop(&self) -> bool {
        let carries_current = |node: Node| matches!(node, Node::DI | Node::SI);
        const { &COLLAPSIBLE }
            .iter()
            .any(|listed| carries_current(listed.branch.ends.0) && self.live.meets(listed.alone))
    }
}

impl Operating<'_> {
    /// The admittances between the terminals.
    pub fn admittances(&self, hertz: f64) -> Matrix4<Complex64> {
        let (mut rows, place): (Augmented<Complex64>, _) = ([[Complex64::ZERO; _]; _], self.unknowns.of_node);
        self.tangent.jacobian::<true, false>(self.device.live, 0.0, |row, column, value| {
            rows[place[row as usize]][place[column as usize]].re += value;
        });
        self.tangent.jacobian::<false, true>(self.device.live, TAU * hertz, |row, column, value| {
            rows[place[row as usize]][place[column as usize]].im += value;
        });
        self.unknowns.eliminate(&mut rows);
        Matrix4::from_fn(|row, column| rows[row][column])
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::params::{Card, Instance, InstanceParam, Param::*, Params};
    use nalgebra::Vector4;

    #[test]
    fn series_resistances_obey_kirchhoff_at_dc_and_in_small_signal() {
        let instance = Instance::with(&[(InstanceParam::w, 2e-5), (InstanceParam::l, 2e-7)]);
        for (polarity, scale) in [(1.0, 1.0), (-1.0, 1.0), (1.0, 1e4)] {
            let ohms = [30.0, 12.0, 20.0, 150.0].map(|ohms| scale * ohms);
            let inside =
                [(r#type, polarity), (vmax, 1e5), (lc, 2e-8), (cpgd, 3e-10), (cj, 1e-3), (ldif, 5e-7)];
            let around: Vec<_> =
                [rd, rg, rs, rb].into_iter().zip(ohms).chain(inside).chain([(ignmod, 2.0)]).collect();
            let [bare, whole] =
                [&inside[..], &around].map(|values| Process::new(&Card::with(values)).unwrap());
            let [core, device] =
                [&bare, &whole].map(|process| Device::new(process, &instance, 300.0).unwrap());
            for (vd, vg, vs) in [(1.5, 1.8, 0.2), (0.0, 3.0, 2.0), (0.05, 0.3, 0.0)] {
                let operating = device.operate(&whole, Bias { vd, vg, vs });
                let ids = core.channel.flow(operating.bias).ids;
                let drops = Bias { vd: vd - ids * ohms[0], vg, vs: vs + ids * ohms[2] };
                assert!((drops - operating.bias).distance() < 1e-9, "{drops:?} {:?}", operating.bias);

                let inner = core.operate(&bare, operating.bias).admittances(2e10);
                let series = Matrix4::from_diagonal(&Vector4::from(ohms).map(Complex64::from));
                let expected = (Matrix4::identity() + inner * series).try_inverse().unwrap() * inner;
                assert!((operating.admittances(2e10) - expected).norm() < 1e-7 * expected.norm());
            }
        }
    }
}
