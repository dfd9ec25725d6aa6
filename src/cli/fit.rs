use super::OutArgs;
use super::measured::MeasuredArgs;
use crate::data::Notes;
use crate::fit::solver::Status;
use crate::fit::{self, Fitted, Request, predict};
use crate::io::number;
use crate::io::text::excerpt;
use crate::model::Card;
use crate::model::params::{Group, ParamError, Params};
use crate::report::{Page, progress};
use crate::spice;
use crate::study::card_text::{comments, given_values, parameter_columns};
use crate::study::comparison::{Comparison, error_table};
use crate::study::rf::assumed::inherited_lists;
use anyhow::{Context, Result, bail, ensure};
use std::path::PathBuf;

const FILES: [&str; 4] = ["card.lib", "report.html", "errors.csv", "parameters.csv"];
const UNDETERMINED: (&str, Status) = ("Not determined by the data", Status::Undetermined);

/// Fit a model card to I-V, C-V, S-parameter and noise measurements
///
/// One geometry gives a card for that size; several give one card for all sizes. If the files hold both
/// polarities, the card has the two models NAME_n and NAME_p. A fit that ends far from its data fails, after
/// writing its report.
#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    out: OutArgs,
    /// Name of the model on the card
    #[arg(long, default_value = "dut")]
    name: String,
    /// Hold parameters, at a value or as the start card has them: --fix tox=4n,vto
    #[arg(long, value_name = "NAME[=VALUE]", value_delimiter = ',', value_parser = parse_fixed)]
    fix: Vec<(usize, Option<f64>)>,
    /// Start from a model in this card file, and keep its values where the data say nothing
    #[arg(long, value_name = "FILE", visible_alias = "card", group = "card")]
    start: Option<PathBuf>,
    #[command(flatten)]
    kit: super::card::KitArgs,
    /// The model to start from [default: the same as --name]
    #[arg(long, value_name = "NAME", requires = "start")]
    model: Option<String>,
    /// Keep gm, gds and Cgg positive up to 1.2 times this [default: the largest voltage measured]
    #[arg(long, value_name = "V", value_parser = number::parse_positive)]
    supply: Option<f64>,
    #[command(flatten)]
    measured: MeasuredArgs,
}

fn parse_fixed(text: &str) -> Result<(usize, Option<f64>)> {
    let (name, value) = text.split_once('=').map_or((text, None), |(name, value)| (name, Some(value)));
    let index = Card::index_of(name.trim())
        .with_context(|| format!("a card has no parameter '{}'", excerpt(name)))?;
    let (spec, value) = (&Card::SPECS[index], value.map(|value| number::parse(value.trim())).transpose()?);
    ensure!(spec.group != Group::Polarity, "give the polarity with --type");
    match value {
        Some(value) if !spec.accepts(value) => {
            Err(ParamError::out_of_range(spec.name(), value, spec.min, spec.max).into())
        }
        _ => Ok((index, value)),
    }
}

pub fn run(args: Args) -> Result<()> {
    spice::check_name(&args.name)?;
    if let Some(&(index, _)) = args.fix.iter().find(|(_, value)| value.is_none() && args.start.is_none()) {
        bail!(
            "--fix {0} needs a value, as in {0}=..., or a card to take it from (--start)",
            Card::SPECS[index].name()
        );
    }
    let mut folder = args.out.folder()?;
    FILES.iter().try_for_each(|file| folder.check(file))?;
    let model = args.model.as_ref().unwrap_or(&args.name);
    let start = args.start.as_ref().map(|path| args.kit.read(path, model)).transpose()?;
    let given = start.as_ref().map(given_values).transpose()?.unwrap_or_default();
    let request = Request { start: given, fixed: args.fix.clone(), supply: args.supply };

    let mut notes = Notes::default();
    let mut datasets = args.measured.load(start.as_ref().map(spice::Definition::polarity), &mut notes)?;
    if let Some(start) = &start {
        datasets = vec![crate::data::of_polarity(datasets, start.polarity(), &mut notes)?];
    }
    let bar = progress(fit::STEPS * datasets.len(), "fitting");
    let (mut fits, mut comparisons) = (Vec::new(), Vec::new());
    for dataset in &datasets {
        let suffix = if datasets.len() == 1 {
            ""
        } else if dataset.polarity > 0.0 {
            "_n"
        } else {
            "_p"
        };
        let mut fitted = fit::fit(dataset, &request, &mut notes, &bar)?;
        let modelled = predict::modelled(&fitted.card, &dataset.specimens)?;
        let comparison = Comparison { name: format!("{}{suffix}", args.name), dataset, modelled };
        fitted.validity.extend(comparison.two_port_warning());
        fitted
            .validity
            .extend(start.iter().flat_map(|start| inherited_lists(start, &fitted)).collect::<Vec<_>>());
        comparisons.push(comparison);
        fits.push(fitted);
    }
    drop(bar);

    let mut page = Page::new(format!("Fit of {}", args.name));
    let (mut cards, mut parameters) = (Vec::new(), parameter_columns());
    let is_steered = start.is_some() || !args.fix.is_empty();
    let misfits: Vec<_> = fits.iter().zip(&comparisons).map(|(f, c)| c.misfit(f, is_steered)).collect();
    for (verdict, details) in misfits.iter().filter_map(|lines| lines.split_first()) {
        page.warning(verdict).list(details);
    }
    notes.show(&mut page);
    for ((fitted, comparison), misfit) in fits.iter().zip(&comparisons).zip(&misfits) {
        let card = card_text(fitted, comparison, misfit.first());
        println!("{}", comparison.terminal(true));
        page.heading(&format!("Card of {}", comparison.name)).code(&card);
        for line in flags(fitted) {
            page.warning(&line);
        }
        fitted.validity.iter().chain(&flags(fitted)).for_each(|line| println!("  {line}"));
        page.folded("Every parameter, with its uncertainty", |page| {
            page.table(&fitted.parameter_table(&comparison.name));
        });
        comparison.section(&mut page);
        fitted.add_parameters(&comparison.name, &mut parameters);
        cards.push(card);
    }
    let contents = [cards.join("\n"), page.html(), error_table(&comparisons).csv(), parameters.csv()];
    FILES.into_iter().zip(contents).for_each(|(file, text)| folder.add(file, text));
    let [card, report] = [FILES[0], FILES[1]].map(|file| folder.path(file));
    folder.commit()?;
    println!("Wrote {} and {}", card.display(), report.display());
    let misfits = misfits.concat();
    ensure!(
        misfits.is_empty(),
        "{}\n{} shows the curves, and `acmos inspect` what was understood of the files",
        misfits.join("\n  "),
        report.display()
    );
    Ok(())
}

fn card_text(fitted: &Fitted, comparison: &Comparison, failure: Option<&String>) -> String {
    let title = format!("{}: {} card by acmos fit.", comparison.name, comparison.dataset.polarity_name());
    let summary = comparison.summary();
    let open = flag(fitted, UNDETERMINED);
    let header: String = [&title]
        .into_iter()
        .chain(failure)
        .chain([&summary])
        .chain(&fitted.validity)
        .chain(&open)
        .map(|line| comments(line))
        .collect();
    header + &fitted.statement(&comparison.name)
}

fn flags(fitted: &Fitted) -> Vec<String> {
    [("At a bound", Status::AtBound), UNDETERMINED]
        .into_iter()
        .filter_map(|kind| flag(fitted, kind))
        .collect()
}

fn flag(fitted: &Fitted, (lead, status): (&str, Status)) -> Option<String> {
    let names = fitted.flagged(status);
    (!names.is_empty()).then(|| format!("{lead}: {}.", names.join(" ")))
}
