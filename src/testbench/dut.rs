//! The device under test, and how its instance line must be written for a size in metres.

use super::calling::{Calling, Fingers, SizeParam, wired};
use crate::io::text::FileError;
use crate::spice::{Contents, Deck, Definition, ModelKind, Ngspice, Placed, Vectors, shortest};
use anyhow::anyhow;

/// The size of one transistor, in metres whatever the model's unit.
#[derive(Clone, Copy)]
pub struct Dimensions {
    /// Of all fingers together.
    pub w: f64,
    pub l: f64,
    pub nf: f64,
    /// Where the model is not to choose them.
    pub junction: Option<Diffusions>,
}

#[derive(Clone, Copy)]
pub enum Diffusions {
    /// The area and perimeter of a junction structure, which the drain stands for.
    DrainAlone([f64; 2]),
    /// Those of `ad`, `pd`, `as` and `ps` that are known. A model that lacks them keeps its own.
    Stated([Option<f64>; 4]),
}

/// A four-terminal MOSFET of any kind that ngspice has.
#[derive(Clone)]
pub struct Dut {
    /// Unique in its study, and safe in a file name.
    pub label: String,
    /// Where it came from, for people.
    pub source: String,
    pub card: Definition,
    pub contents: Contents,
    /// Further instance parameters, in the model's own units.
    extra: Vec<(String, f64)>,
    calling: Calling,
}

impl Dut {
    pub fn new(card: Definition, extra: &[(String, f64)]) -> Result<Self, FileError> {
        check_transistor(&card)?;
        let (unit, fingers) = match card.kind {
            ModelKind::Subcircuit => {
                let unit = wrapper_unit(&card);
                (unit, wrapper_fingers(&card, unit))
            }
            ModelKind::BuiltIn if knows_fingers(&card) => (card.scale, Fingers::Total("nf".into())),
            ModelKind::BuiltIn => (card.scale, Fingers::Copies),
            // `.option scale` reaches no plugin.
            _ => (1.0, Fingers::Total("nf".into())),
        };
        let junction = |(name, power)| takes(&card, name).then(|| SizeParam::new(name, unit.powi(power)));
        let calling = Calling {
            width: SizeParam::new("w", unit),
            length: SizeParam::new("l", unit),
            junctions: Calling::USUAL_JUNCTIONS.map(junction),
            has_junctions_per_finger: fingers == Fingers::Copies,
            fingers,
            terminals: Calling::USUAL_TERMINALS,
            polarity: card.polarity(),
        };
        Ok(Self {
            label: card.name.clone(),
            source: String::new(),
            contents: card.contents(extra),
            card,
            extra: extra.to_vec(),
            calling,
        })
    }

    /// How it is called. [`Self::new`] reads that from its text.
    pub fn calling(&self) -> &Calling {
        &self.calling
    }

    pub fn called_as(self, calling: Calling) -> Self {
        Self { calling, ..self }
    }

    /// The junction sizes among the further parameters, in square metres and metres.
    pub fn stated_diffusions(&self) -> impl Iterator<Item = (&'static str, f64)> {
        let in_metres = |(name, power): (&'static str, i32)| {
            let (_, value) = self.extra.iter().find(|(given, _)| given.eq_ignore_ascii_case(name))?;
            Some((name, value * self.calling.length.unit.powi(power)))
        };
        [("ad", 2), ("as", 2), ("pd", 1), ("ps", 1)].into_iter().filter_map(in_metres)
    }

    pub fn is_pmos(&self) -> bool {
        self.calling.polarity < 0.0
    }

    /// Why a subcircuit cannot be given a width and a length, if it cannot.
    pub fn lacks_size(&self) -> Option<FileError> {
        [&self.calling.width, &self.calling.length]
            .map(|param| &param.name)
            .into_iter()
            .find(|name| !takes(&self.card, name))
            .map(|name| self.lacks(name))
    }

    /// Why it cannot be given this many fingers, if it cannot.
    pub fn lacks_fingers(&self, nf: f64) -> Option<FileError> {
        (nf != 1.0 && self.calling.fingers == Fingers::Impossible).then(|| self.lacks("nf or ng"))
    }

    fn lacks(&self, what: &str) -> FileError {
        self.card.error(format!("the subcircuit {} has no parameter {what}", self.card.name))
    }

    /// What the user should know about the way in which it is simulated.
    pub fn notes(&self) -> Vec<String> {
        let label = &self.label;
        let random =
            format!("{label} has terms for random variation. They are held at their nominal values.");
        let ignored = self.extra.iter().filter(|(name, _)| !takes(&self.card, name));
        let ignored =
            ignored.map(|(name, _)| format!("{label} has no parameter {name}, so it is simulated without."));
        self.card.is_random.then_some(random).into_iter().chain(ignored).collect()
    }

    /// Runs a deck that holds it. An error tells if a plugin is missing.
    pub(super) fn simulate(&self, ngspice: &Ngspice, deck: &Deck) -> anyhow::Result<Vec<Vectors>> {
        ngspice.simulate(deck).map_err(|error| {
            let modules = self.other_modules().join(" and ");
            let text = format!("{error:#}").to_lowercase();
            if !modules.is_empty()
                && (text.contains("unknown model type") || text.contains("definition of model"))
            {
                anyhow!(
                    "{error:#}\nIt needs the plugin for {modules}: give the compiled file with --osdi FILE"
                )
            } else {
                error
            }
        })
    }

    /// The plugin modules other than ours that it needs.
    fn other_modules(&self) -> Vec<String> {
        let extra: Vec<_> = self.extra.iter().map(|(name, value)| (name.as_str(), *value)).collect();
        let inner = self.card.expand(&extra).into_iter().map(|placed| ModelKind::of_type(&placed.model_type));
        let module = |kind| if let ModelKind::Plugin(module) = kind { Some(module) } else { None };
        let mut modules: Vec<_> = inner.chain([self.card.kind.clone()]).filter_map(module).collect();
        modules.sort();
        modules.dedup();
        modules
    }

    /// The line of instance `id`, such as `n1 d g s b nch w=1e-6 l=1e-6 nf=1`.
    pub(super) fn instance(&self, id: usize, nodes: &str, size: Dimensions) -> Result<String, FileError> {
        let Dimensions { w, l, nf, junction } = size;
        let (card, calling) = (&self.card, &self.calling);
        let mut params = calling.sizes(w, l, nf);
        // A subcircuit's own default need not be 1, but another plugin need not know of fingers.
        if nf == 1.0 && matches!(card.kind, ModelKind::Plugin(_)) {
            params.retain(|(name, _)| Some(&**name) != calling.fingers.name());
        }
        let totals = match junction {
            None => [None; 4],
            Some(Diffusions::Stated(totals)) => totals,
            Some(Diffusions::DrainAlone(_)) if calling.junctions[..2].contains(&None) => {
                return Err(self.lacks("ad or no pd, so it cannot stand for a junction of a given size"));
            }
            Some(Diffusions::DrainAlone([area, perimeter])) => {
                // Some wrappers work out all four values for themselves unless the source has an area.
                [
                    Some(area),
                    Some(perimeter),
                    (card.kind == ModelKind::Subcircuit).then_some(1e-6 * area),
                    None,
                ]
            }
        };
        params.extend(calling.junction_sizes(totals, nf));
        params.extend(self.extra.iter().cloned());
        params.retain(|(name, _)| takes(card, name));
        let letter = match card.kind {
            ModelKind::BuiltIn => 'm',
            ModelKind::Subcircuit => 'x',
            _ => 'n',
        };
        let params: String =
            params.iter().map(|(name, value)| format!(" {name}={}", shortest(*value))).collect();
        Ok(format!("{letter}{id} {} {}{params}", wired(nodes, calling.terminals), card.name))
    }
}

fn check_transistor(card: &Definition) -> Result<(), FileError> {
    let problem = match &card.kind {
        ModelKind::Other(kind) => format!("is of type {kind}; a study needs a MOSFET or a subcircuit"),
        ModelKind::Subcircuit if card.terminals() != 4 => {
            format!("has {} terminals; a study needs d, g, s and b", card.terminals())
        }
        _ => return Ok(()),
    };
    Err(card.error(format!("{} {problem}", card.name)))
}

/// ngspice ignores a name that a subcircuit does not have. It refuses one that a model does not have.
fn takes(card: &Definition, name: &str) -> bool {
    card.kind != ModelKind::Subcircuit || card.params.iter().any(|param| param.name == name)
}

fn knows_fingers(card: &Definition) -> bool {
    /// BSIM4, BSIMSOI and HiSIM.
    const LEVELS: [f64; 6] = [14.0, 54.0, 10.0, 58.0, 68.0, 73.0];
    let level = card.params.iter().find(|param| param.name == "level");
    level.is_some_and(|level| card.number(level).map_or(true, |level| LEVELS.contains(&level)))
}

/// The length and width with which a wrapper is tried out, in metres.
const TRIAL: [f64; 2] = [1e-6, 4e-6];

fn expand_trial(card: &Definition, unit: f64, more: Option<(&str, f64)>) -> Vec<Placed> {
    let values: Vec<_> = [("l", TRIAL[0] / unit), ("w", TRIAL[1] / unit)].into_iter().chain(more).collect();
    card.expand(&values)
}

/// The unit in which a length arrives at the transistor inside as it was meant. That is the scale where it
/// is passed on to a built-in model, but around a plugin it is whatever the wrapper multiplies by.
fn wrapper_unit(card: &Definition) -> f64 {
    let arrives = |&unit: &f64| {
        expand_trial(card, unit, None).iter().any(|placed| {
            let is_scaled = ModelKind::of_type(&placed.model_type) == ModelKind::BuiltIn;
            let metres = placed.l.map(|l| if is_scaled { l * card.scale } else { l });
            let follows = expand_trial(card, unit / 2.0, None).iter().all(|other| other.l != placed.l);
            follows && metres.is_some_and(|metres| (0.1..10.0).contains(&(metres / TRIAL[0])))
        })
    };
    [card.scale, 1.0, 1e-6, 1e-9].into_iter().find(arrives).unwrap_or(card.scale)
}

/// The transistor that a wrapper stands for, among its dummies and parasitic ones.
fn widest(placed: &[Placed]) -> Option<&Placed> {
    let width = |device: &Placed| device.w.unwrap_or(0.0) * device.copies.unwrap_or(1.0);
    placed.iter().rev().max_by(|a, b| width(a).total_cmp(&width(b)))
}

/// Calls the wrapper with one finger and with four, to see which name counts and what `w` means.
fn wrapper_fingers(card: &Definition, unit: f64) -> Fingers {
    const MANY: f64 = 4.0;
    let names = ["nf", "ng"].into_iter().filter(|name| takes(card, name));
    let meaning = |name: &'static str| {
        let [one, many] = [1.0, MANY].map(|count| expand_trial(card, unit, Some((name, count))));
        let (one, many) = (widest(&one)?, widest(&many)?);
        let growth = many.w? * many.copies? / (one.w? * one.copies?);
        let has_effect = (one.w, one.fingers, one.copies) != (many.w, many.fingers, many.copies);
        has_effect.then_some(if growth > MANY.sqrt() {
            Fingers::Each(name.into())
        } else {
            Fingers::Total(name.into())
        })
    };
    names
        .clone()
        .find_map(meaning)
        .or(names.map(|name| Fingers::Total(name.into())).next())
        .unwrap_or(Fingers::Impossible)
}
