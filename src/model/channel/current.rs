//! The channel's coefficients, its electrostatics and its current.

use super::excess::Excess;
use super::knee::Knee;
use crate::math::Real;
use crate::model::bias::Bias;
use crate::model::params::Local;

/// Added to a charge density before dividing by it. It stands for currents far below one electron a year.
pub(super) const NO_CHARGE: f64 = 1e-80;
/// Body bias is floored smoothly at this forward bias, over this width.
const BODY_FLOOR: f64 = 0.3;
const BODY_FLOOR_WIDTH: f64 = 0.2;
/// The least saturation velocity that counts as given, in m/s.
const SLOWEST: f64 = 1e-3;

/// The bias-independent coefficients.
#[derive(Clone, Copy, Debug, Default)]
pub struct Channel {
    flat_band: f64,
    accumulation_width: f64,
    half_gamma: f64,
    phi: f64,
    root_phi: f64,
    phit: f64,
    /// φt·(1 + n0)
    phie: f64,
    sign_scale: f64,
    sigma: f64,
    sigmab: f64,
    sigmai: f64,
    k2: f64,
    k3: f64,
    vbmax: f64,
    dits: f64,
    vdits: f64,
    /// dits·ditsb
    ditsb: f64,
    vinv: f64,
    nd: f64,
    nb: f64,
    nsat: f64,
    /// What weak inversion adds to 1 + nsat, and the same without nsat.
    weak_ends: f64,
    pub(super) weak_slope: f64,
    knee: Knee,
    theta: f64,
    theta2: f64,
    thetab: f64,
    thetas: f64,
    /// thetac·vcoul²
    coulomb: f64,
    vcoul_squared: f64,
    /// 1 − kcoul
    screening_end: f64,
    /// u0/(L·vmax)
    zeta_per_volt: f64,
    lc_over_l: f64,
    per_vclm: f64,
    kclm: f64,
    /// clmi·qclm and clmw·qclm²
    moderate_rise: f64,
    weak_rise: f64,
    qclm: f64,
    pub kpoly: f64,
    pub(super) dvtq: f64,
    /// kqsat·L/vmax
    pub(super) transit: f64,
    /// u0·C'ox·W/L, of all `m` devices.
    beta: f64,
    /// factq·C'ox·W·L, of all `m` devices.
    pub capacitance: f64,
    has_bias_terms: bool,
    has_mobility_terms: bool,
    has_rise: bool,
    pub(super) excess: Excess,
}

/// The channel at one bias: the current, and what the charges, the noise and the operating point build on.
#[derive(Clone, Copy)]
pub struct Flow<T> {
    pub ids: T,
    pub vds: T,
    /// The gate voltage across the oxide without inversion, v − ψ.
    pub oxide_voltage: T,
    pub n: T,
    pub phie: T,
    /// The drain and body terms' share of n·Vp.
    pub(super) shift: T,
    pub s: T,
    pub qh: T,
    pub qm: T,
    pub delta: T,
    pub zeta: T,
    /// 1/λ
    pub(super) shortening: T,
    /// 1 + ζe·s·Δ: how far velocity saturation slows the carriers.
    pub(super) slowing: T,
    /// ρ: what a depleted gate leaves of the inversion charge.
    pub undepleted: T,
    /// 1 − w
    pub(super) weakness: f64,
    /// One over the voltage of the rounded knee; 0 without one.
    pub per_knee: f64,
    /// The conductance at Vds = 0 per unit of charge density: μ·C'ox·W/(λL)·n·φe, with ρ and the rise.
    pub conductance: T,
}

/// R(z): the ratio of qh to the charge drop at which carriers saturate.
#[inline(always)]
fn saturation_ratio<T: Real>(z: T, qh: T) -> T {
    let half = z * 0.5;
    let mean = half + 0.5;
    mean + (mean.square() + half * qh).sqrt()
}

/// How far |Vds| lies beyond the saturation voltage `x`, smoothly.
#[inline(always)]
pub(super) fn excess<T: Real>(vds: T, x: T) -> T {
    (vds.pow4() + x.pow4()).fourth_root() - x
}

impl Channel {
    /// The channels of `m` devices in parallel.
    pub fn new(local: &Local, m: f64) -> Self {
        let Local { w, l, cox, phit, gamma, phi, u0, vmax, vacc, .. } = *local;
        let zeta_per_volt = if vmax > 0.0 { u0 / (l * vmax.max(SLOWEST)) } else { 0.0 };
        let at_threshold = phi + gamma * phi.sqrt();
        let any = |values: &[f64]| values.iter().any(|&value| value != 0.0);
        let weak = |ratio: f64| ratio.powf(local.nweak).clamp(0.1, 10.0) - 1.0;
        Self {
            // The last term undoes what the extra width would do to the threshold.
            flat_band: local.vto - at_threshold + vacc * vacc / (4.0 * at_threshold),
            accumulation_width: (4.0 * phit).hypot(vacc),
            half_gamma: gamma / 2.0,
            phi,
            root_phi: phi.sqrt(),
            phit,
            phie: phit * (1.0 + local.n0),
            sign_scale: 0.5 / phit + zeta_per_volt,
            sigma: local.sigma,
            sigmab: local.sigmab,
            sigmai: local.sigmai,
            k2: local.k2,
            k3: local.k3,
            vbmax: local.vbmax,
            dits: local.dits,
            vdits: local.vdits,
            ditsb: local.dits * local.ditsb,
            vinv: local.vinv,
            nd: local.nd,
            nb: local.nb,
            nsat: local.nsat,
            weak_ends: (1.0 + local.nsat) * weak((1.0 + local.n0) / (1.0 + local.nsat)),
            weak_slope: weak(1.0 + local.n0),
            knee: Knee::new(local),
            theta: local.theta,
            theta2: local.theta2,
            thetab: local.thetab,
            thetas: local.thetas,
            coulomb: local.thetac * local.vcoul * local.vcoul,
            vcoul_squared: local.vcoul * local.vcoul,
            screening_end: 1.0 - local.kcoul,
            zeta_per_volt,
            lc_over_l: local.lc / l,
            per_vclm: local.vclm.recip(),
            kclm: local.kclm,
            moderate_rise: local.clmi * local.qclm,
            weak_rise: local.clmw * local.qclm * local.qclm,
            qclm: local.qclm,
            kpoly: local.kpoly,
            dvtq: local.dvtq,
            transit: local.kqsat * zeta_per_volt * l * l / u0,
            beta: m * u0 * cox * w / l,
            capacitance: m * local.factq * cox * w * l,
            has_bias_terms: any(&[
                local.sigmab,
                local.sigmai,
                local.k2,
                local.k3,
                local.dits,
                local.nd,
                local.nb,
                local.nsat,
                local.nweak,
                local.kknee,
                local.thetas,
            ]),
            has_mobility_terms: any(&[local.theta, local.theta2, local.thetab, local.thetas, local.thetac]),
            has_rise: any(&[local.clmi, local.clmw]),
            excess: Excess::new(local),
        }
    }

    #[inline(always)]
    pub fn flow<T: Real>(&self, Bias { vd, vg, vs }: Bias<T>) -> Flow<T> {
        // Electrostatics.
        let v = vg - self.flat_band;
        let root_psi = (v.positive_part(self.accumulation_width) + self.half_gamma * self.half_gamma).sqrt()
            - self.half_gamma;
        let psi = root_psi.square();
        let depletion = (psi + 4.0 * self.phit).sqrt();
        let n = (depletion + self.half_gamma) / depletion;
        let per_n = depletion / (depletion + self.half_gamma);

        // Pinch-off voltage, seen from the two ends.
        let vds = vd - vs;
        let s = (vds * self.sign_scale).tanh();
        let mut shift = (vd + vs) * self.sigma;
        let (phie, from_source, from_drain);
        let (mut b, mut ends, mut weakness, mut per_knee) = (T::constant(0.0), T::constant(1.0), 0.0, 0.0);
        if self.has_bias_terms {
            let vx = s * vds;
            let vb = (vd + vs - vx) * 0.5;
            b = self.bounded_body_bias(vb);
            phie = (vx * self.nd + b * self.nb).positive_factor() * self.phie;
            let pocket = vx * (b * self.ditsb + self.dits) / (vx + self.vdits);
            shift = shift + b * (vx * self.sigmab + b * self.k3 + self.k2) + pocket;
            let u = psi - (vb + self.phi) + shift * per_n;
            let above = u - self.vinv;
            let span = (above.square() + 9.0 * self.phit * self.phit).sqrt();
            let overdrive = (above + span) * 0.5;
            let inverted = overdrive / span;
            ends = T::constant(1.0 + self.nsat);
            let mut base = u + vx * per_n * self.sigmai * inverted;
            if self.weak_ends != 0.0 {
                let added = (inverted - 1.0) * -self.weak_ends;
                // vb lies above the lower end at a few φt of Vds, which would make the current overshoot there.
                let rounding = vx * (-s.square() + 1.0) / (s.square() * 2.0 + 2.0);
                (ends, base) = (ends + added, base - added * rounding);
            }
            weakness = 1.0 - inverted.value();
            let mut reach = ends;
            if self.knee.kknee > 0.0 {
                let half = phie * (0.5 * self.zeta_per_volt) + 0.5;
                let ratio = half + (half.square() + overdrive * (0.5 * self.zeta_per_volt)).sqrt();
                let per_volt = ratio * self.knee.kknee / (overdrive + ratio * phie * self.knee.nknee);
                (reach, per_knee) = (ends * self.knee.share(vds * per_volt), per_volt.value());
            }
            from_source = base - (vs - vb) * reach;
            from_drain = base - (vd - vb) * reach;
        } else {
            let vp = psi - self.phi + shift * per_n;
            (phie, from_source, from_drain) = (T::constant(self.phie), vp - vs, vp - vd);
        }

        // Charge control.
        let per_phie = phie.recip();
        let qf = (from_source * per_phie + 1.0).omega();
        let qr = (from_drain * per_phie + 1.0).omega();
        let (delta0, qm0) = (qf - qr, (qf + qr) * 0.5);
        let half_s = s * 0.5;
        let half_drop = half_s * delta0;
        let qh = qm0 + half_drop;

        // φe·μ/u0
        let n_phie = n * phie;
        let mut drive = phie;
        if self.has_mobility_terms {
            let e = n_phie * qm0;
            let screening = (n_phie * (qm0 + half_drop * self.screening_end)).square() + self.vcoul_squared;
            let surface = (e * self.theta2 + self.theta) * e + 1.0;
            let depleted = (root_psi - self.root_phi) * self.thetab + b * self.thetas;
            let undisturbed = phie / depleted.positive_factor();
            drive = undisturbed * screening / (surface * screening + self.coulomb);
        }
        let zeta = drive * self.zeta_per_volt;

        // Channel-length modulation.
        let (mut shortening, mut conductance) = (T::constant(1.0), drive * n * self.beta);
        if self.lc_over_l > 0.0 || self.has_rise {
            let x = self.saturation_voltage(phie, zeta, qh) * self.kclm;
            let depth = (excess(vds, x) * self.per_vclm + 1.0).ln();
            shortening = depth * self.lc_over_l + 1.0;
            conductance = conductance * shortening;
            if self.has_rise {
                let rise = (qh * self.moderate_rise + self.weak_rise) / (qh + self.qclm).square();
                conductance = conductance * (rise * depth + 1.0);
            }
        }

        // Velocity saturation.
        let (mut delta, mut qm, mut slowing) = (delta0, qm0, T::constant(1.0));
        if self.zeta_per_volt > 0.0 {
            let zeta_e = zeta * shortening;
            let fill = (delta0 / (qh + NO_CHARGE)).pow4();
            delta = delta0 / (saturation_ratio(zeta_e, qh).pow4() * fill - (fill - 1.0)).fourth_root();
            qm = qm0 + half_s * (delta0 - delta);
            slowing = zeta_e * s * delta + 1.0;
        }

        // Polysilicon depletion.
        let mut undepleted = T::constant(1.0);
        if self.kpoly > 0.0 {
            undepleted = ((n_phie * qm * (0.5 * self.kpoly) + 0.25).sqrt() + 0.5).recip();
            conductance = conductance * undepleted;
        }

        let ids = conductance * phie * delta * (qm + 1.0) / (slowing * ends);
        Flow {
            ids,
            vds,
            oxide_voltage: v - psi,
            n,
            phie,
            shift,
            s,
            qh,
            qm,
            delta,
            zeta,
            shortening,
            slowing,
            undepleted,
            weakness,
            per_knee,
            conductance,
        }
    }

    /// The body bias, floored in forward bias and levelling off in reverse.
    #[inline(always)]
    fn bounded_body_bias<T: Real>(&self, vb: T) -> T {
        let t =
            (vb + BODY_FLOOR).positive_part(BODY_FLOOR_WIDTH) - BODY_FLOOR.positive_part(BODY_FLOOR_WIDTH);
        t * self.vbmax / (t + self.vbmax)
    }

    /// X without kclm.
    #[inline(always)]
    pub fn saturation_voltage<T: Real>(&self, phie: T, zeta: T, qh: T) -> T {
        phie * qh / saturation_ratio(zeta, qh) + phie * 4.0
    }

    /// The current in saturation at an inversion coefficient of 1, without velocity saturation.
    pub fn specific_current(&self, flow: &Flow<f64>) -> f64 {
        2.0 * flow.conductance * flow.phie / (1.0 + self.nsat)
    }

    /// The gate voltage against the bulk at which an end of the channel at `v_end` pinches off.
    pub fn threshold(&self, flow: &Flow<f64>, v_end: f64) -> f64 {
        // The slope factor at pinch-off, not at the present gate voltage.
        let n = 1.0 + self.half_gamma / ((self.phi + v_end).max(0.0) + 4.0 * self.phit).sqrt();
        let psi = (self.phi + v_end - flow.shift / n).max(self.phit);
        let v_plus = psi + 2.0 * self.half_gamma * psi.sqrt();
        self.flat_band + v_plus - self.accumulation_width.powi(2) / (4.0 * v_plus)
    }

    /// The threshold without drain or body bias, roughly.
    pub fn nominal_threshold(&self) -> f64 {
        self.flat_band + self.phi + 2.0 * self.half_gamma * self.root_phi
    }

    pub fn thermal_voltage(&self) -> f64 {
        self.phit
    }
}
