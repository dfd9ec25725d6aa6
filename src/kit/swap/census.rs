//! Walks the swapped circuit: which instances there are, and which ask for what the library cannot give.

use super::stand_ins::StandIn;
use crate::io::number::engineering;
use crate::io::text::{FileError, excerpt};
use crate::spice::{Element, Frame, ModelKind, Scope, Statement, TOP};
use std::collections::{BTreeMap, HashMap, HashSet};

/// Further kinds of one device's trouble are only counted.
const MOST_WARNINGS: usize = 8;
/// A size may miss the fitted range by its rounding.
const SLACK: f64 = 1e-6;

#[derive(Default)]
pub struct Census {
    /// For each replaced device, the paths of its inner instances, such as `n.x1.n1`.
    pub replaced: BTreeMap<String, Vec<String>>,
    /// The number of each transistor that is not ours, by its subcircuit in the kit, or else by its model.
    pub kept: BTreeMap<String, usize>,
    /// The paths of the M and N instances that were not replaced.
    pub other_paths: Vec<String>,
    pub warnings: Vec<FileError>,
}

impl Census {
    /// `of_kit` are the subcircuits that the deck loads from sections.
    pub fn take(
        top: &Frame,
        scopes: &[Scope],
        chosen: &BTreeMap<String, &StandIn>,
        of_kit: &HashSet<String>,
    ) -> Self {
        let (census, cards, troubles) = Default::default();
        let mut walk = CensusTaker { scopes, chosen, of_kit, census, cards, troubles };
        walk.frame(top, None);
        for (device, troubles) in walk.troubles {
            let mut troubles = Vec::from_iter(troubles);
            troubles.sort_by_key(|(_, alike)| alike.rank);
            let unnamed: usize = troubles.iter().skip(MOST_WARNINGS).map(|(_, alike)| alike.count).sum();
            let shown = troubles.len().min(MOST_WARNINGS);
            for (index, (trouble, Alike { mut first, count, .. })) in (1..=shown).zip(troubles) {
                let others = if count > 1 { format!(" and {} more", count - 1) } else { String::new() };
                first.message += &format!("{others}: {trouble}");
                if index == shown && unnamed > 0 {
                    first.message +=
                        &format!(". There are {unnamed} more such cases of {}", excerpt(&device));
                }
                walk.census.warnings.push(first);
            }
        }
        walk.census
    }
}

/// The instances that draw one warning.
struct Alike {
    /// Its message is the instance's name.
    first: FileError,
    count: usize,
    rank: usize,
}

/// What is asked of a card for each instance. A card is too long to read each time.
struct CardFacts {
    is_transistor: bool,
    /// Of the length, and of one finger's width.
    fitted: [Option<(f64, f64)>; 2],
}

struct CensusTaker<'a> {
    scopes: &'a [Scope<'a>],
    chosen: &'a BTreeMap<String, &'a StandIn>,
    of_kit: &'a HashSet<String>,
    census: Census,
    cards: HashMap<*const Statement, CardFacts>,
    troubles: BTreeMap<String, HashMap<String, Alike>>,
}

impl CensusTaker<'_> {
    fn frame(&mut self, frame: &Frame, kit_device: Option<&str>) {
        for statement in frame.statements() {
            if let Some(element) = frame.element(statement) {
                self.census.other_paths.push(element.path());
                if self.card(&element).is_transistor {
                    let model = || element.model.defined_name().unwrap_or_default();
                    *self.census.kept.entry(kit_device.map_or_else(model, str::to_owned)).or_default() += 1;
                }
            } else if statement.text.starts_with(['x', 'X'])
                && let Some(name) = statement.connections().pop()
                && let Some(inner) = frame.enter(&name, &statement.keyword(), frame.arguments(statement))
            {
                match self.chosen.get(&name) {
                    Some(stand_in) => self.replaced(stand_in, statement, &inner),
                    None => {
                        self.frame(&inner, Some(name.as_str()).filter(|&name| self.of_kit.contains(name)))
                    }
                }
            }
        }
    }

    fn replaced(&mut self, stand_in: &StandIn, call: &Statement, inner: &Frame) {
        let device = excerpt(&stand_in.device);
        let mut troubles = Vec::new();
        let defaults = &self.scopes[self.scopes[TOP].subcircuits[&stand_in.device]].params;
        for name in stand_in.provenance.iter().flat_map(|known| &known.unfollowed) {
            let Some(default) = defaults.get(name).filter(|_| inner.is_given(name)) else { continue };
            let values = inner.number(name).ok().zip(inner.number(default).ok());
            if values.is_none_or(|(given, default)| (given - default).abs() > SLACK * default.abs()) {
                troubles
                    .push(format!("the foundry's {device} obeys {}, and acmos ignores it", excerpt(name)));
            }
        }
        let mut elements = inner.statements().filter_map(|statement| inner.element(statement));
        if let Some(element) = elements.find(|element| element.model_type() == "acmos") {
            self.census.replaced.entry(stand_in.device.clone()).or_default().push(element.path());
            let size = |name| element.value(name).and_then(Result::ok);
            let finger = size("w").zip(element.fingers()).map(|(width, fingers)| width / fingers);
            let sizes = [("length", size("l")), ("finger width", finger)];
            for ((what, size), range) in sizes.into_iter().zip(self.card(&element).fitted) {
                if let Some((size, (low, high))) = size.zip(range)
                    && !(low * (1.0 - SLACK)..=high * (1.0 + SLACK)).contains(&size)
                {
                    let [size, low, high] = [size, low, high].map(|metres| engineering(metres, "m"));
                    troubles.push(format!(
                        "the {what} of {size} is outside the fitted range of {device}, {low} to {high}"
                    ));
                }
            }
        }
        for trouble in troubles {
            let known = self.troubles.entry(stand_in.device.clone()).or_default();
            let rank = known.len();
            let first = || Alike { first: call.error(excerpt(inner.path())), count: 0, rank };
            known.entry(trouble).or_insert_with(first).count += 1;
        }
    }

    fn card(&mut self, element: &Element) -> &CardFacts {
        self.cards.entry(element.model).or_insert_with(|| {
            let fields = element.model.fields();
            let range = |stem: &str| {
                let is_knot =
                    |name: &str| name.strip_prefix(stem).is_some_and(|rest| rest.parse::<u32>().is_ok());
                let knots = fields.iter().filter(|field| is_knot(&field.name));
                let knots =
                    knots.filter_map(|field| element.value(&field.name)?.ok()).filter(|&knot| knot != 0.0);
                knots.map(|knot| (knot, knot)).reduce(|all, one| (all.0.min(one.0), all.1.max(one.1)))
            };
            let is_transistor = match ModelKind::of_type(element.model_type()) {
                ModelKind::BuiltIn => true,
                // Resistors and diodes come as plugins too, and have no oxide.
                ModelKind::Plugin(_) => fields
                    .iter()
                    .any(|field| ["tox", "eot", "cox"].iter().any(|oxide| field.name.starts_with(oxide))),
                _ => false,
            };
            CardFacts { is_transistor, fitted: ["lknot", "wknot"].map(range) }
        })
    }
}
