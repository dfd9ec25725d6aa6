//! What `acmos overlap` shows of an extraction: its card, page, tables and plots.

mod card;
mod plots;
mod tables;

use crate::fit::overlap::{Form, OverlapExtraction};
use crate::io::output::Folder;
use crate::report::{Page, Plot};
use anyhow::Result;

const CARD: &str = "card.lib";
const PAGE: &str = "report.html";

/// Writes the results into `folder`, with a model called `name`, and prints their summary.
pub fn publish(extraction: &OverlapExtraction, name: &str, mut folder: Folder) -> Result<()> {
    let (card, plots) = (card::card(extraction, name), plots::plots(extraction));
    folder.add(PAGE, page(extraction, &plots, &card).html());
    folder.add(CARD, card);
    tables::csv_files(extraction).into_iter().for_each(|(name, text)| folder.add(name, text));
    plots.iter().for_each(|(name, plot)| folder.add(format!("plots/{name}.svg"), plot.svg()));
    let (card, page) = (folder.path(CARD), folder.path(PAGE));
    folder.commit()?;

    let (parameters, laws) = (tables::parameters(extraction), tables::laws(extraction));
    println!("{}\nRMS error of each law:\n{}", parameters.terminal(), laws.terminal());
    extraction.notes.iter().for_each(|note| println!("Note: {note}"));
    println!("Wrote {} and {}.", card.display(), page.display());
    Ok(())
}

/// The values, the comparison of the laws, the plots and the card.
fn page(extraction: &OverlapExtraction, plots: &[(&str, Plot)], card: &str) -> Page {
    let mut page = Page::new("Gate overlap extraction");
    let main = &extraction.devices[0];
    page.note(&format!(
            "The physical law (ovmod=1) of {}, by the procedure of Lee and Lee (2015). Its five values are refined \
         together, with cold held near C'ox·Lov where that is known. They trade against each other, so the curve \
         is known far better than any one of them.",
            main.gate.label
        ));
    extraction.notes.iter().for_each(|note| _ = page.warning(note));
    page.table(&tables::parameters(extraction));
    if let Some((_, stepwise)) = extraction.stepwise {
        let [stepwise, refined] = [stepwise, main.laws[Form::Physical as usize].rms].map(|rms| 100.0 * rms);
        page.note(&format!(
            "The steps (8) and (11) alone leave {stepwise:.2} % RMS; the refined values {refined:.2} %."
        ));
    }
    page.subheading("RMS error of each law").table(&tables::laws(extraction));
    page.plots(plots.iter().map(|(_, plot)| plot));
    page.subheading("Card").code(card);
    page
}
