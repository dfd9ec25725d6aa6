//! Writes the subcircuit that stands in for a kit's.

use super::found::{Wrapper, is_plain};
use super::settings::Dial;
use super::spread::Spread;
use crate::spice::{Offered, names_in, shortest};
use crate::testbench::{Calling, Fingers, SizeParam};

/// Of a line, before it is continued.
const COLUMNS: usize = 110;

impl Wrapper {
    /// Our subcircuit around the `.model` named `card`, and around `rf_card` in the RF mode.
    pub fn subcircuit(&self, card: &str, rf_card: Option<&str>, spread: Option<&Spread>) -> String {
        let mut terminals = self.definition.terminal_names();
        if !terminals.iter().all(|name| is_plain(name) || name.parse::<u32>().is_ok_and(|number| number > 0))
        {
            terminals = self.calling.terminals.map(|place| ["d", "g", "s", "b"][place].into()).into();
        }
        let at = |place| self.calling.terminals.iter().position(|&own| own == place).unwrap_or(place);
        let nodes = Calling::USUAL_TERMINALS.map(|place| terminals[at(place)].as_str()).join(" ");
        let values = self.instance_values(spread);
        let line = |card: &str| continued(format!("{} {nodes} {card}", self.instance), &values);

        let mut body = spread.map(Spread::shared_draws).unwrap_or_default();
        body += &match rf_card.zip(self.settings.rf_switch.as_ref()) {
            Some((rf_card, switch)) => {
                let [off, on] = if switch.on == 1.0 { [card, rf_card] } else { [rf_card, card] };
                format!(".if ({} == 0)\n{}.else\n{}.endif\n", switch.name, line(off), line(on))
            }
            None => line(card),
        };
        let name = &self.definition.name;
        let used = values
            .iter()
            .map(|(_, value)| value.as_str())
            .chain(self.settings.rf_switch.iter().map(|rf| &*rf.name));
        let header = continued(format!(".subckt {name} {}", terminals.join(" ")), &self.declarations(used));
        format!("{}{header}{body}.ends {name}\n", spread.map(Spread::global_defaults).unwrap_or_default())
    }

    /// The parameters of the N line. They are as few and short as can be, since ngspice evaluates them for each instance.
    fn instance_values(&self, spread: Option<&Spread>) -> Vec<(String, String)> {
        let (calling, settings) = (&self.calling, &self.settings);
        let each = |applies: bool| calling.fingers.name().filter(|_| applies).map(str::to_owned);
        let in_si = |param: &SizeParam, count: Option<String>| {
            let unit = (param.unit != 1.0).then(|| shortest(param.unit));
            Vec::from_iter([Some(param.name.clone()), count, unit].into_iter().flatten()).join("*")
        };
        let mut values = vec![
            ("w", in_si(&calling.width, each(matches!(calling.fingers, Fingers::Each(_))))),
            ("l", in_si(&calling.length, None)),
            ("nf", each(true).unwrap_or_default()),
        ];
        let copies = self.multipliers.iter().cloned().chain(spread.and_then(Spread::gain));
        values.push(("m", Vec::from_iter(copies).join("*")));
        for ((name, _), param) in Calling::USUAL_JUNCTIONS.into_iter().zip(&calling.junctions) {
            values.extend(
                param.as_ref().map(|param| (name, in_si(param, each(calling.has_junctions_per_finger)))),
            );
        }
        values
            .extend(["nrd", "nrs"].into_iter().zip(settings.squares.clone().map(Option::unwrap_or_default)));
        values.push(("dtemp", sum(settings.temperature.iter().map(offset))));
        values.push((
            "delvto",
            sum(settings.threshold.iter().map(offset).chain(spread.and_then(Spread::threshold))),
        ));
        values.push(("factuo", Vec::from_iter(settings.mobility.iter().map(factor)).join("*")));
        values
            .into_iter()
            .filter(|(_, value)| !value.is_empty())
            .map(|(name, value)| (name.into(), value))
            .collect()
    }

    /// The parameters that the kit offers to callers, and those that the expressions `used` depend on.
    /// ngspice passes over any other that a call gives.
    fn declarations<'a>(&self, used: impl Iterator<Item = &'a str>) -> Vec<(String, String)> {
        let offered = self.definition.offered();
        let is_public = |p: &&Offered| p.is_in_header || p.is_constant && p.is_handed_on;
        let mut kept: Vec<&str> = offered.iter().filter(is_public).map(|param| &*param.name).collect();
        kept.extend(
            used.flat_map(names_in).filter_map(|name| Some(&*offered.iter().find(|p| p.name == name)?.name)),
        );
        let mut next = 0;
        while let Some(&name) = kept.get(next) {
            let default =
                offered.iter().find(|param| param.name == name).and_then(|param| param.default.as_deref());
            let fresh: Vec<_> =
                default.into_iter().flat_map(names_in).filter(|name| !kept.contains(name)).collect();
            kept.extend(fresh);
            next += 1;
        }
        let declared = offered.iter().filter(|param| kept.contains(&&*param.name));
        // A default that cannot be worked out fails in the kit too, so every call gives a value.
        let mut declarations: Vec<_> =
            declared.map(|p| (p.name.clone(), p.default.clone().unwrap_or("0".into()))).collect();
        // ngspice's own `m` does not reach an N line.
        if self.multipliers.iter().any(|name| name == "m") && !self.declares_m() {
            declarations.push(("m".into(), "1".into()));
        }
        declarations
    }
}

/// With its sign in front.
fn offset(Dial { name, default, gain }: &Dial) -> String {
    let sign = if *gain < 0.0 { '-' } else { '+' };
    match *default {
        0.0 => format!("{sign}{name}"),
        default => {
            format!("{sign}({name}{}{})", if default > 0.0 { '-' } else { '+' }, shortest(default.abs()))
        }
    }
}

fn factor(Dial { name, gain, .. }: &Dial) -> String {
    if *gain == 1.0 { name.clone() } else { format!("{name}*{}", shortest(*gain)) }
}

fn sum(signed_terms: impl Iterator<Item = String>) -> String {
    String::from_iter(signed_terms).trim_start_matches('+').into()
}

/// A statement with these parameters, on as many lines as it needs.
fn continued(mut text: String, values: &[(String, String)]) -> String {
    for (name, value) in values {
        let is_number = value.parse::<f64>().is_ok_and(f64::is_finite);
        let field = if is_number { format!(" {name}={value}") } else { format!(" {name}={{{value}}}") };
        if text.lines().last().unwrap_or_default().len() + field.len() > COLUMNS {
            text += "\n+";
        }
        text += &field;
    }
    text + "\n"
}
