//! The table as pygmid reads it: the MATLAB structure of Jespers and Murmann's gm/Id scripts.

use super::point::DesignPoint;
use super::table::DesignTable;
use crate::io::matlab::{MatlabField, write_structure};
use crate::io::number::spice;
use crate::model::ZERO_CELSIUS;
use crate::rf::Unity;
use crate::study::Sweep;
use crate::testbench::{BenchBias, Mounted};
use std::io::{Result, Write};

const CAPACITANCES: [&str; 12] =
    ["CGG", "CGS", "CGD", "CGB", "CDD", "CDG", "CDS", "CDB", "CSS", "CSG", "CSD", "CSB"];
/// pygmid cannot open an axis with one value, so that value stands again this far above itself.
const REPEAT_STEP: f64 = 1e-3;

/// One file: the devices that differ only in length.
pub struct LookupFile {
    pub name: String,
    /// Places among the table's devices.
    devices: Vec<usize>,
}

/// Rising values, each with its place in the sweep's own list.
type LookupAxis = Vec<(f64, usize)>;

fn axis(values: impl Iterator<Item = f64>) -> LookupAxis {
    let mut axis: LookupAxis = values.map(|value| value + 0.0).zip(0..).collect();
    axis.sort_by(|a, b| a.0.total_cmp(&b.0));
    if let [(value, place)] = axis[..] {
        axis.push((value + REPEAT_STEP, place));
    }
    axis
}

/// Says which voltages and lengths pygmid will seem to know although they were not swept.
pub fn note(sweep: &Sweep) -> Option<String> {
    let lists = [("--l", &sweep.l), ("--vgs", &sweep.vgs), ("--vds", &sweep.vds), ("--vbs", &sweep.vbs)];
    let single: Vec<_> = lists.iter().filter(|(_, list)| list.len() == 1).map(|(flag, _)| *flag).collect();
    (!single.is_empty()).then(|| {
        format!("pygmid gives the same answer at any value of what was not swept: {}.", single.join(", "))
    })
}

impl LookupFile {
    pub fn all(sweep: &Sweep) -> Vec<Self> {
        let is_one_per_model = sweep.w.len() * sweep.nf.len() * sweep.temp.len() == 1;
        let mut files = std::collections::BTreeMap::<String, Vec<usize>>::new();
        for (place, Mounted { model, size, temp }) in sweep.devices().into_iter().enumerate() {
            let settings = format!("_w{}_nf{}_t{}", spice(size.w), size.nf, spice(temp));
            let name = format!("pygmid/{}{}.mat", model.label, if is_one_per_model { "" } else { &settings });
            files.entry(name).or_default().push(place);
        }
        files.into_iter().map(|(name, devices)| Self { name, devices }).collect()
    }

    /// Sizes are in micrometres, and a PMOS has the signs of an NMOS.
    pub fn write(&self, table: &DesignTable, out: &mut dyn Write) -> Result<()> {
        let all: Vec<_> = table.devices().collect();
        let devices: Vec<_> = self.devices.iter().map(|&place| all[place]).collect();
        let Mounted { model, size, temp } = devices[0].0;
        let (sweep, sign) = (&table.sweep, if model.is_pmos() { -1.0 } else { 1.0 });
        let biases = sweep.biases(model);
        let strides = [1, sweep.vgs.len(), sweep.vgs.len() * sweep.vds.len()];
        let voltages = |stride, count, of: fn(&BenchBias) -> f64| {
            axis(biases.iter().step_by(stride).take(count).map(|bias| sign * of(bias)))
        };
        let axes = [
            axis(devices.iter().map(|(device, _)| micrometres(device.size.l))),
            voltages(strides[0], sweep.vgs.len(), |bias| bias.vgs),
            voltages(strides[1], sweep.vds.len(), |bias| bias.vds),
            voltages(strides[2], sweep.vbs.len(), |bias| -bias.vbs),
        ];
        let point = |mut place: usize| {
            let [l, vgs, vds, vsb] = axes.each_ref().map(|axis| {
                let index = place % axis.len();
                place /= axis.len();
                axis[index].1
            });
            let index = vgs * strides[0] + vds * strides[1] + vsb * strides[2];
            without_residue(devices[l].1[index], biases[index])
        };

        let scalar = |value: f64| MatlabField::Numbers(vec![1, 1], Box::new(move |_| value));
        let info = format!("{} from {}, by acmos", model.label, model.source);
        let mut fields = vec![
            ("INFO", MatlabField::Text(&info)),
            ("CORNER", MatlabField::Text(&model.label)),
            ("TEMP", scalar(temp + ZERO_CELSIUS)),
            ("W", scalar(micrometres(size.w))),
            ("NFING", scalar(size.nf)),
        ];
        for (name, axis) in ["L", "VGS", "VDS", "VSB"].into_iter().zip(&axes) {
            fields.push((name, MatlabField::Numbers(vec![axis.len(), 1], Box::new(|place| axis[place].0))));
        }
        let (shape, point) = (axes.each_ref().map(Vec::len), &point);
        for (name, value) in QUANTITIES {
            let at = move |place| value(&point(place), sign) + 0.0;
            fields.push((name, MatlabField::Numbers(shape.to_vec(), Box::new(at))));
        }
        for name in CAPACITANCES {
            let at = move |place| point(place).capacitance(name);
            fields.push((name, MatlabField::Numbers(shape.to_vec(), Box::new(at))));
        }
        write_structure(out, if model.is_pmos() { "pch" } else { "nch" }, &fields)
    }
}

/// A value of a point, given the sign that makes its device an NMOS.
type Mirrored = fn(&DesignPoint, f64) -> f64;

const QUANTITIES: [(&str, Mirrored); 11] = [
    ("ID", |point, sign| sign * point.id),
    ("IG", |point, sign| sign * point.ig),
    ("IB", |point, sign| sign * point.ib),
    ("VT", |point, sign| sign * point.vth),
    ("GM", |point, _| point.gm),
    ("GMB", |point, _| point.gmb),
    ("GDS", |point, _| point.gds),
    ("STH", |point, _| point.sth),
    ("SFL", |point, _| point.sfl),
    ("IC", |point, _| point.ic),
    ("FT", |point, _| {
        if matches!(point.ft, Unity::NoGain | Unity::Off) {
            0.0
        } else {
            point.ft.hertz().unwrap_or(f64::NAN)
        }
    }),
];

/// At Vds = 0 only leakage and rounding are left, and pygmid would interpolate their wild ratios.
fn without_residue(mut point: DesignPoint, bias: BenchBias) -> DesignPoint {
    if bias.vds == 0.0 {
        (point.id, point.gm, point.gmb) = (0.0, 0.0, 0.0);
    }
    point
}

/// To the femtometre, so that 0.13u is 0.13.
fn micrometres(metres: f64) -> f64 {
    (metres * 1e15).round() / 1e9
}
