//! What a study simulates: models, sizes, temperatures and biases.

use crate::io::number::{engineering, spice};
use crate::io::text::FileError;
use crate::spice::Card;
use anyhow::{Result, bail, ensure};
use std::collections::HashSet;
use std::path::{Path, PathBuf};

pub struct Model {
    /// Unique in its study, and safe in a file name.
    pub label: String,
    pub file: PathBuf,
    pub card: Card,
    /// Further `name=value` pairs for the instance line.
    pub instance_params: String,
}

impl Model {
    /// Pairs files with names. A single file or a single name serves all of the others.
    pub fn read_all(files: &[PathBuf], names: &[String], instance_params: &str) -> Result<Vec<Self>> {
        let count = files.len().max(names.len());
        ensure!(
            [files.len(), names.len()].iter().all(|&given| given == 1 || given == count),
            "{} cards do not pair up with {} models: give one --card, or one for each --model",
            files.len(),
            names.len()
        );
        let mut models: Vec<Self> = Vec::new();
        for (file, name) in files.iter().cycle().zip(names.iter().cycle()).take(count) {
            let card = Card::read(file, name)?;
            check_transistor(&card)?;
            let is_ambiguous =
                names.len() < count || names.iter().filter(|n| n.eq_ignore_ascii_case(name)).count() > 1;
            let mut label =
                if is_ambiguous { format!("{}-{}", card.name, plain_stem(file)) } else { card.name.clone() };
            while models.iter().any(|model| model.label == label) {
                label += &format!("-{}", models.len() + 1);
            }
            models.push(Self { label, file: file.clone(), card, instance_params: instance_params.into() });
        }
        Ok(models)
    }

    pub fn is_pmos(&self) -> bool {
        self.card.polarity() < 0.0
    }
}

fn check_transistor(card: &Card) -> Result<(), FileError> {
    let terminals =
        card.params.iter().take_while(|word| word.value.is_none() && word.name != "params:").count();
    // ngspice would ignore a name that the subcircuit does not have.
    let missing = ["w", "l"].into_iter().find(|name| !declares(card, name));
    let problem = match (card.kind.as_str(), missing) {
        ("acmos" | "nmos" | "pmos", _) => return Ok(()),
        ("subckt", _) if terminals != 4 => format!("has {terminals} terminals; a study needs d, g, s and b"),
        ("subckt", Some(name)) => format!("has no parameter {name}, so a study cannot set its size"),
        ("subckt", None) => return Ok(()),
        (kind, _) => format!("is of type {kind}; a study needs acmos, nmos, pmos or a subcircuit"),
    };
    Err(card.error(format!("{} {problem}", card.name)))
}

fn declares(card: &Card, name: &str) -> bool {
    card.params.iter().any(|param| param.name == name && param.value.is_some())
}

/// What the model calls its number of fingers, if it knows of them.
fn finger_param(card: &Card) -> Option<&'static str> {
    /// BSIM4, BSIMSOI and HiSIM.
    const LEVELS: [f64; 6] = [14.0, 54.0, 10.0, 58.0, 68.0, 73.0];
    // A level that is an expression is left to ngspice.
    let knows_fingers = |level| card.number(level).map_or(true, |level| LEVELS.contains(&level));
    match card.kind.as_str() {
        "acmos" => Some("nf"),
        "subckt" => ["nf", "ng"].into_iter().find(|name| declares(card, name)),
        _ => {
            card.params.iter().find(|param| param.name == "level").is_some_and(knows_fingers).then_some("nf")
        }
    }
}

fn plain_stem(file: &Path) -> String {
    let stem = file.file_stem().unwrap_or_default().to_string_lossy();
    stem.chars().take(40).map(|c| if c.is_ascii_alphanumeric() { c } else { '_' }).collect()
}

/// One transistor at one temperature.
#[derive(Clone, Copy)]
pub struct Device<'a> {
    pub model: &'a Model,
    pub w: f64,
    pub l: f64,
    pub nf: f64,
    pub temp: f64,
}

impl Device<'_> {
    /// The parameters of its instance line.
    pub fn params(&self) -> Result<String> {
        let card = &self.model.card;
        let (w, l, nf) = (self.w / card.scale, self.l / card.scale, self.nf);
        let size = match finger_param(card) {
            Some(name) => format!("w={w:e} l={l:e} {name}={nf}"),
            None if nf == 1.0 => format!("w={w:e} l={l:e}"),
            None if card.kind == "subckt" => {
                bail!(card.error(format!("the subcircuit {} has no parameter nf or ng for --nf", card.name)))
            }
            None => format!("w={:e} l={l:e} m={nf}", w / nf),
        };
        Ok(size + &self.model.instance_params)
    }

    pub fn file_stem(&self) -> String {
        format!(
            "{}_w{}_l{}_nf{}_t{}",
            self.model.label,
            spice(self.w),
            spice(self.l),
            self.nf,
            spice(self.temp)
        )
    }

    pub fn describe(&self) -> String {
        let (w, l) = (engineering(self.w, "m"), engineering(self.l, "m"));
        format!("{}, W = {w}, L = {l}, nf = {}, {} °C", self.model.label, self.nf, self.temp)
    }
}

/// Voltages against the source, with their true signs.
#[derive(Clone, Copy)]
pub struct Bias {
    pub vgs: f64,
    pub vds: f64,
    pub vbs: f64,
}

/// The lists of a study, as the user gave them. Every combination is simulated.
pub struct Sweep {
    pub models: Vec<Model>,
    pub w: Vec<f64>,
    pub l: Vec<f64>,
    pub nf: Vec<f64>,
    pub temp: Vec<f64>,
    pub vgs: Vec<f64>,
    pub vds: Vec<f64>,
    pub vbs: Vec<f64>,
}

impl Sweep {
    /// The number of operating points.
    pub fn size(&self) -> usize {
        let lists = [&self.w, &self.l, &self.nf, &self.temp, &self.vgs, &self.vds, &self.vbs];
        lists.iter().fold(self.models.len(), |size, list| size.saturating_mul(list.len()))
    }

    pub fn devices(&self) -> Vec<Device<'_>> {
        let mut devices = Vec::new();
        for model in &self.models {
            for [w, l, nf, temp] in combinations([&self.w, &self.l, &self.nf, &self.temp]) {
                devices.push(Device { model, w, l, nf, temp });
            }
        }
        devices
    }

    /// The biases for `model`, with Vgs varying fastest.
    pub fn biases(&self, model: &Model) -> Vec<Bias> {
        let sign = |list: &[f64]| if model.is_pmos() && reads_as_nmos(list) { -1.0 } else { 1.0 };
        let (gate, drain) = (sign(&self.vgs), sign(&self.vds));
        // Adding zero turns −0 into 0.
        let bias = |[vbs, vds, vgs]: [f64; 3]| Bias {
            vgs: gate * vgs + 0.0,
            vds: drain * vds + 0.0,
            vbs: drain * vbs + 0.0,
        };
        combinations([&self.vbs, &self.vds, &self.vgs]).into_iter().map(bias).collect()
    }

    pub fn labels(&self) -> String {
        self.models.iter().map(|model| model.label.as_str()).collect::<Vec<_>>().join(", ")
    }

    /// Such as "nch from cards/a.lib".
    pub fn sources(&self) -> String {
        let source = |model: &Model| format!("{} from {}", model.label, model.file.display());
        self.models.iter().map(source).collect::<Vec<_>>().join(", ")
    }

    /// Says which voltages were reversed for a PMOS, if any were.
    pub fn mirroring_note(&self) -> Option<String> {
        let has_body_bias = self.vbs.iter().any(|&vbs| vbs != 0.0);
        let (gate, drain) = (reads_as_nmos(&self.vgs), reads_as_nmos(&self.vds));
        let reversed = [("Vgs", gate), ("Vds", drain), ("Vbs", drain && has_body_bias)];
        let names: Vec<_> = reversed.iter().filter(|entry| entry.1).map(|entry| entry.0).collect();
        (self.models.iter().any(Model::is_pmos) && !names.is_empty())
            .then(|| format!("For a PMOS, the signs were reversed: {}.", names.join(", ")))
    }

    /// Drops values that repeat an earlier one, to the six digits of a file name.
    pub fn without_repeats(mut self) -> Self {
        for list in [
            &mut self.w,
            &mut self.l,
            &mut self.nf,
            &mut self.temp,
            &mut self.vgs,
            &mut self.vds,
            &mut self.vbs,
        ] {
            let mut seen = HashSet::new();
            list.retain(|&value| seen.insert(spice(value)));
        }
        self
    }
}

/// Whether a list reaches further into positive voltages than into negative ones.
fn reads_as_nmos(list: &[f64]) -> bool {
    let (low, high) = list.iter().fold((0f64, 0f64), |(low, high), &value| (low.min(value), high.max(value)));
    high > -low
}

/// Every choice of one value from each list; the last list varies fastest.
fn combinations<const N: usize>(lists: [&[f64]; N]) -> Vec<[f64; N]> {
    lists.iter().enumerate().fold(vec![[0.0; N]], |choices, (index, list)| {
        let with = |mut choice: [f64; N], value| {
            choice[index] = value;
            choice
        };
        choices.into_iter().flat_map(|choice| list.iter().map(move |&value| with(choice, value))).collect()
    })
}
