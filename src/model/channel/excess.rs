//! What the channel's noise has beyond that of a long, ideal device.

use crate::model::params::Local;

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Excess {
    pub nhot: f64,
    pub factnw: f64,
    pub factni: f64,
    pub kfq: f64,
    pub kfv: f64,
}

impl Excess {
    pub fn new(&Local { nhot, factnw, factni, kfq, kfv, .. }: &Local) -> Self {
        Self { nhot, factnw, factni, kfq, kfv }
    }
}
