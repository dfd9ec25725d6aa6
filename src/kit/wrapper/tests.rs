//! Our subcircuits against those of the kits in `tests/decks/toy_kits`, in ngspice.

use super::{Spread, Wrapper, WrapperError};
use crate::kit::span::Span;
use crate::spice::{Deck, Definition, Ngspice, ParsedSection, Vectors};
use crate::testbench::{BenchBias, Diffusions, Dimensions, Mounted, points};
use approx::assert_relative_eq;
use std::path::{Path, PathBuf};
use std::sync::LazyLock;

static NGSPICE: LazyLock<Ngspice> = LazyLock::new(|| Ngspice::find().unwrap());

/// A toy kit's file, its typical section and what it covers.
type ToyKit = (&'static str, Option<&'static str>, Span);
const METRES: ToyKit = (
    "metres.lib",
    Some("typical"),
    Span { supply: 3.3, widths: [0.22e-6, 50e-6], lengths: [0.28e-6, 10e-6] },
);
const MICROMETRES: ToyKit =
    ("micrometres.lib", Some("tt"), Span { supply: 1.2, widths: [0.2e-6, 20e-6], lengths: [0.12e-6, 10e-6] });
const ODDITIES: ToyKit =
    ("oddities.lib", None, Span { supply: 1.8, widths: [0.3e-6, 20e-6], lengths: [0.2e-6, 10e-6] });

fn path(file: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/decks/toy_kits").join(file)
}

fn find((file, section, span): ToyKit, name: &str) -> anyhow::Result<Wrapper> {
    Wrapper::find(&NGSPICE, &Definition::read_subcircuit(&path(file), section, name)?, &span)
}

/// Runs a circuit that is loaded after the setting of `ngbehavior`, which a deck cannot make for itself.
fn run(circuit: &str, follows_hspice: bool, commands: &str, analysis: &str) -> Vectors {
    let file = tempfile::Builder::new().suffix(".cir").tempfile().unwrap();
    std::fs::write(&file, format!("test\n{circuit}\n.option reltol=1e-7 gmin=1e-15 seed=1\n.end\n")).unwrap();
    let (mut deck, setting) = (Deck::new(), if follows_hspice { "set ngbehavior=hsa" } else { "" });
    deck.line("r1 a 0 1");
    deck.command(format!("{setting}\nsource {}\n{commands}", file.path().display()));
    deck.analysis(analysis);
    NGSPICE.simulate(&deck).unwrap().remove(0)
}

fn without_scale(text: &str) -> String {
    text.lines().filter(|line| !line.starts_with(".option scale")).flat_map(|line| [line, "\n"]).collect()
}

/// Asserts that the values which reach our plugin give the kit's own device, when a bare transistor of the
/// kit's `model` gets them. `nodes` are in the kit's order, and `outer` is set on a subcircuit around the call.
fn assert_stands_in(wrapper: &Wrapper, model: &str, nodes: &str, call: &str, outer: &str) {
    const VALUES: [&str; 13] =
        ["w", "l", "nf", "m", "ad", "as", "pd", "ps", "nrd", "nrs", "dtemp", "delvto", "factuo"];
    let (kit, sign) = (&wrapper.definition, wrapper.polarity);
    let sources =
        format!("vd d 0 {} ac 1\nvg g 0 {}\nvs s 0 0\nvb b 0 {}", 0.6 * sign, 0.9 * sign, -0.2 * sign);
    let called = format!(
        "{sources}\n.subckt cell d g s b\nx1 {nodes} {} {call}\n.ends\nx1 d g s b cell {outer}",
        kit.name
    );
    let ours = format!(".model card acmos type={sign}\n{}{called}", wrapper.subcircuit("card", None, None));
    for (follows_hspice, scale) in [(false, ""), (true, ".option scale=1u\n")] {
        // ngspice saves no whole numbers, so each value is copied to a source.
        let meters = VALUES.map(|name| format!("vat{name} at{name} 0 0\n")).concat();
        let copy = |name| format!("alter vat{name} dc = @n.x1.x1.{}[{name}]\n", wrapper.instance);
        let op = run(
            &format!("{scale}{meters}{ours}"),
            follows_hspice,
            &format!("op\n{}", VALUES.map(copy).concat()),
            "op",
        );
        let values = VALUES
            .iter()
            .map(|name| (name.replace("factuo", "mulu0"), op.real(&format!("at{name}")).unwrap()[0]));
        // Level 3 has none of these.
        let is_neutral = |(name, value): &(String, f64)| {
            *value == if name == "delvto" { 0.0 } else { 1.0 } && ["nf", "mulu0", "delvto"].contains(&&**name)
        };
        let values: String = values
            .filter(|pair| !is_neutral(pair))
            .map(|(name, value)| format!(" {name}={value:e}"))
            .collect();
        let bare = format!("{}{sources}\nm1 d g s b {model}{values}", without_scale(&kit.text));
        let [theirs, bare] = [format!("{}{called}", kit.text), bare]
            .map(|circuit| run(&circuit, follows_hspice, "", "ac lin 1 1g 1g"));
        for source in ["i(vd)", "i(vg)", "i(vb)"] {
            let [theirs, bare] = [&theirs, &bare].map(|plot| plot.complex(source).unwrap()[0]);
            assert!(
                (theirs - bare).norm() <= 1e-6 * theirs.norm(),
                "{call}: {source} is {bare}, not {theirs}, with{values}"
            );
        }
    }
}

fn has_note(wrapper: &Wrapper, note: &str) -> bool {
    wrapper.notes().iter().any(|own| own == note)
}

#[test]
fn a_binned_kit_in_metres_is_followed() {
    let nmos = find(METRES, "nfet33").unwrap();
    assert_eq!((nmos.polarity, &nmos.unfollowed[..]), (1.0, &["sa", "sb"].map(String::from)[..]));
    assert!(
        nmos.takes_fingers()
            && nmos.takes_junctions()
            && !nmos.has_default_junctions()
            && !nmos.has_rf_mode()
    );
    let from_xschem = "L=0.28u W=6u nf=3 ad='int((nf+1)/2) * W/nf * 0.18u' as='int((nf+2)/2) * W/nf * 0.18u' \
                       pd='2*int((nf+1)/2) * (W/nf + 0.18u)' ps=9u nrd='0.18u / W' nrs=3 sa=0 sb=0 sd=0 mult=2 m=2 par=4";
    assert_stands_in(&nmos, "nfet33", "d g s b", from_xschem, "");
    assert_stands_in(&nmos, "nfet33", "d g s b", "l=2u", "m=3");
    assert_stands_in(&nmos, "nfet33", "d g s b", "l=2u m=2", "m=3");
    let text = nmos.subcircuit("card", None, None);
    assert!(text.contains("\nn0 d g s b card ") && !text.contains("avt"), "{text}");
}

#[test]
fn an_m_that_the_kit_ignores_stays_ignored() {
    let pmos = find(METRES, "pfet33").unwrap();
    assert_eq!(pmos.polarity, -1.0);
    assert_stands_in(&pmos, "pfet33", "d g s b", "w=4u l=0.5u nf=2 m=5", "");
}

#[test]
fn a_kit_in_micrometres_with_w_per_finger_is_followed() {
    for (name, model) in [("nch_lv", "ncore"), ("pch_lv", "pcore")] {
        let wrapper = find(MICROMETRES, name).unwrap();
        assert!(wrapper.unfollowed.is_empty() && wrapper.has_default_junctions());
        assert_stands_in(&wrapper, model, "d g s b", "", "");
        assert_stands_in(
            &wrapper,
            model,
            "d g s b",
            "w=3 l=0.2 folds=5 copies=3 ad=2 ps=11 nrs=4 dvt=0.03 kmu=0.8",
            "",
        );
        assert_stands_in(&wrapper, model, "d g s b", "w=2 m=1", "m=4");
        let size = Dimensions { w: 6e-6, l: 1e-6, nf: 3.0, junction: None };
        assert_relative_eq!(wrapper.squares(size).unwrap()[..], [0.05, 0.05][..], max_relative = 1e-12);
    }
}

#[test]
fn the_rf_mode_chooses_the_card() {
    let wrapper = find(MICROMETRES, "nch_lv").unwrap();
    assert!(has_note(&wrapper, "RF mode: hf=1."));
    let cards = ".model plain acmos u0=0.02\n.model fast acmos u0=0.04\nvg g 0 1\nv0 g d0 0\nv1 g d1 0";
    let calls = "x0 d0 g 0 0 nch_lv\nx1 d1 g 0 0 nch_lv hf=1";
    let op =
        run(&format!("{cards}\n{}{calls}", wrapper.subcircuit("plain", Some("fast"), None)), false, "", "op");
    assert_relative_eq!(
        op.real("i(v1)").unwrap()[0] / op.real("i(v0)").unwrap()[0],
        2.0,
        max_relative = 1e-4
    );
}

#[test]
fn names_and_the_order_of_terminals_count_for_nothing() {
    let wrapper = find(ODDITIES, "nmos_like").unwrap();
    assert!(
        has_note(&wrapper, "It is a PMOS, with the terminals bulk, source, gate and drain."),
        "{:?}",
        wrapper.notes()
    );
    let call = "wide=3 long=0.4 area_d=2 area_s=1 edge_d=7 edge_s=9 cooling=30 m=2";
    assert_stands_in(&wrapper, "pcore", "b s g d", call, "");

    let paralleled = find(ODDITIES, "paralleled").unwrap();
    assert!(has_note(&paralleled, "n counts fingers, and w is their total width."));
    assert!(!paralleled.takes_junctions() && paralleled.has_default_junctions());
}

#[test]
fn a_length_of_diffusion_is_not_taken_for_squares() {
    let ballasted = find(ODDITIES, "ballasted").unwrap();
    assert_eq!(ballasted.settings.squares, [None, None]);
    assert_eq!(ballasted.unfollowed, ["blocked"]);
}

#[test]
fn the_device_under_test_is_called_as_the_kit_expects() {
    let size = Dimensions {
        w: 6e-6,
        l: 0.5e-6,
        nf: 3.0,
        junction: Some(Diffusions::Stated([3e-12, 9e-6, 6e-12, 12e-6].map(Some))),
    };
    for (kit, section, name, size, nodes, call) in [
        (
            MICROMETRES,
            Some("ff"),
            "pch_lv",
            size,
            "d g 0 0",
            "w=2 l=0.5 folds=3 ad=1 pd=3 as=2 ps=4 nrd=5 nrs=5 hf=1",
        ),
        (
            METRES,
            Some("slow"),
            "nfet33",
            size,
            "d g 0 0",
            "w=6u l=0.5u nf=3 ad=3p pd=9u as=6p ps=12u nrd=5 nrs=5",
        ),
        (
            ODDITIES,
            None,
            "nmos_like",
            Dimensions { nf: 1.0, ..size },
            "0 0 g d",
            "wide=6 long=0.5 area_d=3 edge_d=9 area_s=6 edge_s=12",
        ),
    ] {
        let wrapper = find(kit, name).unwrap();
        let corner = ParsedSection::read(&path(kit.0), section).unwrap().subcircuit(name).unwrap();
        let dut = wrapper.dut(corner.clone(), true, Some(5.0)).unwrap();
        assert_eq!(dut.is_pmos(), name != "nfet33");
        let bias = [BenchBias { vgs: wrapper.polarity, vds: 0.1 * wrapper.polarity, vbs: 0.0 }];
        let device = Mounted { model: &dut, size, temp: 27.0 };
        let circuit = format!(
            "{}vd d 0 {} ac 1\nvg g 0 {}\nx1 {nodes} {name} {call}",
            corner.text, bias[0].vds, bias[0].vgs
        );
        let [op, ac] = ["op", "ac lin 1 1k 1k"]
            .map(|analysis| -run(&circuit, false, "", analysis).complex("i(vd)").unwrap()[0]);
        assert_relative_eq!(
            points::currents(&NGSPICE, device, &bias).unwrap()[0].drain,
            op.re,
            max_relative = 1e-5
        );
        let capacitance = -points::capacitances(&NGSPICE, device, (0, &[0]), &bias).unwrap()[0];
        assert_relative_eq!(
            capacitance,
            ac.im / (1e3 * std::f64::consts::TAU),
            max_relative = 1e-4,
            epsilon = 0.0
        );
    }
}

#[test]
fn each_refusal_has_its_kind_and_names_its_cause() {
    let spanning = |widths, lengths| (METRES.0, METRES.1, Span { widths, lengths, ..METRES.2 });
    for (kit, name, kind, cause) in [
        (ODDITIES, "ncore", "left", "is a .model"),
        (ODDITIES, "isolated", "left", "has 5 terminals"),
        (ODDITIES, "fixed", "left", "no parameter for its width"),
        (ODDITIES, "kelvin_resistor", "left", "does not behave as a MOSFET"),
        (ODDITIES, "needs_plugin", "broken", "foreign_va: give the compiled file with --osdi"),
        (ODDITIES, "needs_parameter", "broken", "set_elsewhere"),
        (spanning([0.2e-6, 50e-6], [0.28e-6, 10e-6]), "nfet33", "size", "for --w 200n"),
        (spanning([1e-6, 50e-6], [0.28e-6, 60e-6]), "nfet33", "size", "for --l 60u"),
        (spanning([1e-6, 50e-6], [0.1e-6, 10e-6]), "nfet33", "size", "for --l 100n"),
        (spanning([1e-6, 5e-6], [0.1e-6, 0.2e-6]), "nfet33", "size", "for --w 1u:5u with --l 100n:200n"),
    ] {
        let error = find(kit, name).unwrap_err();
        let found = match error.downcast_ref().unwrap() {
            WrapperError::CannotFollow { .. } => "left",
            WrapperError::DoesNotSimulate { .. } => "broken",
            WrapperError::SizeOutsideKit { .. } => "size",
        };
        let message = error.to_string();
        assert!(found == kind && message.contains(name) && message.contains(cause), "{found}: {message}");
    }
}

/// The standard deviation of ln Id over many copies of a call, from weak to strong inversion.
fn monte_carlo(library: &str, name: &str, call: &str, [weak, strong]: [f64; 2]) -> Vec<f64> {
    const COPIES: usize = 1000;
    let copies: String =
        (0..COPIES).map(|id| format!("v{id} d d{id} 0\nx{id} d{id} g 0 0 {name} {call}\n")).collect();
    let circuit = format!("{library}vd d 0 {}\nvg g 0 0\n{copies}", strong / 2.0);
    let plot = run(&circuit, false, "", &format!("dc vg {weak} {strong} {}", (strong - weak) / 4.0));
    let currents: Vec<_> = plot
        .vectors
        .iter()
        .filter(|(name, _)| name.starts_with("i(v") && name.as_bytes()[3].is_ascii_digit())
        .collect();
    assert_eq!(currents.len(), COPIES);
    let deviation = |bias: usize| {
        let logs: Vec<_> = currents.iter().map(|(_, values)| values[bias].re.abs().ln()).collect();
        let mean = logs.iter().sum::<f64>() / COPIES as f64;
        (logs.iter().map(|log| (log - mean).powi(2)).sum::<f64>() / COPIES as f64).sqrt()
    };
    (0..currents[0].1.len()).map(deviation).collect()
}

/// Draws both subcircuits. Ours gets the kit's `model` in place of a card, so that only the draws differ.
fn assert_spreads_alike(
    kit: ToyKit,
    section: &str,
    name: &str,
    model: &str,
    gates: [f64; 2],
    calls: &[&str],
) -> Spread {
    let wrapper = find(kit, name).unwrap();
    let definition = Definition::read_subcircuit(&path(kit.0), Some(section), name).unwrap();
    let spread = Spread::measure(&NGSPICE, &wrapper, &definition, &kit.2).unwrap().unwrap();
    let ours = wrapper.subcircuit(model, None, Some(&spread)).replace("\n+", "").replace(name, "ours");
    // BSIM4's own `delvto` moves its mobility too, so a source in the gate stands for ours.
    let as_built_in = |line: &str| match line.split(' ').collect::<Vec<_>>()[..] {
        [instance, drain, gate, source, bulk, _, ref values @ ..] if instance == wrapper.instance => {
            let (shift, others): (Vec<&str>, Vec<_>) =
                values.iter().partition(|value| value.starts_with("delvto="));
            let (shift, others) =
                (shift[0].replace("delvto=", ""), others.join(" ").replace("factuo", "mulu0"));
            format!("v1 {gate} shifted {shift}\nm1 {drain} shifted {source} {bulk} {model} {others}\n")
        }
        _ => format!("{line}\n"),
    };
    let ours = without_scale(&definition.text) + &String::from_iter(ours.lines().map(as_built_in));
    let theirs = format!(".lib {} {section}\n.option wnflag=1\n", path(kit.0).display());
    for call in calls {
        let (theirs, ours) =
            (monte_carlo(&theirs, name, call, gates), monte_carlo(&ours, "ours", call, gates));
        let is_alike = |(theirs, ours): (&f64, &f64)| (ours - theirs).abs() <= 0.15 * theirs + 1e-9;
        assert!(theirs.iter().zip(&ours).all(is_alike), "{call}: {ours:?} against {theirs:?}");
    }
    spread
}

#[test]
fn pelgroms_law_of_an_effective_area_is_followed_with_its_count() {
    let calls = ["w=0.22u l=0.28u", "w=12u l=0.4u nf=6 m=9", "w=2u l=5u par=4"];
    let spread = assert_spreads_alike(METRES, "typical", "nfet33", "nfet33", [0.5, 3.0], &calls);
    assert_eq!(spread.notes()[1..], ["It narrows with par.", "It is off with local_spread=0."]);
    assert!(spread.worst_error < 0.07, "{}", spread.worst_error);
}

#[test]
fn a_drawn_length_is_followed_where_copies_narrow_the_rest() {
    let calls = ["w=0.5 l=0.3 folds=1", "w=5 l=0.13 folds=4 copies=9", "vary=0"];
    assert_spreads_alike(MICROMETRES, "tt_mm", "pch_lv", "pcore", [-0.3, -1.2], &calls);
}

#[test]
fn the_plugin_draws_only_when_a_call_and_the_deck_ask_for_it() {
    let thresholds = |kit: ToyKit, name: &str, settings: &str, call: &str| {
        let wrapper = find(kit, name).unwrap();
        let spread = Spread::measure(&NGSPICE, &wrapper, &wrapper.definition, &kit.2).unwrap();
        let calls: String = (0..400).map(|id| format!("x{id} a a a a {name} {call}\n")).collect();
        let circuit = format!(
            ".model card acmos\nv1 a 0 0\n{}{settings}\n{calls}",
            wrapper.subcircuit("card", None, spread.as_ref())
        );
        let saved: Vec<_> = (0..400).map(|id| format!("@n.x{id}.{}[delvto]", wrapper.instance)).collect();
        let op =
            run(&circuit, true, &String::from_iter(saved.iter().map(|name| format!("save {name}\n"))), "op");
        (saved.iter().map(|name| op.real(name).unwrap()[0].powi(2)).sum::<f64>() / 400.0).sqrt()
    };
    // A uniform draw within 6 mV, over the root of the area.
    assert_relative_eq!(
        thresholds(ODDITIES, "nmos_like", "", "wide=4 scatter=1"),
        3e-3 / 3_f64.sqrt(),
        max_relative = 0.1
    );
    assert_eq!(thresholds(ODDITIES, "nmos_like", "", "wide=4"), 0.0);
    assert!(thresholds(METRES, "pfet33", "", "w=1u l=1u") > 4e-3);
    assert_eq!(thresholds(METRES, "pfet33", ".param local_spread=0", "w=1u l=1u"), 0.0);
}

#[test]
fn draws_of_the_whole_process_are_no_mismatch() {
    for (kit, section, name, has_mismatch, has_process) in [
        (METRES, Some("typical_matched"), "nfet33", false, false),
        (METRES, Some("statistical"), "pfet33", true, true),
        (MICROMETRES, Some("tt"), "nch_lv", false, false),
        (MICROMETRES, Some("tt_mm"), "nch_lv", true, false),
        (ODDITIES, None, "by_the_lot", false, true),
    ] {
        let (wrapper, span) = (find(kit, name).unwrap(), &kit.2);
        let definition = Definition::read_subcircuit(&path(kit.0), section, name).unwrap();
        let spread = Spread::measure(&NGSPICE, &wrapper, &definition, span).unwrap();
        let note = Spread::process_note(&NGSPICE, &wrapper, &definition, span).unwrap();
        assert_eq!((spread.is_some(), note.is_some()), (has_mismatch, has_process), "{name} in {section:?}");
    }
}
