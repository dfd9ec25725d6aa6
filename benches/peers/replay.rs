//! A plugin alone, driven as ngspice drives it in a transient. Every call sees a new bias, so every
//! evaluation is a full one.
#![allow(unsafe_code)]

use crate::common::Outcome;
use crate::common::host::abi::{OsdiSimInfo, OsdiSimParas};
use crate::common::host::{Device, Module};
use crate::common::values::values;
use crate::contenders::{Contender, instance};
use std::f64::consts::TAU;
use std::ffi::c_void;
use std::path::Path;
use std::process::Command;
use std::time::Instant;

/// What ngspice asks for at a time step: everything, with noise and the operating point.
const TIME_STEP_FLAGS: u32 = 0x21ff;
const BIASES: usize = 1024;
const ALPHA: f64 = 2e11;

#[derive(Clone, Copy)]
pub struct Replay {
    /// Per evaluation and load.
    pub ns: f64,
    pub bytes: u32,
}

/// Instances of one model.
struct Rig {
    device: Device,
    memory: Vec<u128>,
    stride: usize,
    /// A closed path through the plane of gate and drain voltages, in steps of a few millivolts.
    solutions: Vec<Vec<f64>>,
}

impl Rig {
    fn new(library: &Path, module: &str, card: &str, instances: usize) -> Self {
        let device = Module::load(library, module).device(&values(card), &instance(1e-6));
        let wave = |turns: f64, step: usize| 0.6 + 0.59 * (TAU * turns * step as f64 / BIASES as f64).sin();
        let solution =
            |step| [device.spread(&[wave(5.0, step), wave(3.0, step), 0.0, 0.0]), vec![0.0]].concat();
        let (solutions, bytes) =
            ((0..BIASES).map(solution).collect(), device.module.base.instance_size as usize);
        let mut first = vec![0u128; bytes.div_ceil(16)];
        // SAFETY: an instance is plain data; its copies stamp the same matrix.
        unsafe { first.as_mut_ptr().cast::<u8>().copy_from(device.pointers().0.cast(), bytes) };
        Self { memory: first.repeat(instances), stride: first.len(), solutions, device }
    }

    /// Evaluates all instances and then loads them, once for each of `steps`.
    fn iterate(&mut self, steps: std::ops::Range<usize>) {
        let (base, model) = (self.device.module.base, self.device.pointers().1);
        let (eval, jacobian, rhs) =
            (base.eval.unwrap(), base.load_jacobian_tran.unwrap(), base.load_spice_rhs_tran.unwrap());
        let (mut states, mut right_side) = (vec![0.0; base.num_states as usize], self.solutions[0].clone());
        let (names, none) = ([c"iniLim".as_ptr(), c"gmin".as_ptr(), std::ptr::null()], [std::ptr::null()]);
        let (string_names, string_values, values) = (none.as_ptr(), none.as_ptr(), [0.0, 1e-12]);
        let paras =
            OsdiSimParas { names: names.as_ptr(), values: values.as_ptr(), string_names, string_values };
        let instances: Vec<*mut c_void> =
            self.memory.chunks_mut(self.stride).map(|memory| memory.as_mut_ptr().cast()).collect();
        // SAFETY: the memory is set up, and the vectors have an element for every node and state.
        unsafe {
            // As in ngspice, setup and evaluation see one table of parameters.
            base.setup_model.unwrap()(std::ptr::null_mut(), model, &paras, &mut std::mem::zeroed());
            for step in steps {
                let (prev_solve, state) = (self.solutions[step % BIASES].as_ptr(), states.as_mut_ptr());
                let flags = TIME_STEP_FLAGS;
                let info = OsdiSimInfo {
                    paras,
                    abstime: 0.0,
                    prev_solve,
                    prev_state: state,
                    next_state: state,
                    flags,
                };
                for &instance in &instances {
                    eval(std::ptr::null_mut(), instance, model, &info);
                }
                for &instance in &instances {
                    jacobian(instance, model, ALPHA);
                    rhs(instance, model, right_side.as_mut_ptr(), prev_solve, ALPHA);
                }
            }
        }
    }
}

impl Replay {
    pub fn run(contender: &Contender, instances: usize) -> Option<Self> {
        let (library, module) = contender.plugin.as_ref()?;
        let mut rig = Rig::new(library, module, &contender.cards[0].to_string(), instances);
        let start = Instant::now();
        rig.iterate(0..BIASES);
        let ns = start.elapsed().as_secs_f64() * 1e9 / (BIASES * instances) as f64;
        Some(Self { ns, bytes: rig.device.module.base.instance_size })
    }

    pub fn best(a: Option<Self>, b: Option<Self>) -> Option<Self> {
        a.zip(b).map(|(a, b)| if a.ns < b.ns { a } else { b })
    }
}

const COUNTED_INSTANCES: usize = 16;

/// The work that runs under callgrind: library, module, card and the number of laps of the path.
pub struct Job([String; 4]);

impl Job {
    const FLAG: &str = "--count";

    pub fn from_arguments() -> Option<Self> {
        let arguments = std::env::args().skip_while(|argument| argument != Self::FLAG).skip(1);
        arguments.collect::<Vec<_>>().try_into().ok().map(Self)
    }

    pub fn run(self) {
        let [library, module, card, laps] = self.0;
        let steps = BIASES * laps.parse::<usize>().unwrap();
        Rig::new(library.as_ref(), &module, &card, COUNTED_INSTANCES).iterate(0..steps);
    }
}

/// Per evaluation and load, with the calling loop: what a second lap of the path adds to the process.
pub fn instructions(contender: &Contender) -> Option<f64> {
    let (library, module) = contender.plugin.as_ref()?;
    let [one, two] = ["1", "2"].map(|laps| {
        let folder = tempfile::tempdir().unwrap();
        let mut callgrind = Command::new("valgrind");
        callgrind.current_dir(&folder).arg("--tool=callgrind").arg(std::env::current_exe().unwrap());
        callgrind.arg(Job::FLAG).arg(library).args([module, contender.cards[0].to_string().as_str(), laps]);
        let log = Outcome::of(&mut callgrind);
        assert_eq!(log.code, Some(0), "{}", log.log());
        let collected = log.stderr.lines().find_map(|line| line.split_once("Collected :"));
        collected.unwrap().1.trim().parse::<f64>().unwrap()
    });
    Some((two - one) / (BIASES * COUNTED_INSTANCES) as f64)
}
