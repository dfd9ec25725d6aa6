//! The core's equations written out plainly, sharing no code with the product. It is an NMOS, with the bulk at 0.

use crate::common::cards::Case;
use crate::devices::{EPSILON_OX, K, Q};

pub struct Core {
    pub phit: f64,
    pub n: f64,
    pub qf: f64,
    pub qr: f64,
    /// Leq/Leff
    pub lambda: f64,
    pub id: f64,
    /// In terminal order.
    pub charges: [f64; 4],
}

fn omega(x: f64) -> f64 {
    let start = if x < 1.0 { x } else { x.ln() };
    (0..50).fold(start, |log: f64, _| log - (log.exp() + log - x) / (log.exp() + 1.0)).exp()
}

pub fn core(case: &Case, [vd, vg, vs]: [f64; 3]) -> Core {
    let value = |name: &str| case.card.get(name).unwrap_or(if name == "vclm" { 0.2 } else { 0.0 });
    let [tox, vto, gamma, phi, u0, vmax, sigma, lc, vclm, dl, dw] =
        ["tox", "vto", "gamma", "phi", "u0", "vmax", "sigma", "lc", "vclm", "dl", "dw"].map(value);
    let phit = K * (case.instance.get("temp").unwrap_or(27.0) + 273.15) / Q;
    let (w, l, cox, vds) = (case.instance["w"] + dw, case.instance["l"] + dl, EPSILON_OX / tox, vd - vs);

    let v = vg - vto + phi + gamma * phi.sqrt();
    let v_plus = (v + v.hypot(4.0 * phit)) / 2.0;
    let psi = (v_plus / ((v_plus + gamma * gamma / 4.0).sqrt() + gamma / 2.0)).powi(2);
    let n = 1.0 + gamma / (2.0 * (psi + 4.0 * phit).sqrt());
    let vp = psi - phi + sigma * (vd + vs) / n;

    let (qf, qr) = (omega((vp - vs) / phit + 1.0), omega((vp - vd) / phit + 1.0));
    let (delta0, qm0) = (qf - qr, (qf + qr) / 2.0);
    let zeta = if vmax == 0.0 { 0.0 } else { u0 * phit / (l * vmax) };
    let s = (vds * (1.0 + 2.0 * zeta) / (2.0 * phit)).tanh();
    let qh = qm0 + s * delta0 / 2.0;

    let r = |z: f64| (1.0 + z + ((1.0 + z).powi(2) + 2.0 * z * qh).sqrt()) / 2.0;
    let x = phit * (qh / r(zeta) + 4.0);
    let excess = (vds.powi(4) + x.powi(4)).powf(0.25) - x;
    let lambda = 1.0 / (1.0 + lc / l * (excess / vclm).ln_1p());

    let zeta_e = zeta / lambda;
    let delta = delta0 / (1.0 + (r(zeta_e).powi(4) - 1.0) * (delta0 / qh).powi(4)).powf(0.25);
    let qm = qm0 + s * (delta0 - delta) / 2.0;
    let h = (qm + 1.0) / (1.0 + zeta_e * s * delta);
    let id = u0 * cox * w / (lambda * l) * n * phit * phit * h * delta;

    let f = delta / (2.0 * h);
    let (mean, ql) = (qm + delta * f / 6.0, qm - s * delta / 2.0);
    let qi = lambda * mean + (1.0 - lambda) * ql;
    let qo = lambda * lambda * delta * (f * f / 5.0 - 1.0) / 12.0
        + s * lambda * (1.0 - lambda) * (ql - mean) / 2.0;
    let c = cox * w * l;
    let (qd, qs) = (-c * n * phit * (qi / 2.0 + qo), -c * n * phit * (qi / 2.0 - qo));
    let qg = c * (phit * qi + v - psi);
    Core { phit, n, qf, qr, lambda, id, charges: [qd, qg, qs, -(qg + qd + qs)] }
}
