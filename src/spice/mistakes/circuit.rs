//! Mistakes in the instances of our devices, and in the subcircuit calls above them.

use super::names;
use crate::io::text::{FileError, excerpt};
use crate::spice::hierarchy::{CallIdentity, Element, Frame, Placed};
use crate::spice::netlist::Netlist;
use crate::spice::scope;
use crate::spice::statement::{Field, Statement};
use std::cell::LazyCell;
use std::collections::HashSet;

/// Values in metres or square metres that are more likely micrometres; all but `l` are for each finger.
const TOO_LARGE: [(&str, f64); 6] =
    [("w", 0.05), ("l", 0.01), ("ad", 1e-3), ("as", 1e-3), ("pd", 0.1), ("ps", 0.1)];
/// A scale above this shrinks a design. One below it changes the unit.
const SMALLEST_SHRINK: f64 = 0.01;
/// Calls with different values. A generated netlist can have more than there is time to check.
const MOST_CALLS: usize = 100_000;

/// The mistakes in a deck's circuit, and the name of its first acmos transistor.
pub fn in_netlist(netlist: &Netlist) -> (Vec<FileError>, Option<String>) {
    let calls = netlist.statements.iter().filter(|statement| statement.text.starts_with(['x', 'X']));
    let called = LazyCell::new(|| calls.filter_map(|call| call.connections().pop()).collect::<HashSet<_>>());
    let (scale, option) = netlist.scale(&netlist.options(|name| called.contains(name)));
    let mut check =
        CircuitCheck { scale: option.filter(|_| scale != 1.0).map(|o| (scale, o)), ..Default::default() };
    check.frame(&Frame::top(&scope::scopes(&netlist.statements), netlist.settings.follows_hspice));
    (check.found, check.first_transistor)
}

/// The mistakes inside a subcircuit, in any of these calls of it, whatever size it is given.
pub fn in_wrapper(calls: &[&Frame]) -> Vec<FileError> {
    let mut check = CircuitCheck { skips_sizes: true, ..Default::default() };
    calls.iter().for_each(|call| check.frame(call));
    check.found
}

#[derive(Default)]
struct CircuitCheck<'a> {
    scale: Option<(f64, &'a Statement)>,
    skips_sizes: bool,
    found: Vec<FileError>,
    /// The lines and kinds of mistake that were reported, as a subcircuit is met many times.
    reported: HashSet<(*const Statement, &'static str)>,
    seen: HashSet<CallIdentity>,
    /// The calls whose `m` is known to arrive.
    multiplied: HashSet<CallIdentity>,
    first_transistor: Option<String>,
}

impl CircuitCheck<'_> {
    fn report(
        &mut self,
        statement: &Statement,
        kind: &'static str,
        mistakes: impl IntoIterator<Item = FileError>,
    ) {
        let mut mistakes = mistakes.into_iter().peekable();
        if mistakes.peek().is_some() && self.reported.insert((statement, kind)) {
            self.found.extend(mistakes);
        }
    }

    fn frame(&mut self, frame: &Frame) {
        for statement in frame.statements() {
            if let Some(element) = frame.element(statement) {
                self.element(&element);
            } else if let Some(inner) = frame.call(statement, frame.arguments(statement)) {
                let identity = inner.identity();
                if inner.is_given("m") && !self.multiplied.contains(&identity) && sets_m(statement) {
                    match lost_multiplier(frame, statement, &inner) {
                        None => _ = self.multiplied.insert(identity.clone()),
                        mistake => self.report(statement, "m", mistake),
                    }
                }
                if self.seen.len() < MOST_CALLS && self.seen.insert(identity) {
                    self.frame(&inner);
                }
            }
        }
    }

    fn element(&mut self, element: &Element) {
        let Some(module) = names::module_of_type(element.model_type()) else { return };
        let statement = element.statement;
        if statement.text.starts_with(['m', 'M']) {
            let name = excerpt(&statement.keyword());
            let mistake = statement.error(format!("{name}: an acmos instance starts with N, not M"));
            return self.report(statement, "letter", [mistake]);
        }
        self.report(statement, "names", unknown_names(element, module));
        if module == "acmos" {
            self.report(statement, "mult", idle_mult(element));
            self.first_transistor.get_or_insert_with(|| element.path());
        }
        // Without a scale, an overlap of width 1 or 10 may mean that many times a total.
        let is_scaled = self.scale.is_some() && element.written("w").is_some();
        if !self.skips_sizes && (module == "acmos" || is_scaled) {
            self.sizes(element, if module == "acmos" { "l" } else { "w" });
        }
    }

    /// `drawn` is the size whose text tells whether a shrink has been applied.
    fn sizes(&mut self, element: &Element, drawn: &str) {
        let fingers = element.fingers().unwrap_or(1.0).max(1.0);
        let too_large = TOO_LARGE.into_iter().find_map(|(name, limit)| {
            let value = element.value(name)?.ok()?;
            (value >= limit * if name == "l" { 1.0 } else { fingers }).then_some((name, value))
        });
        if self.scale.is_none() && too_large.is_none() {
            return;
        }
        let (path, statement) = (excerpt(&element.path()), element.statement);
        // A wrapper that multiplies has seen to the scale itself.
        let is_as_drawn = element.written(drawn).is_some_and(|text| !text.contains(['*', '/']));
        match (self.scale, too_large) {
            (Some((scale, option)), _) if too_large.is_some() || scale > SMALLEST_SHRINK && is_as_drawn => {
                let mistake = option.error(format!(
                    ".option scale does not reach acmos devices such as {path}. Give their sizes in metres, as in w=10u"
                ));
                self.report(option, "scale", [mistake]);
            }
            (_, Some((name, value))) => {
                let (unit, suffix) = if name.starts_with('a') { ("square ", 'p') } else { ("", 'u') };
                let mistake = statement.error(format!(
                    "{path}: {name}={0} is in {unit}metres. For {unit}micrometres, write {name}={0}{suffix}",
                    value as f32
                ));
                self.report(statement, "size", [mistake]);
            }
            _ => {}
        }
    }
}

/// Each of these stops ngspice, with no file name and no cure.
fn unknown_names(element: &Element, module: &str) -> Vec<FileError> {
    /// ngspice's own names for `dtemp` and `m`.
    const OF_THE_HOST: [&str; 2] = ["dt", "_mfactor"];
    let (statement, params) = (element.statement, element.params.iter());
    // Bare words after a value are the rest of an expression with spaces.
    let unknown = params.enumerate().filter(|(index, field)| field.value.is_some() || *index == 0);
    let unknown =
        unknown.filter(|(_, f)| !names::is_of_instance(module, &f.name) && !OF_THE_HOST.contains(&&*f.name));
    let explain = |(_, field): (usize, &Field)| {
        let known = names::of_instance(module);
        let cure = match names::hint(&field.name, &known) {
            _ if names::of_model(module).contains(&&*field.name) => ". Set it on the .model line".to_owned(),
            hint if hint.is_empty() => {
                format!(". Remove it; an instance takes {}", known.join(" ").replace(" $mfactor", ""))
            }
            hint => hint,
        };
        let (instance, name) = (excerpt(&statement.keyword()), excerpt(&field.name));
        let message =
            format!("{instance}: {module} has no instance parameter {name}, so ngspice stops{cure}");
        FileError::at(&statement.file, field.line, message)
    };
    unknown.map(explain).collect()
}

/// Schematics repeat `m` as `mult`. Any other value asks for devices that it does not get.
fn idle_mult(element: &Element) -> Option<FileError> {
    let mult = element.count(&["mult"]).filter(|&mult| mult != 1.0)?;
    (mult != element.count(&["m"])?).then(|| {
        let path = excerpt(&element.path());
        element.statement.error(format!("{path}: mult has no effect. Give the number of devices as m"))
    })
}

fn sets_m(call: &Statement) -> bool {
    call.assignments().iter().any(|field| field.name == "m")
}

/// Expands the call with and without its `m`. Each of our devices in it must grow by that factor.
fn lost_multiplier(frame: &Frame, call: &Statement, inner: &Frame) -> Option<FileError> {
    // Any factor serves where the real one cannot be worked out.
    let factor = Some(inner.number("m").unwrap_or(2.0)).filter(|&factor| factor != 1.0)?;
    let with = |m: Option<f64>| {
        let mut given = frame.arguments(call);
        given.remove("m");
        given.extend(m.map(|m| ("m".to_owned(), m.to_string())));
        let mut placed = frame.call(call, given)?.transistors();
        placed.retain(|device| ["acmos", "acmos_ov"].contains(&&*device.model_type));
        Some(placed)
    };
    let (one, all) = (with(inner.declares("m").then_some(1.0))?, with(Some(factor))?);
    let width = |device: &Placed| Some(device.copies? * device.w.unwrap_or(1.0));
    let mut ratios = one.iter().zip(&all).filter_map(|(one, all)| Some(width(all)? / width(one)?));
    let ratio =
        ratios.find(|ratio| (ratio - factor).abs() > 1e-9 * factor).filter(|_| one.len() == all.len())?;
    let (name, called) = (excerpt(&call.keyword()), excerpt(&call.connections().pop()?));
    let replaces = |line: &Statement| frame.call(line, Default::default()).is_some() && sets_m(line);
    Some(call.error(if ratio != 1.0 && !inner.declares("m") && inner.statements().any(replaces) {
        format!(
            "{name}: m= on this call replaces the m= of a call inside {called}, instead of multiplying it. \
             Declare m=1 on the .subckt line of {called}, and multiply there, as in m={{3*m}}"
        )
    } else {
        format!(
            "{name}: m= on a subcircuit call does not reach acmos devices. \
             Declare m=1 on the .subckt line of {called}, and give each device in it m={{m}}"
        )
    }))
}
