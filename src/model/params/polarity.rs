//! The polarity that a card's `type`, `nmos` and `pmos` state.

use super::set::{ParamError, Params};
use super::tables::{Card, OverlapCard, Param};

impl Card {
    /// 1 for NMOS and −1 for PMOS.
    pub fn polarity(&self) -> Result<f64, ParamError> {
        polarity(self.given.r#type.then_some(self.r#type), self.given.nmos, self.given.pmos, self.r#type)
    }
}

impl OverlapCard {
    /// 1 for NMOS and −1 for PMOS.
    pub fn polarity(&self) -> Result<f64, ParamError> {
        polarity(self.given.r#type.then_some(self.r#type), self.given.nmos, self.given.pmos, self.r#type)
    }
}

/// ngspice passes a bare word as a parameter that is given with the value 0, so only being given counts.
fn polarity(given: Option<f64>, nmos: bool, pmos: bool, field: f64) -> Result<f64, ParamError> {
    let error = |id, problem: &str| Err(ParamError { name: Card::spec(id).name(), problem: problem.into() });
    match (given, nmos, pmos) {
        _ if field == 0.0 => error(Param::r#type, "= 0 is outside its range: it must be 1 or -1"),
        (_, true, true) => error(Param::pmos, "contradicts nmos"),
        (Some(-1.0), true, _) => error(Param::r#type, "= -1 contradicts nmos"),
        (Some(1.0), _, true) => error(Param::r#type, "= 1 contradicts pmos"),
        (_, _, true) => Ok(-1.0),
        _ => Ok(field),
    }
}
