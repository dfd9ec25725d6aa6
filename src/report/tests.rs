use super::*;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

const HOSTILE: &str = "<script>alert(\"&\")</script>\u{1b}[2J";

fn labels(axis: &Axis, values: &[f64]) -> (String, String) {
    let scale = axis.fit(values.iter().copied(), 0.0);
    (scale.title, scale.ticks.into_iter().map(|tick| tick.1).collect::<Vec<_>>().join(" "))
}

fn unit_plot(title: &str) -> Plot {
    Plot::new(title, Axis::linear("x", ""), Axis::linear("y", ""))
}

#[test]
fn axes_carry_units_and_prefixes() {
    for (axis, values, title, ticks) in [
        (Axis::linear("fT", "Hz").including(0.0), [2e10, 8.7e10], "fT (GHz)", "0 20 40 60 80"),
        (Axis::linear("Vgs", "V"), [-0.9, 0.0], "Vgs (V)", "−0.8 −0.6 −0.4 −0.2 0.0"),
        (Axis::linear("Cgd", "F"), [24e-15, 50e-15], "Cgd (fF)", "25 30 35 40 45 50"),
        (
            Axis::linear("NF", "dB"),
            [0.0, 0.04],
            "NF (dB)",
            "0.000 0.005 0.010 0.015 0.020 0.025 0.030 0.035 0.040",
        ),
        (Axis::log("f", "Hz"), [1e8, 1e12], "f (Hz)", "100M 1G 10G 100G 1T"),
        (Axis::log("Id/W", "A/µm"), [1e-5, 5e-4], "Id/W (A/µm)", "10µ 20µ 50µ 100µ 200µ 500µ"),
        (Axis::log("IC", ""), [0.01, 100.0], "IC", "0.01 0.1 1 10 100"),
        (Axis::log("S", "A²/Hz"), [1e-24, 1e-21], "S (A²/Hz)", "10⁻²⁴ 10⁻²³ 10⁻²² 10⁻²¹"),
        (Axis::linear("G", "dB").within(0.0, 40.0), [-80.0, 90.0], "G (dB)", "0 5 10 15 20 25 30 35 40"),
    ] {
        assert_eq!(labels(&axis, &values), (title.into(), ticks.into()));
    }
}

#[test]
fn missing_values_leave_a_gap() {
    let mut plot = unit_plot("gap");
    plot.add(Series::line("a", [0.0, 1.0, f64::NAN, 3.0, 4.0].map(|y| (y, y))));
    let svg = plot.svg();
    let curve = svg.lines().find(|line| line.contains("<title>a</title>")).unwrap();
    assert_eq!(curve.matches('M').count(), 2, "{curve}");
}

#[test]
fn dense_curves_stay_small_and_keep_their_spikes() {
    let spike = |i: i32| (f64::from(i) / 100.0, if i == 5000 { 50.0 } else { 0.0 });
    assert_eq!(path::lines(&[(0..=10_000).map(spike).collect()]), "M0 0l50 0 0 50 0-50 50 0");
}

#[test]
fn a_large_family_lists_its_ends_and_draws_every_curve() {
    let mut plot = unit_plot("family");
    for index in 0..40 {
        plot.add(Series::line(format!("curve {index}"), [(0.0, 0.0), (1.0, f64::from(index))]));
    }
    let svg = plot.svg();
    assert_eq!(svg.matches("<title>curve").count(), 40);
    assert!([">curve 0</text>", ">curve 39</text>", "11 of 40 listed"].iter().all(|text| svg.contains(text)));
}

#[test]
fn users_text_stays_text() {
    let mut plot = Plot::new(HOSTILE, Axis::linear(HOSTILE, HOSTILE), Axis::log(HOSTILE, ""));
    plot.add(Series::points(HOSTILE, [(1.0, 1.0)])).key(Style::Points, HOSTILE);
    plot.guide_x(1.0, HOSTILE).caption(HOSTILE);
    let mut table = Table::new([Column::text("name", HOSTILE)]);
    table.row([HOSTILE.into()]);
    let mut page = Page::new(HOSTILE);
    page.heading(HOSTILE).heading(HOSTILE).heading(HOSTILE).subheading(HOSTILE).note(HOSTILE);
    page.warning(HOSTILE).code(HOSTILE).plots([&plot]).folded(HOSTILE, |page| _ = page.table(&table));
    let html = page.html();
    assert!(!html.contains("<script") && !html.contains('\u{1b}') && !table.terminal().contains('\u{1b}'));
    assert!(html.contains("&lt;script&gt;alert(&quot;&amp;&quot;)"));
}

#[test]
fn tables_serve_programs_and_people() {
    let columns = [
        Column::text("model", "Model"),
        Column::number("ft", "fT", "Hz"),
        Column::number("g", "G", "dB").decimals(1),
    ];
    let mut table = Table::new(columns);
    table.row(["=1+1".into(), 8.7e10.into(), (-0.1 - 0.2).into()]);
    table.row(["a,\"b\"".into(), None.into(), 12.0.into()]);
    assert_eq!(table.csv(), "model,ft,g\n'=1+1,8.7e10,-0.3\n\"a,\"\"b\"\"\",,12\n");
    assert_eq!(table.select(&["g", "ft"]).terminal(), "      G      fT\n-0.3 dB  87 GHz\n12.0 dB       –\n");
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(4), failure_persistence: None, ..Default::default() })]

    #[test]
    fn any_numbers_give_a_finite_picture(
        points in prop::collection::vec((prop::num::f64::ANY, prop::num::f64::ANY), 0..6),
        unit in prop::sample::select(vec!["", "V"]),
    ) {
        let mut plot = Plot::new("any", Axis::log("x", unit), Axis::linear("y", unit));
        let svg = plot.add(Series::line("a", points)).svg();
        prop_assert!(!svg.contains("NaN") && !svg.contains("inf") && svg.len() < 20_000);
    }
}
