//! All that was found out about one of a kit's transistors.

use super::error::WrapperError;
use super::settings::Settings;
use super::{counts, junctions, mounting};
use crate::io::text::excerpt;
use crate::kit::span::Span;
use crate::spice::{Definition, ModelKind, Ngspice, Offered};
use crate::testbench::calls::CallBench;
use crate::testbench::{Calling, Dimensions, Dut};
use anyhow::{Result, bail};

/// In °C.
pub(super) const ROOM_TEMPERATURE: f64 = 27.0;

/// How a kit's subcircuit is called, and what its parameters do.
#[derive(Clone, Debug)]
pub struct Wrapper {
    /// 1 for an NMOS and -1 for a PMOS.
    pub polarity: f64,
    /// The parameters that change the kit's device, and that ours accepts but ignores.
    pub unfollowed: Vec<String>,
    pub(super) definition: Definition,
    pub(super) calling: Calling,
    /// Their product is the number of devices in parallel.
    pub(super) multipliers: Vec<String>,
    pub(super) settings: Settings,
    /// The parameters that leave the nominal device as it is.
    pub(super) idle: Vec<String>,
    /// The name of our N line.
    pub(super) instance: String,
    has_default_junctions: bool,
}

impl Wrapper {
    /// An error that is about the device is a [`WrapperError`].
    pub fn find(ngspice: &Ngspice, definition: &Definition, span: &Span) -> Result<Self> {
        let params = settable(definition)?;
        let dut = Dut::new(definition.clone(), &[])?;
        let bench = CallBench {
            ngspice,
            dut: &dut,
            text: &definition.text,
            supply: span.supply,
            temp: ROOM_TEMPERATURE,
        };
        let mut inquiry = mounting::mount(bench, params, span)?;
        junctions::find(&mut inquiry)?;
        let multipliers = counts::find(&mut inquiry)?;
        let has_default_junctions = junctions::find_habits(&mut inquiry)?;
        let settings = Settings::find(&mut inquiry)?;
        let inner =
            definition.main_transistor(&inquiry.call(1.0).values).map(|line| format!("n{}", &line.name[1..]));
        Ok(Self {
            polarity: inquiry.calling.polarity,
            unfollowed: settings.unfollowed.clone(),
            definition: definition.clone(),
            calling: inquiry.calling,
            multipliers,
            settings,
            idle: inquiry.open.into_iter().map(|param| param.name).collect(),
            instance: inner.filter(|name| is_plain(name)).unwrap_or("n1".into()),
            has_default_junctions,
        })
    }

    pub fn has_rf_mode(&self) -> bool {
        self.settings.rf_switch.is_some()
    }

    pub fn takes_fingers(&self) -> bool {
        self.calling.fingers.name().is_some()
    }

    /// Whether a call can give the areas of drain and source.
    pub fn takes_junctions(&self) -> bool {
        self.calling.junctions[0].is_some() && self.calling.junctions[2].is_some()
    }

    /// Whether the kit works out the junctions of a call that gives none, or takes none.
    pub fn has_default_junctions(&self) -> bool {
        self.has_default_junctions
    }

    /// The `nrd` and `nrs` that our N line gets when the caller gives none. `None` if the kit has no such thing.
    pub fn squares(&self, size: Dimensions) -> Option<[f64; 2]> {
        let given = self.calling.sizes(size.w, size.l, size.nf);
        let value = |name: &Option<String>| self.definition.value_inside(name.as_ref()?, &given);
        let squares = self.settings.squares.each_ref().map(value);
        squares.iter().any(Option::is_some).then(|| squares.map(|value| value.unwrap_or(0.0)))
    }

    /// One such device as `definition`, from any section, has it, with these squares of drain and of source.
    pub fn dut(&self, definition: Definition, is_rf: bool, squares: Option<f64>) -> Result<Dut> {
        let mut given = self.single(is_rf);
        given
            .extend(self.settings.squares.iter().flatten().filter_map(|name| Some((name.clone(), squares?))));
        Ok(Dut::new(definition, &given)?.called_as(self.calling.clone()))
    }

    /// If not, ngspice adds an `m` that a call gives to the lines inside.
    pub(super) fn declares_m(&self) -> bool {
        self.definition.params.iter().any(|param| param.name == "m")
    }

    /// The values that make a call one device, in the RF mode or not.
    pub(super) fn single(&self, is_rf: bool) -> Vec<(String, f64)> {
        let counts = self
            .multipliers
            .iter()
            .filter(|name| *name != "m" || self.declares_m())
            .map(|name| (name.clone(), 1.0));
        let mode = self
            .settings
            .rf_switch
            .iter()
            .map(|rf| (rf.name.clone(), if is_rf { rf.on } else { 1.0 - rf.on }));
        counts.chain(mode).collect()
    }
}

/// The parameters that a caller might set. The others are steps of the subcircuit's own arithmetic.
fn settable(definition: &Definition) -> Result<Vec<Offered>> {
    let refusal = |reason: String| WrapperError::cannot_follow(&definition.name, reason);
    if definition.kind != ModelKind::Subcircuit {
        bail!(refusal("is a .model, and only a subcircuit can be replaced".into()));
    }
    if definition.terminals() != 4 {
        bail!(refusal(format!("has {} terminals, where a MOSFET has 4", definition.terminals())));
    }
    let mut params = definition.offered();
    if let Some(odd) = params.iter().find(|param| !is_plain(&param.name)) {
        bail!(refusal(format!(
            "has a parameter \"{}\", whose name is not safe in a deck",
            excerpt(&odd.name)
        )));
    }
    params.retain(|param| param.is_in_header || param.is_constant || param.is_handed_on);
    Ok(params)
}

/// Whether a name from the kit can stand in a deck as nothing but a name.
pub(super) fn is_plain(name: &str) -> bool {
    name.starts_with(|c: char| !c.is_ascii_digit())
        && name.chars().all(|c| c.is_ascii_alphanumeric() || c == '_')
}
