//! The plots of the fT and Gmax study.

use crate::io::number::engineering;
use crate::report::{Axis, Plot, Style};
use crate::study::Results;
use crate::study::curves::{Family, conditions, varied};
use crate::study::figures::{Metric, Metric::*, Solved};
use crate::study::gains::{self, Figure};

/// Up to this many curves, fT and fmax share a plot.
const MOST_COMBINED: usize = 4;
/// Curves that get their own plots of gain against frequency.
const MOST_DETAILED: usize = 4;

const UNITIES: [Metric; 2] = [Ft, Fmax];

type Named = Vec<(String, Plot)>;

pub fn add(results: &mut Results, points: &[&Solved], family: &Family, along: Metric, spot: f64) {
    if family.curves[0].points.len() > 1 {
        results.page.heading(&format!("Against {}", family.symbol(along)));
        results.plots(against_sweep(family, along, spot));
    }
    if along == Vgs {
        let plots = peaks_against_settings(points, family);
        if !plots.is_empty() {
            results.page.heading("Peak fT and fmax");
            results.plots(plots);
        }
    }
    results.page.heading("Against frequency");
    results.plots(at_peaks(family));
    results.plots(frequency_families(points, family, along));
}

fn against_sweep(family: &Family, along: Metric, spot: f64) -> Named {
    let (name, at) = (along.spec().0, engineering(spot, "Hz"));
    let mut plots = unity_plots(family, along);
    if along == Vgs {
        plots.extend(unity_plots(family, Density));
    }
    let mut gain = Plot::new(format!("Gmax at {at}"), family.axis(along), gains::gain_axis("Gmax"));
    let mut supported = family.clone();
    supported.curves.iter_mut().for_each(|curve| curve.points.retain(|point| !point.is_spot_beyond_model()));
    gain.caption("Shown where the model holds up to this frequency.");
    plots.push((format!("gmax_{name}"), supported.plot_on(gain, along, Gmax)));

    let x = if along == Vgs { Density } else { along };
    let mut amplifying = supported;
    amplifying.curves.iter_mut().for_each(|curve| curve.points.retain(|point| point.value(Gmax) > 3.0));
    let mut noise = Plot::new(format!("NFmin at {at}"), family.axis(x), gains::noise_axis());
    noise.caption("Shown where the model holds, and Gmax is above 3 dB.");
    plots.push((format!("nfmin_{}", x.spec().0), amplifying.plot_on(noise, x, NfMin)));
    plots.push((format!("gm_{name}"), family.plot("Transconductance", along, Gm)));

    let cgd_along = if [Vgs, Vds].contains(&along) { Vdg } else { along };
    let mut cgd = family.plot("Gate-drain capacitance", cgd_along, Cgd);
    cgd.caption("−Im(Y12)/ω at the lowest frequency: mostly overlap in saturation, plus the channel's share in the linear region.");
    plots.push((format!("cgd_{}", cgd_along.spec().0), cgd));
    plots
}

/// fT and fmax against `x`, in one plot if that stays readable.
fn unity_plots(family: &Family, x: Metric) -> Named {
    let (against, axis) = if x == Density {
        // Deep weak inversion would fill most of the axis with a line at zero.
        let highest = family.curves.iter().filter_map(|curve| curve.peak(x)).map(|point| point.plotted(x));
        ("current density".into(), family.axis(x).within(highest.fold(0.0, f64::max) * 1e-4, f64::INFINITY))
    } else {
        (family.symbol(x), family.axis(x))
    };
    let start = |what: &str, y: Axis| Plot::new(format!("{what} against {against}"), axis.clone(), y);
    let name = |what: &str| format!("{what}_{}", x.spec().0);
    if family.curves.len() > MOST_COMBINED || !family.has_free_styles() {
        let own_plot =
            |&y: &Metric| (name(y.spec().0), family.plot_on(start(y.spec().1, family.axis(y)), x, y));
        return UNITIES.iter().map(own_plot).collect();
    }
    let mut plot = start("fT and fmax", Axis::linear("Frequency", "Hz").including(0.0));
    for (y, style) in UNITIES.into_iter().zip([Style::Solid, Style::Dashed]) {
        let symbol = y.spec().1;
        if let [curve] = &family.curves[..] {
            curve.draw(&mut plot, symbol, style, x, y);
        } else {
            plot.key(style, symbol);
            family.curves.iter().for_each(|curve| curve.draw(&mut plot, &curve.label, style, x, y));
        }
    }
    vec![(name("ft_fmax"), family.explain(plot))]
}

/// The highest fT and fmax over the gate voltage, against each other setting that has three values or more.
fn peaks_against_settings(points: &[&Solved], family: &Family) -> Named {
    let mut plots = Vec::new();
    for x in varied(points).into_iter().filter(|x| ![Model, Vgs].contains(x)) {
        for y in UNITIES {
            let peaks: Vec<_> = family.curves.iter().filter_map(|curve| curve.peak(y)).collect();
            if peaks.is_empty() {
                continue;
            }
            let peaks = Family::new(&peaks, &[x, Vgs]);
            if peaks.curves.iter().any(|curve| curve.points.len() > 2) {
                let title = format!("Peak {} against {}", y.spec().1, peaks.symbol(x));
                plots.push((format!("peak_{}_{}", y.spec().0, x.spec().0), peaks.plot(&title, x, y)));
            }
        }
    }
    plots
}

/// All gains and the S-parameters at the highest fT of a few curves, spread over the family.
fn at_peaks(family: &Family) -> Named {
    let mut plots = Vec::new();
    let stride = family.curves.len().div_ceil(MOST_DETAILED);
    for (index, curve) in family.curves.iter().step_by(stride).enumerate() {
        let point = curve.fastest();
        let settings: Vec<_> =
            Metric::SET.into_iter().filter(|&q| q != Vbs || point.value(q) != 0.0).collect();
        let network = &point.point.network;
        let pair = [
            ("gains", gains::plot("Gains at the highest fT", network, point.ft, point.fmax)),
            ("s", gains::scattering("S-parameters (50 Ω) at the highest fT", network)),
        ];
        for (name, mut plot) in pair {
            if let Some(limit) = point.holds_to.filter(|limit| network.freq.last() > Some(limit)) {
                plot.guide_x(limit, "model's limit");
            }
            plot.subtitle(conditions(point, &settings, false));
            plots.push((format!("{name}_{}", index + 1), plot));
        }
    }
    plots
}

/// One curve's points side by side, or all curves at the setting where the first has its highest fT.
fn frequency_families(points: &[&Solved], family: &Family, along: Metric) -> Named {
    let chosen = family.curves[0].fastest().plotted(along);
    let is_shown = |point: &&Solved| family.curves.len() == 1 || point.plotted(along) == chosen;
    let shown = Family::new(&points.iter().copied().filter(is_shown).collect::<Vec<_>>(), &[]);
    let networks = || {
        shown.curves.iter().map(|curve| (curve.label.clone(), curve.style, &curve.points[0].point.network))
    };
    Figure::ALL
        .map(|figure| (format!("{}_freq", figure.name()), shown.explain(gains::family(figure, networks()))))
        .into()
}
