//! Chooses the section of a library that stands in for a device, as the deck has loaded it.

use super::stand_ins::StandIn;
use crate::io::text::{FileError, excerpt};
use crate::spice::{Findings, Fingerprint, Netlist, Scope, Statement, TOP, listed, scopes};
use std::collections::{BTreeMap, HashMap};
use std::rc::Rc;

type Fingerprints = Rc<BTreeMap<String, Fingerprint>>;

pub struct Chooser<'a> {
    deck: &'a Netlist,
    scopes: &'a [Scope<'a>],
    /// Of the devices to be replaced, with all that the deck sets.
    pub actual: Fingerprints,
    /// By the inclusion of a kit, and another section of its file. A kit takes a while to read.
    elsewhere: HashMap<(usize, Option<String>), Fingerprints>,
}

impl<'a> Chooser<'a> {
    pub fn new(deck: &'a Netlist, scopes: &'a [Scope<'a>], devices: &[&String]) -> Self {
        let actual = fingerprints(&deck.statements, scopes, devices.iter().copied());
        Self { deck, scopes, actual, elsewhere: HashMap::new() }
    }

    /// One of `candidates`, which are all for one device.
    pub fn choose<'b>(
        &mut self,
        candidates: &'b [StandIn],
        findings: &mut Findings,
    ) -> Result<&'b StandIn, FileError> {
        let (deck, device, all) = (self.deck, &candidates[0].device, self.actual.clone());
        let (actual, position) = (&all[device], self.scopes[self.scopes[TOP].subcircuits[device]].span.start);
        let sections: Vec<_> = deck
            .around(position)
            .filter_map(|at| Some((at, deck.inclusions[at].section.as_ref()?)))
            .collect();
        let named = sections.iter().find_map(|&(at, section)| {
            Some((at, candidates.iter().find(|candidate| candidate.section == *section)?))
        });
        let preferred = || named.iter().map(|&(_, named)| named).chain(candidates);
        let fitted_to = |digest: &str| preferred().find(|one| one.was_fitted_to(digest));
        let follows_switches = |one: &&StandIn| {
            !one.switches.is_empty()
                && Fingerprint::switched_on(&deck.statements, self.scopes, device, &one.switches)
                    .is_some_and(|on| one.was_fitted_to(&on.digest))
        };
        if let Some(same) = fitted_to(&actual.digest).or_else(|| preferred().find(follows_switches)) {
            return Ok(same);
        }
        let offered = listed(&Vec::from_iter(candidates.iter().map(|one| one.section.clone())));
        let library = &candidates[0].library;
        let Some(kit) = named.map(|(at, _)| at).or(sections.last().map(|&(at, _)| at)) else {
            return Err(deck.statements[position].error(format!(
                "{} is in no .lib section, and is none of the definitions that {library} was fitted to. \
                 Load the kit with .lib and one of these sections: {offered}",
                excerpt(device)
            )));
        };

        // The library does not know this definition, so the deck's own copy of the kit has to tell.
        let as_loaded = self.in_kit(kit, None);
        let as_loaded = &as_loaded[device];
        let (named, known) = (named.map(|(_, named)| named), fitted_to(&as_loaded.digest));
        let mut same = named.filter(|_| as_loaded.digest == actual.digest);
        if same.is_none() && known.is_none() {
            same = candidates.iter().find(|one| {
                let other = self.in_kit(kit, Some(&one.section));
                other.get(device).is_some_and(|other| other.digest == actual.digest)
            });
        }
        let Some(chosen) = same.or(known).or(named) else {
            return Err(deck.inclusion_error(
                kit,
                format!(
                    "{library} has no section {} for {}, and none with the same transistor. It has {offered}",
                    excerpt(deck.inclusions[kit].section.as_deref().unwrap_or_default()),
                    excerpt(device)
                ),
            ));
        };
        if same.is_none() {
            findings.mistakes.extend(self.overrides(kit, as_loaded, actual, chosen));
        }
        if known.is_none() && chosen.provenance.is_some() {
            findings.mistakes.push(deck.inclusion_error(kit, format!(
                "this kit's {} is not the one that section {} of {library} was fitted to: it may be of another \
                 release, or have other switches set. Check with --compare, or fit this kit with acmos kit",
                excerpt(device),
                excerpt(&chosen.section)
            )));
        }
        Ok(chosen)
    }

    /// The fingerprints in a kit alone: as the deck loads it, or in another `section` of its file.
    fn in_kit(&mut self, kit: usize, section: Option<&str>) -> Fingerprints {
        let inclusion = &self.deck.inclusions[kit];
        // A kit may leave its switches to another file. The first value of each counts, and the kit's own before all.
        let of = |own: &[Statement]| {
            let statements = Vec::from_iter(self.parameters_outside(kit).rev().chain(own).cloned());
            fingerprints(&statements, &scopes(&statements), self.actual.keys())
        };
        let read = || match section {
            None => of(&self.deck.statements[inclusion.statements.clone()]),
            Some(_) => of(&Netlist::library(&inclusion.file, section).unwrap_or_default().statements),
        };
        let key = (kit, section.map(str::to_owned));
        let found = self.elsewhere.get(&key).cloned().unwrap_or_else(read);
        self.elsewhere.insert(key, found.clone());
        found
    }

    /// The `.param` lines of the top level that are not the kit's.
    fn parameters_outside(&self, kit: usize) -> impl DoubleEndedIterator<Item = &'a Statement> {
        let inside = &self.deck.inclusions[kit].statements;
        let is_local =
            |at: &usize| self.scopes.iter().any(|scope| scope.parent.is_some() && scope.span.contains(at));
        let lines = self.deck.statements.iter().enumerate();
        lines
            .filter(move |(at, line)| !inside.contains(at) && line.keyword() == ".param" && !is_local(at))
            .map(|(_, line)| line)
    }

    /// A warning for each parameter of the device that the deck gives another value than the kit does.
    fn overrides(
        &self,
        kit: usize,
        own: &Fingerprint,
        actual: &Fingerprint,
        chosen: &StandIn,
    ) -> Vec<FileError> {
        let mut last = BTreeMap::new();
        for line in self.parameters_outside(kit) {
            let differs = |name: &String| {
                own.parameters.get(name) != actual.parameters.get(name) && !chosen.switches.contains(name)
            };
            let names = line.assignments().into_iter().map(|field| field.name);
            last.extend(names.filter(differs).map(|name| (name, line)));
        }
        let (device, section) = (excerpt(&chosen.device), excerpt(&chosen.section));
        let outcome = format!("{} has no section for that, so acmos stays at {section}", chosen.library);
        if last.is_empty() {
            return vec![
                self.deck
                    .inclusion_error(kit, format!("the deck changes what {device} depends on. {outcome}")),
            ];
        }
        let warn = |(name, line): (String, &Statement)| {
            line.error(format!("this value of {} changes the foundry's {device}. {outcome}", excerpt(&name)))
        };
        last.into_iter().map(warn).collect()
    }
}

fn fingerprints<'a>(
    statements: &[Statement],
    scopes: &[Scope],
    devices: impl Iterator<Item = &'a String>,
) -> Fingerprints {
    Rc::new(
        devices.filter_map(|name| Some((name.clone(), Fingerprint::of(statements, scopes, name)?))).collect(),
    )
}
