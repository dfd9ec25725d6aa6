//! The channel's values for one size and temperature. `docs/scaling.md` gives the laws.

use super::{Card, Instance, OXIDE_PERMITTIVITY, ParamError, ZERO_CELSIUS, thermal_voltage};

/// The least effective width or length, in metres.
const SMALLEST: f64 = 1e-10;
/// lref/L and wref/W level off near this, so that a card is not extrapolated far below its smallest device.
const LARGEST_RATIO: f64 = 1.4;
/// The size and temperature terms together change a value by at most e to this power.
const LARGEST_EXPONENT: f64 = 5.0;
const LARGEST_BARRIER_LOWERING: f64 = 0.5;

/// The card's channel parameters as they hold for one device, with the signs of an NMOS.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Local {
    /// Effective width of all fingers.
    pub w: f64,
    /// Effective length.
    pub l: f64,
    /// Oxide capacitance per area.
    pub cox: f64,
    pub phit: f64,
    pub vto: f64,
    pub gamma: f64,
    pub phi: f64,
    pub u0: f64,
    pub vmax: f64,
    pub sigma: f64,
    pub lc: f64,
    pub vclm: f64,
    pub k2: f64,
    pub k3: f64,
    pub vbmax: f64,
    pub sigmab: f64,
    pub sigmai: f64,
    pub dits: f64,
    pub vdits: f64,
    pub n0: f64,
    pub nd: f64,
    pub nb: f64,
    pub theta: f64,
    pub theta2: f64,
    pub thetab: f64,
    pub thetac: f64,
    pub vcoul: f64,
    pub nsat: f64,
    pub kclm: f64,
    pub vacc: f64,
    pub dvtq: f64,
    pub factq: f64,
    pub factov: f64,
    pub cfr: f64,
}

impl Local {
    pub fn new(card: &Card, instance: &Instance, kelvin: f64) -> Result<Self, ParamError> {
        let polarity = card.polarity()?;
        let (width, length) = (instance.w + instance.nf * card.dw, instance.l + card.dl);
        if width < SMALLEST {
            return Err(ParamError::out_of_range(
                "w",
                instance.w,
                SMALLEST - instance.nf * card.dw,
                f64::INFINITY,
            ));
        }
        if length < SMALLEST {
            return Err(ParamError::out_of_range("l", instance.l, SMALLEST - card.dl, f64::INFINITY));
        }
        let vto = if card.given.vto { polarity * card.vto } else { 0.5 };

        // How each kind of term follows the size: 1 at lref and wref, and 0 for a long, wide device.
        let c = card;
        let (l, w) = (size_ratio(c.lref / instance.l), size_ratio(c.wref * instance.nf / instance.w));
        let (halo, sce, edge) = (l.powf(c.haloexp), l.powf(c.sceexp), w.powf(c.edgeexp));
        let (lw, small) = (l * w, halo * edge);
        let nominal = c.tnom + ZERO_CELSIUS;
        let (warming, heat) = (kelvin - nominal, (kelvin / nominal).ln());
        Ok(Self {
            w: width,
            l: length,
            cox: OXIDE_PERMITTIVITY / card.tox,
            phit: thermal_voltage(kelvin),
            vto: vto
                + polarity * instance.delvto
                + c.vto_l * l
                + c.vto_halo * halo
                + c.vto_sce * sce
                + c.vto_w * w
                + c.vto_edge * edge
                + c.vto_lw * lw
                + c.vto_small * small
                + (c.vto_t + c.vto_tl * l + c.vto_thalo * halo + c.vto_tw * w) * warming,
            gamma: c.gamma * factor(c.gamma_l * l + c.gamma_halo * halo + c.gamma_sce * sce + c.gamma_w * w),
            phi: c.phi * factor(c.phi_l * l + c.phi_halo * halo + c.phi_t * heat),
            u0: c.u0
                * instance.factuo
                * factor(
                    c.u0_l * l
                        + c.u0_halo * halo
                        + c.u0_sce * sce
                        + c.u0_w * w
                        + c.u0_edge * edge
                        + c.u0_lw * lw
                        + c.u0_small * small
                        + (c.u0_t + c.u0_tl * l) * heat,
                ),
            vmax: c.vmax * factor(c.vmax_l * l + c.vmax_halo * halo + c.vmax_w * w + c.vmax_t * heat),
            sigma: c.sigma + levelled(c.sigma_l * l + c.sigma_sce * sce, LARGEST_BARRIER_LOWERING),
            lc: c.lc * factor(c.lc_l * l + c.lc_halo * halo + c.lc_w * w + c.lc_t * heat),
            vclm: c.vclm * factor(c.vclm_l * l + c.vclm_halo * halo),
            k2: c.k2
                + c.k2_l * l
                + c.k2_halo * halo
                + c.k2_sce * sce
                + c.k2_w * w
                + c.k2_lw * lw
                + c.k2_small * small
                + c.k2_t * warming,
            k3: c.k3 + c.k3_l * l + c.k3_halo * halo,
            vbmax: c.vbmax,
            sigmab: c.sigmab + c.sigmab_l * l + c.sigmab_sce * sce,
            sigmai: c.sigmai * factor(c.sigmai_l * l + c.sigmai_halo * halo + c.sigmai_w * w),
            dits: c.dits * factor(c.dits_l * l + c.dits_halo * halo + c.dits_w * w + c.dits_t * heat),
            vdits: c.vdits * factor(c.vdits_halo * halo),
            n0: c.n0
                + (1.0 + c.n0)
                    * (factor(c.n0_l * l + c.n0_halo * halo + c.n0_sce * sce + c.n0_w * w + c.n0_t * heat)
                        - 1.0),
            nd: c.nd + c.nd_l * l + c.nd_sce * sce,
            nb: c.nb + c.nb_l * l + c.nb_sce * sce,
            theta: c.theta
                * factor(
                    c.theta_l * l + c.theta_halo * halo + c.theta_w * w + c.theta_lw * lw + c.theta_t * heat,
                ),
            theta2: c.theta2
                * factor(c.theta2_l * l + c.theta2_halo * halo + c.theta2_w * w + c.theta2_t * heat),
            thetab: c.thetab + c.thetab_l * l + c.thetab_halo * halo + c.thetab_w * w,
            thetac: c.thetac
                * factor(
                    c.thetac_l * l
                        + c.thetac_halo * halo
                        + c.thetac_w * w
                        + c.thetac_edge * edge
                        + c.thetac_t * heat,
                ),
            vcoul: c.vcoul * factor(c.vcoul_halo * halo),
            nsat: c.nsat * factor(c.nsat_l * l + c.nsat_halo * halo + c.nsat_w * w),
            kclm: c.kclm * factor(c.kclm_halo * halo),
            vacc: c.vacc * factor(c.vacc_l * l),
            dvtq: c.dvtq * factor(c.dvtq_l * l),
            factq: c.factq * factor(c.factq_l * l + c.factq_sce * sce),
            factov: c.factov * factor(c.factov_l * l),
            cfr: c.cfr * factor(c.cfr_l * l),
        })
    }
}

/// x while it is well within ±limit, and smoothly held there beyond.
fn levelled(x: f64, limit: f64) -> f64 {
    x / (1.0 + (x / limit).powi(8)).sqrt().sqrt().sqrt()
}

fn size_ratio(ratio: f64) -> f64 {
    levelled(ratio, LARGEST_RATIO) / levelled(1.0, LARGEST_RATIO)
}

/// Turns a sum of relative changes into a factor that is positive and bounded.
fn factor(change: f64) -> f64 {
    levelled(change, LARGEST_EXPONENT).exp()
}
