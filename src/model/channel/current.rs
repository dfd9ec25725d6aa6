//! The channel's coefficients, its electrostatics and its current.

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
    nd: f64,
    nb: f64,
    nsat: f64,
    theta: f64,
    theta2: f64,
    thetab: f64,
    /// thetac·vcoul²
    coulomb: f64,
    vcoul_squared: f64,
    /// u0/(L·vmax)
    zeta_per_volt: f64,
    lc_over_l: f64,
    per_vclm: f64,
    kclm: f64,
    pub(super) dvtq: f64,
    /// kqsat·L/vmax
    pub(super) transit: f64,
    /// u0·C'ox·W/L/(1 + nsat), of all `m` devices.
    beta: f64,
    /// factq·C'ox·W·L, of all `m` devices.
    pub capacitance: f64,
    has_bias_terms: bool,
    has_mobility_terms: bool,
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
    /// μ·C'ox·W/(λL)·n·φe/(1 + nsat)
    gain: T,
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
            nd: local.nd,
            nb: local.nb,
            nsat: local.nsat,
            theta: local.theta,
            theta2: local.theta2,
            thetab: local.thetab,
            coulomb: local.thetac * local.vcoul * local.vcoul,
            vcoul_squared: local.vcoul * local.vcoul,
            zeta_per_volt,
            lc_over_l: local.lc / l,
            per_vclm: local.vclm.recip(),
            kclm: local.kclm,
            dvtq: local.dvtq,
            transit: local.kqsat * zeta_per_volt * l * l / u0,
            beta: m * u0 * cox * w / l / (1.0 + local.nsat),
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
            ]),
            has_mobility_terms: any(&[local.theta, local.theta2, local.thetab, local.thetac]),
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
        if self.has_bias_terms {
            let vx = s * vds;
            let vb = (vd + vs - vx) * 0.5;
            let b = self.bounded_body_bias(vb);
            phie = (vx * self.nd + b * self.nb).positive_factor() * self.phie;
            shift =
                shift + b * (vx * self.sigmab + b * self.k3 + self.k2) + vx * self.dits / (vx + self.vdits);
            let u = psi - (vb + self.phi) + shift * per_n;
            let inverted = u / (u.square() + 9.0 * self.phit * self.phit).sqrt();
            let feedback = vx * per_n * (0.5 * self.sigmai);
            let (ends, base) = (1.0 + self.nsat, u + feedback);
            from_source = base - (vs - vb) * ends + feedback * inverted;
            from_drain = base - (vd - vb) * ends + feedback * inverted;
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
        let qh = qm0 + half_s * delta0;

        // φe·μ/u0
        let n_phie = n * phie;
        let mut drive = phie;
        if self.has_mobility_terms {
            let (e, screening) = (n_phie * qm0, (n_phie * qh).square() + self.vcoul_squared);
            let surface = (e * self.theta2 + self.theta) * e + 1.0;
            let undisturbed = phie / ((root_psi - self.root_phi) * self.thetab).positive_factor();
            drive = undisturbed * screening / (surface * screening + self.coulomb);
        }
        let zeta = drive * self.zeta_per_volt;

        // Channel-length modulation.
        let mut shortening = T::constant(1.0);
        if self.lc_over_l > 0.0 {
            let x = self.saturation_voltage(phie, zeta, qh) * self.kclm;
            shortening = (excess(vds, x) * self.per_vclm + 1.0).ln() * self.lc_over_l + 1.0;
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

        let gain = drive * n * self.beta * shortening;
        let ids = gain * phie * delta * (qm + 1.0) / slowing;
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
            gain,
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

    /// The channel's conductance at Vds = 0 per unit of charge density.
    #[inline(always)]
    pub fn unit_conductance<T: Real>(&self, flow: &Flow<T>) -> T {
        flow.gain * (1.0 + self.nsat)
    }

    /// The current in saturation at an inversion coefficient of 1, without velocity saturation.
    pub fn specific_current(&self, flow: &Flow<f64>) -> f64 {
        2.0 * flow.gain * flow.phie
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
