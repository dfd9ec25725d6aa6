//! One model with one instance: their memory, setup and evaluation.

use super::super::extremes::largest;
use super::super::values::Values;
use super::abi::*;
use super::{Kind, Module, Point, table};
use num_complex::Complex64;
use std::collections::BTreeMap;
use std::ffi::{CStr, c_void};
use std::ptr::null;

/// Asks for everything, without limiting.
pub const EVERYTHING: u32 = CALC_RESIST_RESIDUAL
    | CALC_REACT_RESIDUAL
    | CALC_RESIST_JACOBIAN
    | CALC_REACT_JACOBIAN
    | CALC_NOISE
    | CALC_OP;

/// Why a setup failed.
#[derive(Debug)]
pub struct Refusal {
    /// The parameters that the plugin reported as out of bounds.
    pub parameters: Vec<String>,
    pub messages: Vec<String>,
}

/// Zeroed memory that the plugin keeps pointers into.
struct Block(*mut [u128]);

impl Block {
    fn new(bytes: usize) -> Self {
        Self(Box::into_raw(vec![0; bytes.div_ceil(16)].into_boxed_slice()))
    }

    fn at<T>(&self, offset: u32) -> *mut T {
        self.0.cast::<u8>().wrapping_add(offset as usize).cast()
    }
}

impl Drop for Block {
    fn drop(&mut self) {
        drop(unsafe { Box::from_raw(self.0) });
    }
}

pub struct Device {
    pub module: &'static Module,
    /// The circuit's temperature, for the next setup.
    pub celsius: f64,
    /// How many terminals the next setup finds connected.
    pub terminals: u32,
    pub gmin: f64,
    /// What the plugin logged.
    pub messages: Vec<String>,
    model: Block,
    instance: Block,
    /// The resistive matrix, then the reactive one, each with a row and a column for ground.
    matrices: Block,
    states: Vec<f64>,
    places: Vec<usize>,
    unknowns: usize,
}

impl Module {
    /// A device at 27 °C with no gmin. Setup must succeed.
    #[track_caller]
    pub fn device(&'static self, card: &Values, instance: &Values) -> Device {
        self.try_device(card, instance).unwrap_or_else(|why| panic!("{why:?}\n{card}\n{instance}"))
    }

    pub fn try_device(&'static self, card: &Values, instance: &Values) -> Result<Device, Refusal> {
        let mut device = self.unprepared(card, instance);
        device.set_up().map(|()| device)
    }

    /// A device with its values written, before any setup.
    pub fn unprepared(&'static self, card: &Values, instance: &Values) -> Device {
        let mut device = Device {
            module: self,
            celsius: 27.0,
            terminals: self.base.num_terminals,
            gmin: 0.0,
            messages: Vec::new(),
            model: Block::new(self.base.model_size as usize),
            instance: Block::new(self.base.instance_size as usize),
            matrices: Block::new(16 * (self.nodes.len() + 1).pow(2)),
            states: vec![0.0; self.base.num_states as usize],
            places: (0..self.nodes.len()).collect(),
            unknowns: self.nodes.len(),
        };
        card.0.iter().for_each(|(name, &value)| device.write(name, value, 0));
        instance.0.iter().for_each(|(name, &value)| device.write(name, value, ACCESS_INSTANCE));
        device
    }
}

// SAFETY, throughout: the plugin gets memory of the sizes that its descriptor declares.
impl Device {
    /// The instance and the model, for calling an entry point directly.
    pub fn pointers(&self) -> (*mut c_void, *mut c_void) {
        (self.instance.at(0), self.model.at(0))
    }

    fn address(&self, name: &str, flags: u32) -> *mut c_void {
        let ((instance, model), id) = (self.pointers(), self.module.parameter(name).id);
        unsafe { self.module.base.access.unwrap()(instance, model, id, flags) }
    }

    fn write(&mut self, name: &str, value: f64, flags: u32) {
        let address = self.address(name, flags | ACCESS_SET);
        match self.module.parameter(name).integer {
            true => unsafe { address.cast::<i32>().write(value as i32) },
            false => unsafe { address.cast::<f64>().write(value) },
        }
    }

    fn owner(&self, name: &str) -> u32 {
        if self.module.parameter(name).kind == Kind::Model { 0 } else { ACCESS_INSTANCE }
    }

    /// Changes a parameter of the instance or the card; it acts at the next setup.
    pub fn alter(&mut self, name: &str, value: f64) {
        self.write(name, value, self.owner(name));
    }

    /// An operating-point value of the last evaluation, or a parameter.
    pub fn output(&self, name: &str) -> f64 {
        let address = self.address(name, self.owner(name));
        match self.module.parameter(name).integer {
            true => unsafe { address.cast::<i32>().read().into() },
            false => unsafe { address.cast::<f64>().read() },
        }
    }

    /// Every operating-point value.
    pub fn outputs(&self) -> BTreeMap<&'static str, f64> {
        self.module.all(Kind::Output).map(|output| (output.name(), self.output(output.name()))).collect()
    }

    fn with_paras<T>(&mut self, call: impl FnOnce(*mut c_void, OsdiSimParas) -> T) -> T {
        let names = [c"tnom", c"minr", c"gmin"].map(CStr::as_ptr);
        let (names, values, none) =
            ([names[0], names[1], names[2], null()], [27.0, 0.0, self.gmin], [null()]);
        let (string_names, string_values) = (none.as_ptr(), null());
        let paras =
            OsdiSimParas { names: names.as_ptr(), values: values.as_ptr(), string_names, string_values };
        call((&raw mut self.messages).cast(), paras)
    }

    /// Sets up the model and the instance, collapses nodes and binds the matrices.
    pub fn set_up(&mut self) -> Result<(), Refusal> {
        let (base, (instance, model)) = (self.module.base, self.pointers());
        let (kelvin, terminals) = (self.celsius + 273.15, self.terminals);
        let mut result = OsdiInitInfo { flags: 0, num_errors: 0, errors: std::ptr::null_mut() };
        let failed = |result: &OsdiInitInfo| result.flags != 0 || result.num_errors != 0;
        self.with_paras(|handle, paras| unsafe {
            base.setup_model.unwrap()(handle, model, &paras, &mut result);
            if !failed(&result) {
                base.setup_instance.unwrap()(handle, instance, model, kelvin, terminals, &paras, &mut result);
            }
        });
        if failed(&result) {
            let name =
                |error: &OsdiInitError| self.module.parameters[error.parameter_id as usize].name().into();
            let parameters = table(result.errors, result.num_errors).iter().map(name).collect();
            return Err(Refusal { parameters, messages: self.messages.clone() });
        }
        self.collapse();
        self.bind();
        Ok(())
    }

    fn collapse(&mut self) {
        let (base, ground) = (self.module.base, self.module.nodes.len());
        let mut joined: Vec<usize> = (0..=ground).collect();
        for (index, pair) in table(base.collapsible, base.num_collapsible).iter().enumerate() {
            if unsafe { self.instance.at::<bool>(base.collapsed_offset).add(index).read() } {
                let [a, b] = [pair.node_1, pair.node_2].map(|node| joined[(node as usize).min(ground)]);
                let kept = if a.max(b) == ground { ground } else { a.min(b) };
                let gone = a + b - kept;
                assert!(a != b && gone >= base.num_terminals as usize, "collapsing forms a loop or a short");
                joined.iter_mut().filter(|node| **node == gone).for_each(|node| *node = kept);
            }
        }
        let survivors: Vec<usize> = (0..=ground).filter(|&node| joined[node] == node).collect();
        self.places = joined[..ground].iter().map(|node| survivors.binary_search(node).unwrap()).collect();
        self.unknowns = survivors.len() - 1;
    }

    fn entry(&self, reactive: bool, row: usize, column: usize) -> *mut f64 {
        let side = self.unknowns + 1;
        self.matrices.at::<f64>(0).wrapping_add((usize::from(reactive) * side + row) * side + column)
    }

    fn bind(&mut self) {
        let (base, memory) = (self.module.base, &self.instance);
        unsafe {
            for (node, &place) in self.places.iter().enumerate() {
                memory.at::<u32>(base.node_mapping_offset).add(node).write(place as u32);
            }
            for state in 0..base.num_states {
                memory.at::<u32>(base.state_idx_off).add(state as usize).write(state);
            }
            for (index, entry) in table(base.jacobian_entries, base.num_jacobian_entries).iter().enumerate() {
                let [row, column] = [entry.nodes.node_1, entry.nodes.node_2].map(|n| self.places[n as usize]);
                let pointers = memory.at::<*mut f64>(base.jacobian_ptr_resist_offset);
                pointers.add(index).write(self.entry(false, row, column));
                if entry.react_ptr_off != OSDI_NONE {
                    memory.at::<*mut f64>(entry.react_ptr_off).write(self.entry(true, row, column));
                }
            }
        }
    }

    /// How many nodes are left after collapsing, with the terminals.
    pub fn unknowns(&self) -> usize {
        self.unknowns
    }

    /// What `load` (given the instance, the model and a zeroed vector) adds to the vector.
    pub fn vector(&self, load: impl FnOnce(*mut c_void, *mut c_void, *mut f64)) -> Vec<f64> {
        let (mut vector, (instance, model)) = (vec![0.0; self.unknowns + 1], self.pointers());
        load(instance, model, vector.as_mut_ptr());
        vector.truncate(self.unknowns);
        vector
    }

    /// What `load` (given the instance and the model) adds to the resistive and to the reactive matrix.
    pub fn matrices(&self, load: impl FnOnce(*mut c_void, *mut c_void)) -> [Vec<Vec<f64>>; 2] {
        let ((instance, model), count) = (self.pointers(), self.unknowns);
        unsafe { self.entry(false, 0, 0).write_bytes(0, 2 * (count + 1).pow(2)) };
        load(instance, model);
        let row = |reactive, row| table(self.entry(reactive, row, 0), count as u32).to_vec();
        [false, true].map(|reactive| (0..count).map(|index| row(reactive, index)).collect())
    }

    /// Evaluates at a voltage for each unknown.
    pub fn evaluate(&mut self, voltages: &[f64]) -> Point {
        self.evaluate_with(voltages, EVERYTHING)
    }

    pub fn evaluate_with(&mut self, voltages: &[f64], flags: u32) -> Point {
        assert_eq!(voltages.len(), self.unknowns, "one voltage per unknown");
        let (base, (instance, model)) = (self.module.base, self.pointers());
        let (solution, states) = ([voltages, &[0.0]].concat(), self.states.as_mut_ptr());
        let (prev_solve, prev_state, next_state) = (solution.as_ptr(), states, states);
        let flags = self.with_paras(|handle, paras| {
            let info = OsdiSimInfo { paras, abstime: 0.0, prev_solve, prev_state, next_state, flags };
            unsafe { base.eval.unwrap()(handle, instance, model, &info) }
        });
        let [currents, charges] = [base.load_residual_resist, base.load_residual_react].map(|load| {
            self.vector(|instance, model, vector| unsafe { load.unwrap()(instance, model, vector) })
        });
        let [conductances, capacitances] = self.matrices(|instance, model| unsafe {
            base.load_jacobian_resist.unwrap()(instance, model);
            base.load_jacobian_react.unwrap()(instance, model, 1.0);
        });
        let (module, places, voltages) = (self.module, self.places.clone(), voltages.to_vec());
        Point { module, places, flags, voltages, currents, charges, conductances, capacitances }
    }

    /// A voltage for each unknown: an inner node has that of the terminal with its initial, or the source's.
    pub fn spread(&self, terminals: &[f64]) -> Vec<f64> {
        let names = &self.module.nodes;
        let voltage = |place: usize| {
            let name = &names[self.places.iter().position(|&other| other == place).unwrap()];
            terminals[names[..terminals.len()].iter().position(|outer| name.starts_with(outer)).unwrap_or(2)]
        };
        (0..self.unknowns).map(voltage).collect()
    }

    /// The DC solution at these terminal voltages.
    #[track_caller]
    pub fn solve(&mut self, terminals: &[f64]) -> Point {
        let mut point = self.evaluate(&self.spread(terminals));
        let (mut reach, mut last) = (0.5, Vec::new());
        for _ in 0..500 {
            let step = point.inner_step();
            let size = largest(&step);
            assert!(size.is_finite(), "the inner nodes step by {step:?} at {terminals:?}");
            if size == 0.0 {
                return point;
            }
            // Shorter steps end a cycle.
            if step.iter().zip(&last).map(|(now, before)| now * before).sum::<f64>() < 0.0 && size > reach {
                reach *= 0.5;
            }
            let mut voltages = point.voltages;
            let inner = voltages[terminals.len()..].iter_mut();
            inner.zip(&step).for_each(|(voltage, change)| *voltage += change * (reach / size).min(1.0));
            (point, last) = (self.evaluate(&voltages), step);
            if size < 1e-11 {
                return point;
            }
        }
        panic!("the inner nodes do not settle at {terminals:?}");
    }

    fn densities(&self, hertz: f64) -> Vec<f64> {
        let (mut densities, (instance, model)) =
            (vec![f64::NAN; self.module.noise_sources.len()], self.pointers());
        unsafe { self.module.base.load_noise.unwrap()(instance, model, hertz, densities.as_mut_ptr()) };
        densities
    }

    /// Each named source's density at the last evaluation, in A²/Hz.
    pub fn noise(&self, hertz: f64) -> BTreeMap<&'static str, f64> {
        let mut named = BTreeMap::new();
        for ((name, _), density) in self.module.noise_sources.iter().zip(self.densities(hertz)) {
            *named.entry(name.as_str()).or_default() += density;
        }
        named
    }

    /// The cross densities ⟨ik·ij*⟩ of the noise currents into the shorted terminals, at the last evaluation.
    pub fn terminal_noise(&self, point: &Point, hertz: f64) -> Vec<Vec<Complex64>> {
        let injection = |(_, pair): &(String, OsdiNodePair)| {
            let at = |node: u32, place| f64::from(self.places.get(node as usize) == Some(&place));
            (0..self.unknowns).map(|place| at(pair.node_1, place) - at(pair.node_2, place)).collect()
        };
        let injections: Vec<Vec<f64>> = self.module.noise_sources.iter().map(injection).collect();
        let (gains, densities) = (point.at_terminals(hertz, &injections), self.densities(hertz));
        let cross =
            |k: usize, j: usize| gains.iter().zip(&densities).map(|(h, s)| h[k] * h[j].conj() * s).sum();
        let terminals = self.module.base.num_terminals as usize;
        (0..terminals).map(|k| (0..terminals).map(|j| cross(k, j)).collect()).collect()
    }
}
