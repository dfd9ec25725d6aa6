//! The model's kernels alone, in their portable form. `peers` measures the plugin as a whole.

// The crate exports none of these, so they are compiled in; a benchmark needs only a part of them.
#[allow(unused)]
#[path = "../src/math/mod.rs"]
mod math;
#[allow(unused)]
#[path = "../src/model/mod.rs"]
mod model;

use criterion::{Criterion, criterion_group, criterion_main};
use math::Real;
use model::params::{InstanceParam, Param, Param::*, Params};
use model::{Bias, Card, Device, Instance, Process};
use std::hint::black_box;

const ROOM: f64 = 300.15;

#[rustfmt::skip]
const CARD: &[(Param, f64)] = &[
    (tox, 2.8e-9), (vto, 0.42), (vmax, 1e5), (sigma, 0.02), (lc, 2e-8), (theta, 0.4), (k2, 0.01),
    (cpgd, 2e-10), (cold, 2.5e-10), (co, 3e-10), (mov, 1.03),
    (ldif, 3.4e-7), (cj, 1e-3), (cjsw, 6e-11), (js, 2e-7),
];

/// Times `kernel` over arguments that run from `low` to `high`, so that every branch has its share.
fn sweep<T>(criterion: &mut Criterion, name: &str, (low, high): (f64, f64), kernel: impl Fn(f64) -> T) {
    let arguments: Vec<f64> = (0..256).map(|step| low + (high - low) * f64::from(step) / 255.0).collect();
    let mut next = arguments.iter().cycle();
    criterion.bench_function(name, |bencher| bencher.iter(|| kernel(black_box(*next.next().unwrap()))));
}

fn functions(criterion: &mut Criterion) {
    sweep(criterion, "wright omega", (-30.0, 50.0), Real::omega);
    sweep(criterion, "exp", (-40.0, 10.0), Real::exp);
    sweep(criterion, "exp of libm", (-40.0, 10.0), f64::exp);
    sweep(criterion, "ln", (1.0, 20.0), Real::ln);
    sweep(criterion, "ln of libm", (1.0, 20.0), f64::ln);
}

fn transistor(criterion: &mut Criterion) {
    let (card, instance): (Card, Instance) =
        (Params::with(CARD), Params::with(&[(InstanceParam::l, 1.3e-7)]));
    let process = Process::new(&card).unwrap();
    let device = Device::new(&process, &instance, ROOM).unwrap();
    let (supply, bias) = ((0.0, 1.2), |vg: f64| Bias { vd: 1.2 - vg, vg, vs: 0.0 });
    sweep(criterion, "overlap", (-1.2, 1.2), |vdg| process.drain_overlap.at::<f64>(vdg));
    sweep(criterion, "current", supply, |vg| device.channel.flow(bias(vg)).ids);
    sweep(criterion, "tangent", supply, |vg| device.tangent(&process, bias(vg)));
    sweep(criterion, "noise", supply, |vg| {
        device.noise(&process, bias(vg), |density| _ = black_box(density))
    });
    criterion.bench_function("model setup", |bencher| bencher.iter(|| Process::new(black_box(&card))));
    criterion.bench_function("instance setup", |bencher| {
        bencher.iter(|| Device::new(&process, black_box(&instance), ROOM))
    });
}

criterion_group!(kernels, functions, transistor);
criterion_main!(kernels);
