//! `acmos rf` says which assumed values its fmax and NFmin rest on.

use crate::{Desk, Row, assert_close, common};
use std::fs;

const DEVICE: &str = "--w 32u --nf 16 --l 0.13u --vds 1.2";
const CORE: &str = "vmax=1e5 sigma=0.02 lc=20n cpgd=0.3n";

fn effect<'a>(rows: &'a [Row], figure: &str, parameter: &str) -> Option<&'a Row> {
    rows.iter().find(|row| row.text("figure") == figure && row.text("parameter") == parameter)
}

#[test]
fn a_released_card_shows_what_editing_its_assumed_values_gives() {
    let card = fs::read_to_string(common::repo("tests/released/cards/sg13g2.lib")).unwrap();
    let desk = Desk::with_card(&card);
    let run = |file: &str, vgs: &str, out: &str| {
        desk.acmos(&format!("rf --card {file} --model sg13_lv_n {DEVICE} --vgs {vgs} --out {out}")).success()
    };
    for text in [run("card.lib", "0.5,0.7,1.1", "out"), desk.read("out/report.html")] {
        for words in ["fmax of sg13_lv_n rests on", "NFmin of sg13_lv_n rests on", "rshg=7", "Doubled"] {
            assert!(text.contains(words), "{words}: {text}");
        }
    }
    let rows = desk.rows("out/assumed.csv");
    assert!(effect(&rows, "fmax", "nhot").is_none() && effect(&rows, "nfmin_db", "kf").is_none());
    assert_eq!(effect(&rows, "fmax", "rshg").unwrap().get("vgs"), 1.1);
    for (figure, column, value) in [("fmax", "halved", 3.5), ("nfmin_db", "doubled", 14.0)] {
        let row = effect(&rows, figure, "rshg").unwrap();
        desk.write("edited.lib", &card.replace("rshg=7", &format!("rshg={value}")));
        run("edited.lib", row.text("vgs"), "edited");
        assert_close(row.get(column), desk.rows("edited/summary.csv")[0].get(figure), 1e-6);
    }
}

#[test]
fn each_kind_of_list_is_found_through_includes_sections_and_wrappers() {
    let desk = Desk::with_card(
        ".lib tt\n.include sub/n.lib\n.subckt lv d g s b w=1u l=1u nf=1\nn1 d g s b n w={w} l={l} nf={nf}\n.ends\n.endl",
    );
    for lead in [
        "Given, not\r\n* fitted",
        "Not measured, so typical values are assumed",
        "Not determined by the data",
    ] {
        desk.write(
            "sub/n.lib",
            &format!(
                ".param ohms=5\n* Given, not fitted: cpgd.\n.model other acmos cpgd=1n\n\n\
                 * {lead}: kf tnom unknown\n* rg. This card has no: vmax.\n\
                 .MODEL n acmos ( {CORE} tnom=27\n+ RG={{ohms + 1}} kf=1e-25 )"
            ),
        );
        for model in ["lv", "n"] {
            desk.acmos(&format!(
                "rf --card card.lib --section tt --model {model} {DEVICE} --vgs 1 --out out"
            ))
            .success();
            let rows = desk.rows("out/assumed.csv");
            assert!(rows.iter().all(|row| row.text("parameter") == "rg"), "{rows:?}");
            // With the gate's as the only resistance, U goes as 1/Rg.
            let row = effect(&rows, "fmax", "rg").unwrap();
            assert_close(row.get("halved"), row.get("nominal") * 2f64.sqrt(), 0.05);
            assert_close(row.get("doubled"), row.get("nominal") / 2f64.sqrt(), 0.05);
            fs::remove_dir_all(desk.path("out")).unwrap();
        }
    }
}

#[test]
fn a_card_is_told_which_resistances_it_lacks() {
    let desk = Desk::with_card(&format!(
        ".model bare acmos {CORE}\n.model gate acmos {CORE} rint=10p\n.model both acmos {CORE} rg=5 rbf=300\n\
         .subckt outer d g s b w=1u l=1u nf=1\nrg g i 5\nn1 d i s b bare w={{w}} l={{l}} nf={{nf}}\n.ends"
    ));
    for (model, expected) in
        [("bare", [true; 2]), ("gate", [false, true]), ("both", [false; 2]), ("outer", [false; 2])]
    {
        let printed =
            desk.acmos(&format!("rf --card card.lib --model {model} {DEVICE} --vgs 1 --out out")).success();
        for text in [printed, desk.read("out/report.html")] {
            let told = ["no gate resistance", "no substrate resistance"].map(|words| text.contains(words));
            assert!(told == expected && !text.contains("rests on"), "{model}: {text}");
        }
    }
}

/// A card with every loss, and its S-parameters at 0.13 µm in `measured/touchstone`.
fn measured_at_one_size(more: &str) -> Desk {
    let desk = Desk::with_card(&fs::read_to_string(common::repo("tests/released/cards/sg13g2.lib")).unwrap());
    let biases = "--w 32u --nf 16 --l 0.13u --vgs 0.2:1.1:0.3 --vds 0,0.6,1.2 --fstop 40g";
    desk.acmos(&format!("rf --card card.lib --model sg13_lv_n {biases}{more} --out measured")).success();
    desk
}

#[test]
fn a_refit_keeps_the_other_lengths_and_the_list_of_what_is_assumed() {
    let desk = measured_at_one_size("");
    desk.acmos("fit measured/touchstone --start card.lib --name sg13_lv_n --out refit").success();
    let [before, after] = ["card.lib", "refit/card.lib"].map(|card| {
        desk.acmos(&format!(
            "rf --card {card} --model sg13_lv_n --w 32u --nf 16 --l 0.5u --vgs 0.8 --vds 1.2 --out long"
        ))
        .success();
        desk.rows("long/summary.csv")[0].get("ft")
    });
    assert_close(after, before, 0.05);
    // S-parameters say nothing of flicker noise.
    let card = desk.read("refit/card.lib").replace("\n* ", " ");
    let (_, list) = card.split_once("From the start card, given, not fitted:").expect(&card);
    assert!(list.split('.').next().unwrap().contains("kf"), "{card}");
}

#[test]
fn a_card_from_one_layout_without_noise_says_where_it_does_not_hold() {
    let (desk, tables) = (Desk::new(), common::repo("tests/physics"));
    let files = ["iv/second.csv", "sparams/second"].map(|name| tables.join(name));
    desk.acmos_with("fit --out fit", &files.each_ref().map(|path| path.to_str().unwrap())).success();
    for (size, is_other) in [("--w 30u --nf 6", false), ("--w 120u --nf 24", true)] {
        let printed = desk
            .acmos(&format!(
                "rf --card fit/card.lib --model dut {size} --l 0.4u --vgs 1.2 --vds 2.5 --out rf"
            ))
            .success();
        assert_eq!(
            printed.contains("was fitted at w=30u l=400n nf=6 and does not scale"),
            is_other,
            "{printed}"
        );
        assert!(printed.contains("NFmin is a lower bound"), "{printed}");
    }
}

#[test]
fn touchstone_files_state_the_junctions_that_they_were_simulated_with() {
    let desk = measured_at_one_size(" --param ad=40p,pd=90u");
    desk.acmos("compare --card card.lib --model sg13_lv_n measured/touchstone --out scores").success();
    let scores = desk.rows("scores/errors.csv");
    assert!(scores.iter().find(|row| row.text("quantity") == "Y22").unwrap().get("error") < 0.01);
}
