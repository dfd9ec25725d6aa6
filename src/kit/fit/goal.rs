//! What a fit asks of one device at one temperature.

use crate::kit::reference::Surveyed;
use crate::model::{Device, Instance, Process};

/// The RMS error of one goal that costs as much as a parameter one spread away from its prior.
const UNIT_ERROR: f64 = 0.01;

type Judge = Box<dyn Fn(&Device, &Process, &mut Vec<f64>) + Send + Sync>;

pub struct Goal {
    pub instance: Instance,
    pub kelvin: f64,
    /// Whether the parameter at a position in `Card::SPECS` can change its residuals.
    pub sees: fn(usize) -> bool,
    weight: f64,
    judge: Judge,
}

impl Goal {
    /// `judge` appends the residuals.
    pub fn new(
        instance: Instance,
        kelvin: f64,
        judge: impl Fn(&Device, &Process, &mut Vec<f64>) + Send + Sync + 'static,
    ) -> Self {
        Self { instance, kelvin, sees: |_| true, weight: 1.0, judge: Box::new(judge) }
    }

    /// Of errors at `count` points. Neighbouring points share their errors, so more of them weigh no more.
    pub fn of<T>(
        size: &Surveyed<T>,
        count: usize,
        judge: impl Fn(&Device, &Process, &mut Vec<f64>) + Send + Sync + 'static,
    ) -> Self {
        Self::new(size.instance.clone(), size.kelvin, judge)
            .times(1.0 / (UNIT_ERROR * (count.max(1) as f64).sqrt()))
    }

    pub fn seeing(self, sees: fn(usize) -> bool) -> Self {
        Self { sees, ..self }
    }

    pub fn times(self, weight: f64) -> Self {
        Self { weight: self.weight * weight, ..self }
    }

    pub fn residuals(&self, device: &Device, process: &Process) -> Vec<f64> {
        let mut residuals = Vec::new();
        (self.judge)(device, process, &mut residuals);
        residuals.iter_mut().for_each(|residual| *residual *= self.weight);
        residuals
    }
}
