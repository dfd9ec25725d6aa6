//! The network solved without a simulator: its inner voltages at DC, and its admittances and noise around them.

use super::device::Device;
use super::layout::{Branches, COLLAPSIBLE, NOISE_SOURCES, RESTING};
use super::tangent::Tangent;
use super::voltages::Voltages;
use crate::model::bias::Bias;
use crate::model::branches::Node;
use crate::model::process::Process;
use nalgebra::{ComplexField, Matrix4, Vector4};
use num_complex::Complex64;
use std::f64::consts::TAU;

/// After a Newton step below this, in volts, the last tangent holds for the solution too.
const SETTLED: f64 = 1e-9;
const MOST_ITERATIONS: usize = 200;

/// A matrix over the unknowns, with a spare row and column for ground.
type Square<T> = [[T; Node::COUNT + 1]; Node::COUNT + 1];

/// The nodes that are left after collapsing, with the terminals first.
#[derive(Clone, Copy)]
struct Unknowns {
    /// Ground's place is `count`.
    of_node: [usize; Node::COUNT + 1],
    count: usize,
}

impl Unknowns {
    fn of(live: Branches) -> Self {
        let mut joins: [usize; Node::COUNT + 1] = std::array::from_fn(|node| node);
        for listed in const { &COLLAPSIBLE }.iter().filter(|listed| !live.meets(listed.alone)) {
            let (gone, kept) = (joins[listed.branch.ends.0 as usize], joins[listed.branch.ends.1 as usize]);
            joins.iter_mut().filter(|node| **node == gone).for_each(|node| *node = kept);
        }
        let mut survivors_before = [0; Node::COUNT + 1];
        for node in 0..Node::COUNT {
            survivors_before[node + 1] = survivors_before[node] + usize::from(joins[node] == node);
        }
        Self { of_node: joins.map(|node| survivors_before[node]), count: survivors_before[Node::COUNT] }
    }

    /// The conductances, or the capacitances.
    fn matrix<const IS_RESISTIVE: bool, const IS_REACTIVE: bool>(
        &self,
        tangent: &Tangent,
        live: Branches,
    ) -> Square<f64> {
        let mut rows: Square<f64> = [[0.0; _]; _];
        tangent.jacobian::<IS_RESISTIVE, IS_REACTIVE>(live, 1.0, |row, column, value| {
            rows[self.of_node[row as usize]][self.of_node[column as usize]] += value;
        });
        rows
    }

    /// Eliminates the inner nodes, from the last, after which no row has an entry in a later inner node's column.
    /// Whatever is done to the rows is done to `beside` too.
    fn eliminate<T: ComplexField<RealField = f64> + Copy, const N: usize>(
        &self,
        rows: &mut Square<T>,
        beside: &mut [[T; N]; Node::COUNT + 1],
    ) {
        for node in (Node::TERMINALS..self.count).rev() {
            let size = |row: &usize| rows[*row][node].norm1();
            let best = (Node::TERMINALS..=node).max_by(|a, b| size(a).total_cmp(&size(b))).unwrap_or(node);
            rows.swap(node, best);
            beside.swap(node, best);
            let ((above, pivot), with_pivot) = (rows.split_at_mut(node), beside[node]);
            let inverse = pivot[0][node].recip();
            for (row, with_row) in above.iter_mut().zip(&mut *beside).filter(|(row, _)| !row[node].is_zero())
            {
                let factor = row[node] * inverse;
                row[..node].iter_mut().zip(&pivot[0]).for_each(|(entry, below)| *entry -= factor * *below);
                with_row.iter_mut().zip(with_pivot).for_each(|(entry, below)| *entry -= factor * below);
            }
        }
    }

    fn newton_step(&self, tangent: &Tangent, live: Branches) -> [f64; Node::COUNT] {
        let (mut rows, mut currents) = (self.matrix::<true, false>(tangent, live), [[0.0]; _]);
        self.of_node.iter().zip(tangent.currents).for_each(|(&row, current)| currents[row][0] += current);
        self.eliminate(&mut rows, &mut currents);
        let mut step = [0.0; Node::COUNT + 1];
        for row in Node::TERMINALS..self.count {
            let known: f64 = (Node::TERMINALS..row).map(|column| rows[row][column] * step[column]).sum();
            step[row] = -(currents[row][0] + known) / rows[row][row];
        }
        std::array::from_fn(|node| step[self.of_node[node]])
    }
}

impl Device {
    /// Whether the channel's current passes a resistance, so that its bias is not that of the terminals.
    pub fn has_series_drop(&self) -> bool {
        let mut pairs = const { &COLLAPSIBLE }.iter();
        pairs.any(|listed| {
            matches!(listed.branch.ends.0, Node::DI | Node::SI) && self.live.meets(listed.alone)
        })
    }

    /// The real voltage of each node at DC, with `outer` between the terminals in the signs of an NMOS.
    fn settle(&self, process: &Process, outer: Bias) -> [f64; Node::COUNT] {
        let (live, Bias { vd, vg, vs }) = (self.live.without(RESTING), outer.scaled(self.polarity));
        let mut voltages = std::array::from_fn(|node| [vd, vg, vs, 0.0][Node::ALL[node].terminal()]);
        let (unknowns, mut reach, mut last) = (Unknowns::of(live), 0.5, [0.0; Node::COUNT]);
        for _ in 0..MOST_ITERATIONS {
            let step = unknowns
                .newton_step(&self.tangent_at(process, live, voltages.bias(self.polarity), &voltages), live);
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
        voltages
    }

    /// The bias between the channel's own nodes at DC. Both have the signs of an NMOS.
    pub fn inner_bias(&self, process: &Process, outer: Bias) -> Bias {
        self.settle(process, outer).bias(self.polarity)
    }

    /// The device around its DC operating point, with `outer` between the terminals in the signs of an NMOS.
    pub fn operate<'a>(&'a self, process: &'a Process, outer: Bias) -> Operating<'a> {
        let (voltages, unknowns) = (self.settle(process, outer), Unknowns::of(self.live));
        let (bias, live) = (voltages.bias(self.polarity), self.live);
        let tangent = self.tangent_at(process, live, bias, &voltages);
        let (conductances, capacitances) =
            (unknowns.matrix::<true, false>(&tangent, live), unknowns.matrix::<false, true>(&tangent, live));
        Operating { device: self, process, bias, voltages, conductances, capacitances, unknowns }
    }
}

/// A device at its DC operating point. Its matrices are in terminal order.
pub struct Operating<'a> {
    device: &'a Device,
    process: &'a Process,
    /// Between the inner nodes.
    pub bias: Bias,
    voltages: [f64; Node::COUNT],
    conductances: Square<f64>,
    capacitances: Square<f64>,
    unknowns: Unknowns,
}

impl Operating<'_> {
    fn reduced<const N: usize>(
        &self,
        hertz: f64,
        beside: &mut [[Complex64; N]; Node::COUNT + 1],
    ) -> Matrix4<Complex64> {
        let (mut rows, count): (Square<Complex64>, _) = ([[Complex64::ZERO; _]; _], self.unknowns.count);
        for (row, (g, c)) in rows[..count].iter_mut().zip(self.conductances.iter().zip(&self.capacitances)) {
            (0..count).for_each(|column| row[column] = Complex64::new(g[column], TAU * hertz * c[column]));
        }
        self.unknowns.eliminate(&mut rows, beside);
        Matrix4::from_fn(|row, column| rows[row][column])
    }

    pub fn admittances(&self, hertz: f64) -> Matrix4<Complex64> {
        self.reduced(hertz, &mut [[]; _])
    }

    /// The cross densities ⟨ik·ij*⟩ of the noise currents into the shorted terminals, in A²/Hz.
    pub fn noise(&self, hertz: f64) -> Matrix4<Complex64> {
        // How much of a current into each unknown reaches each terminal.
        let mut gains: Square<Complex64> = [[Complex64::ZERO; _]; _];
        (0..self.unknowns.count).for_each(|node| gains[node][node] = Complex64::ONE);
        self.reduced(hertz, &mut gains);
        let (mut sum, mut sources) = (Matrix4::zeros(), const { &NOISE_SOURCES }.iter());
        self.device.noise(self.process, self.bias, &self.voltages, |density| {
            if let Some((_, ends)) = sources.next() {
                let [from, to] = [ends.0, ends.1].map(|node| self.unknowns.of_node[node as usize]);
                let gain = Vector4::from_fn(|terminal, _| gains[terminal][from] - gains[terminal][to]);
                sum += (gain * gain.adjoint()).scale(density.at(hertz));
            }
        });
        sum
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
