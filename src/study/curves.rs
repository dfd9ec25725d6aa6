//! Sorts the points of a study into labelled curves, and plots one quantity against another.

use super::figures::{Metric, Solved};
use crate::io::number::engineering;
use crate::report::{Axis, Plot, Series, Style};
use crate::rf::Unity;
use std::collections::HashMap;

use Metric::*;

/// Points that differ in one quantity only.
#[derive(Clone)]
pub struct Trace<'a> {
    /// What sets it apart from the other curves, leaving out the model where the line style tells that.
    pub label: String,
    pub style: Style,
    pub points: Vec<&'a Solved<'a>>,
}

#[derive(Clone)]
pub struct Family<'a> {
    pub curves: Vec<Trace<'a>>,
    /// The model of each line style, where styles stand for models.
    keys: Vec<(Style, String)>,
    /// The conditions that all curves share.
    pub shared: String,
    has_nmos: bool,
    has_pmos: bool,
}

/// Those of a study's settings that take more than one value among `points`.
pub fn varied(points: &[&Solved]) -> Vec<Metric> {
    let differs = |&quantity: &Metric| {
        points.iter().any(|point| identity(point, quantity) != identity(points[0], quantity))
    };
    Metric::SET.into_iter().filter(differs).collect()
}

fn identity(point: &Solved, quantity: Metric) -> u64 {
    match quantity {
        Model => std::ptr::from_ref(point.point.device.model) as u64,
        _ => point.plotted(quantity).to_bits(),
    }
}

/// Such as "L = 130 nm, Vds = 1.2 V". With `mirrored`, a PMOS's voltages are given as an NMOS's.
pub fn conditions(point: &Solved, quantities: &[Metric], mirrored: bool) -> String {
    let condition = |&quantity: &Metric| {
        let (_, symbol, unit) = quantity.spec();
        let value = if mirrored { point.plotted(quantity) } else { point.value(quantity) };
        match quantity {
            Model => point.point.device.model.label.clone(),
            W | L => format!("{symbol} = {}", engineering(value, unit)),
            _ => format!("{symbol} = {} {unit}", value as f32).trim_end().replace('-', "−"),
        }
    };
    quantities.iter().map(condition).collect::<Vec<_>>().join(", ")
}

impl<'a> Family<'a> {
    /// Joins the points that differ only in the `free` quantities, in the order of the first of those.
    pub fn new(points: &[&'a Solved<'a>], free: &[Metric]) -> Self {
        let is_pmos = |point: &&Solved| point.point.device.model.is_pmos();
        let (has_pmos, has_nmos) = (points.iter().any(is_pmos), !points.iter().all(is_pmos));
        let (distinct, fixed): (Vec<_>, Vec<_>) = {
            let varied = varied(points);
            Metric::SET.into_iter().filter(|q| !free.contains(q)).partition(|q| varied.contains(q))
        };
        let mut models: Vec<_> = points.iter().map(|point| &point.point.device.model.label).collect();
        models.dedup();
        let styled = models.len() > 1 && models.len() <= Style::LINES.len();
        let keyed = styled && distinct.len() > 1;
        let labelled = &distinct[usize::from(keyed)..];

        let mut curves: Vec<Trace> = Vec::new();
        let mut index_of = HashMap::new();
        for &point in points {
            let key: Vec<_> = distinct.iter().map(|&quantity| identity(point, quantity)).collect();
            let index = *index_of.entry(key).or_insert(curves.len());
            if index == curves.len() {
                let model = models.iter().position(|&label| *label == point.point.device.model.label);
                let style = Style::LINES[model.filter(|_| styled).unwrap_or(0)];
                curves.push(Trace {
                    label: conditions(point, labelled, has_nmos),
                    style,
                    points: Vec::new(),
                });
            }
            curves[index].points.push(point);
        }
        if let Some(&along) = free.first() {
            curves
                .iter_mut()
                .for_each(|c| c.points.sort_by(|a, b| a.plotted(along).total_cmp(&b.plotted(along))));
        }
        let keys = Style::LINES.into_iter().zip(models.into_iter().cloned()).filter(|_| keyed).collect();
        let worth_saying = |&quantity: &Metric| quantity != Vbs || points[0].value(Vbs) != 0.0;
        let fixed: Vec<_> = fixed.into_iter().filter(worth_saying).collect();
        Self { curves, keys, shared: conditions(points[0], &fixed, has_nmos), has_nmos, has_pmos }
    }

    /// The quantity's symbol. A PMOS is drawn mirrored, so that its Vgs axis is one of Vsg.
    pub fn symbol(&self, quantity: Metric) -> String {
        let symbol = quantity.spec().1;
        match quantity {
            Vgs | Vds | Vbs | Vdg if self.has_pmos => {
                let mirrored = format!("V{}{}", &symbol[2..], &symbol[1..2]);
                if self.has_nmos { format!("{symbol}, or {mirrored} of a PMOS") } else { mirrored }
            }
            _ => symbol.into(),
        }
    }

    pub fn axis(&self, quantity: Metric) -> Axis {
        quantity.axis(&self.symbol(quantity))
    }

    /// `y` against `x`, one line for each curve.
    pub fn plot(&self, title: &str, x: Metric, y: Metric) -> Plot {
        self.plot_on(Plot::new(title, self.axis(x), self.axis(y)), x, y)
    }

    /// [`Self::plot`] on axes of the caller's choice.
    pub fn plot_on(&self, mut plot: Plot, x: Metric, y: Metric) -> Plot {
        for curve in &self.curves {
            curve.draw(&mut plot, &curve.label, curve.style, x, y);
        }
        self.explain(plot)
    }

    /// Adds the key to the models and the shared conditions.
    pub fn explain(&self, mut plot: Plot) -> Plot {
        for (style, model) in &self.keys {
            plot.key(*style, model);
        }
        plot.subtitle(&self.shared);
        plot
    }

    /// Whether line styles are free to tell quantities apart.
    pub fn has_free_styles(&self) -> bool {
        self.keys.is_empty()
    }
}

impl<'a> Trace<'a> {
    /// Draws `y` against `x`, with a dot on each extrapolated value.
    pub fn draw(&self, plot: &mut Plot, label: &str, style: Style, x: Metric, y: Metric) {
        let xy = |point: &&Solved| (point.plotted(x), point.plotted(y));
        plot.add(Series::new(label, style, self.points.iter().map(xy)));
        let is_extrapolated = |point: &&&Solved| matches!(point.unity(y), Some(Unity::Extrapolated(_)));
        plot.add(Series::points(label, self.points.iter().filter(is_extrapolated).map(xy)));
        plot.key(Style::Points, "extrapolated");
    }

    /// The point with the highest fT, or the first if none has one.
    pub fn fastest(&self) -> &'a Solved<'a> {
        self.peak(Ft).unwrap_or(self.points[0])
    }

    /// The point with the largest `quantity`, if any has a value.
    pub fn peak(&self, quantity: Metric) -> Option<&'a Solved<'a>> {
        let valued = self.points.iter().copied().filter(|point| point.value(quantity).is_finite());
        valued.max_by(|a, b| a.value(quantity).total_cmp(&b.value(quantity)))
    }
}
