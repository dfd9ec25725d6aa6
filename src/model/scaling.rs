//! The channel's values for one size and temperature.

use super::{Card, Instance, OXIDE_PERMITTIVITY, ParamError, thermal_voltage};

/// The least effective width or length, in metres.
const SMALLEST: f64 = 1e-10;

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
}

impl Local {
    pub fn new(card: &Card, instance: &Instance, kelvin: f64) -> Result<Self, ParamError> {
        let polarity = card.polarity()?;
        let (w, l) = (instance.w + instance.nf * card.dw, instance.l + card.dl);
        if w < SMALLEST {
            return Err(ParamError::out_of_range(
                "w",
                instance.w,
                SMALLEST - instance.nf * card.dw,
                f64::INFINITY,
            ));
        }
        if l < SMALLEST {
            return Err(ParamError::out_of_range("l", instance.l, SMALLEST - card.dl, f64::INFINITY));
        }
        let vto = if card.given.vto { polarity * card.vto } else { 0.5 };
        Ok(Self {
            w,
            l,
            cox: OXIDE_PERMITTIVITY / card.tox,
            phit: thermal_voltage(kelvin),
            vto: vto + polarity * instance.delvto,
            gamma: card.gamma,
            phi: card.phi,
            u0: card.u0 * instance.factuo,
            vmax: card.vmax,
            sigma: card.sigma,
            lc: card.lc,
            vclm: card.vclm,
            k2: card.k2,
            k3: card.k3,
            vbmax: card.vbmax,
            sigmab: card.sigmab,
            sigmai: card.sigmai,
            dits: card.dits,
            vdits: card.vdits,
            n0: card.n0,
            nd: card.nd,
            nb: card.nb,
            theta: card.theta,
            theta2: card.theta2,
            thetab: card.thetab,
            thetac: card.thetac,
            vcoul: card.vcoul,
            nsat: card.nsat,
            kclm: card.kclm,
            vacc: card.vacc,
            dvtq: card.dvtq,
            factq: card.factq,
            factov: card.factov,
        })
    }
}
