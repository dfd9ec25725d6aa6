//! The channel's equations written out plainly, sharing no code with the product: the core, with the terms for
//! real silicon where a card has them. It is an NMOS, with the bulk at 0.

use crate::common::cards::Case;
use crate::devices::{EPSILON_OX, K, Q};

pub struct Core {
    pub phit: f64,
    pub n: f64,
    pub qf: f64,
    pub qr: f64,
    pub phie: f64,
    pub s: f64,
    pub qh: f64,
    pub delta: f64,
    /// v − ψ
    pub depletion: f64,
    /// Leq/Leff
    pub lambda: f64,
    pub qm: f64,
    pub h: f64,
    /// q̄
    pub mean: f64,
    /// μ·C'ox·W·n·φe/(λL), with ρ and the rise in saturation.
    pub g: f64,
    pub id: f64,
    pub vdsat: f64,
    pub vpoly: f64,
    /// In terminal order.
    pub charges: [f64; 4],
}

fn omega(x: f64) -> f64 {
    let start = if x < 1.0 { x } else { x.ln() };
    (0..50).fold(start, |log: f64, _| log - (log.exp() + log - x) / (log.exp() + 1.0)).exp()
}

pub fn pos(x: f64, width: f64) -> f64 {
    (x + x.hypot(width)) / 2.0
}

pub fn factor(x: f64) -> f64 {
    x + x.hypot(1.0)
}

pub fn core(case: &Case, [vd, vg, vs]: [f64; 3]) -> Core {
    let value = |name: &str| {
        case.card.get(name).unwrap_or(match name {
            "vclm" | "vdits" | "sknee" => 0.2,
            "nknee" => 6.0,
            "qclm" => 3.0,
            "vbmax" => 4.0,
            "vcoul" => 0.1,
            "kclm" | "factq" => 1.0,
            _ => 0.0,
        })
    };
    let [tox, vto, gamma, phi, u0, vmax, sigma, lc, vclm, dl, dw] =
        ["tox", "vto", "gamma", "phi", "u0", "vmax", "sigma", "lc", "vclm", "dl", "dw"].map(value);
    let [k2, k3, vbmax, sigmab, sigmai, dits, vdits, n0, nd, nb] =
        ["k2", "k3", "vbmax", "sigmab", "sigmai", "dits", "vdits", "n0", "nd", "nb"].map(value);
    let [theta, theta2, thetab, thetac, vcoul, nsat, kclm, vacc, dvtq, factq] =
        ["theta", "theta2", "thetab", "thetac", "vcoul", "nsat", "kclm", "vacc", "dvtq", "factq"].map(value);
    let [ditsb, vinv, thetas, kcoul, nweak, kpoly] =
        ["ditsb", "vinv", "thetas", "kcoul", "nweak", "kpoly"].map(value);
    let [kknee, nknee, sknee, clmi, clmw, qclm] =
        ["kknee", "nknee", "sknee", "clmi", "clmw", "qclm"].map(value);
    let phit = K * (case.instance.get("temp").unwrap_or(27.0) + 273.15) / Q;
    let (w, l, cox, vds) = (case.instance["w"] + dw, case.instance["l"] + dl, EPSILON_OX / tox, vd - vs);

    // pos(x − a²/4x, a) = x, which is how far flat band has to move for vto to hold.
    let at_threshold = phi + gamma * phi.sqrt();
    let v = vg - vto + at_threshold - vacc * vacc / (4.0 * at_threshold);
    let v_plus = pos(v, (4.0 * phit).hypot(vacc));
    let psi = (v_plus / ((v_plus + gamma * gamma / 4.0).sqrt() + gamma / 2.0)).powi(2);
    let n = 1.0 + gamma / (2.0 * (psi + 4.0 * phit).sqrt());

    let zeta_of = |mobility: f64, volts: f64| if vmax == 0.0 { 0.0 } else { mobility * volts / (l * vmax) };
    let s = (vds * (1.0 + 2.0 * zeta_of(u0, phit)) / (2.0 * phit)).tanh();
    let (vx, vb) = (s * vds, (vd + vs - s * vds) / 2.0);
    let t = pos(vb + 0.3, 0.2) - pos(0.3, 0.2);
    let b = t * vbmax / (t + vbmax);
    let pocket = dits * (1.0 + ditsb * b) * vx / (vx + vdits);
    let vp = psi - phi + (sigma * (vd + vs) + b * (k2 + k3 * b + sigmab * vx) + pocket) / n;
    let u = vp - vb - vinv;
    let inverted = (1.0 + u / u.hypot(3.0 * phit)) / 2.0;
    let vp = vp + sigmai * vx / n * inverted;
    let phie = phit * (1.0 + n0) * factor(nd * vx + nb * b);

    let k = (1.0 + nsat) * (inverted + (1.0 - inverted) * ((1.0 + n0) / (1.0 + nsat)).powf(nweak));
    let vp = vp - (k - 1.0 - nsat) * vx * (1.0 - s * s) / (2.0 * (1.0 + s * s));
    let ratio = |z: f64, q: f64| (1.0 + z + ((1.0 + z).powi(2) + 2.0 * z * q).sqrt()) / 2.0;
    let qk = pos(u, 3.0 * phit) / phie;
    let knee = phie * (qk / ratio(zeta_of(u0, phie), qk) + nknee) / kknee;
    let y = vds / knee;
    let p = 1.0 + y.powi(8) + 6.0 * sknee * y.powi(4) + 4.0 * sknee.powi(3) * (y.powi(2) + y.powi(6));
    let reach = k / (p * p - 2.0 * y.powi(8)).powf(1.0 / 16.0);

    let [qf, qr] = [vs, vd].map(|end| omega((vp - vb - reach * (end - vb)) / phie + 1.0));
    let (delta0, qm0) = (qf - qr, (qf + qr) / 2.0);
    let qh = qm0 + s * delta0 / 2.0;

    let e = n * phie * qm0;
    let screening = n * phie * ((1.0 - kcoul) * qh + kcoul * qm0);
    let scattering = 1.0 + theta * e + theta2 * e * e + thetac / (1.0 + (screening / vcoul).powi(2));
    let mobility = u0 / (factor(thetab * (psi.sqrt() - phi.sqrt()) + thetas * b) * scattering);
    let zeta = zeta_of(mobility, phie);

    let r = |z: f64| ratio(z, qh);
    let x = kclm * phie * (qh / r(zeta) + 4.0);
    let excess = (vds.powi(4) + x.powi(4)).powf(0.25) - x;
    let lambda = 1.0 / (1.0 + lc / l * (excess / vclm).ln_1p());

    let zeta_e = zeta / lambda;
    let delta = delta0 / (1.0 + (r(zeta_e).powi(4) - 1.0) * (delta0 / qh).powi(4)).powf(0.25);
    let qm = qm0 + s * (delta0 - delta) / 2.0;
    let h = (qm + 1.0) / (1.0 + zeta_e * s * delta);
    let rho = 2.0 / (1.0 + (1.0 + 2.0 * kpoly * n * phie * qm).sqrt());
    let rise = 1.0 + (excess / vclm).ln_1p() * (clmi * qh / qclm + clmw) / (1.0 + qh / qclm).powi(2);
    let g = mobility * cox * w / (lambda * l) * n * phie * rho * rise;
    let id = g * phie * h * delta / k;

    let f = delta / (2.0 * h);
    let (mean, ql) = (qm + delta * f / 6.0, qm - s * delta / 2.0);
    let qi = lambda * mean + (1.0 - lambda) * ql;
    let qo = lambda * lambda * delta * (f * f / 5.0 - 1.0) / 12.0
        + s * lambda * (1.0 - lambda) * (ql - mean) / 2.0;
    let (c, unit) = (factq * cox * w * l, phie + dvtq / (qi + 0.4));
    let (qd, qs) = (-c * n * unit * (qi / 2.0 + qo), -c * n * unit * (qi / 2.0 - qo));
    let qg = c * (unit * qi + v - psi) + (1.0 - rho) * (qd + qs);
    let (qd, qs) = (rho * qd, rho * qs);
    let beyond = (vds.powi(4) + (x / kclm).powi(4)).powf(0.25) - x / kclm;
    let o = if vmax == 0.0 { 0.0 } else { value("kqsat") * l / vmax * id * beyond / (beyond + 1.0) };
    let (qd, qs, qg) = (qd - o * (3.0 + s) / 4.0, qs + o * (3.0 - s) / 4.0, qg + o * s / 2.0);
    let (depletion, charges) = (v - psi, [qd, qg, qs, -(qg + qd + qs)]);
    let (vdsat, vpoly) = (knee.min(x / kclm), n * phie * qm * (1.0 - rho));
    Core { phit, n, qf, qr, phie, s, qh, delta, depletion, lambda, qm, h, mean, g, id, vdsat, vpoly, charges }
}
