//! Cards to test with: seeded random ones, and those that ship.

use super::host::{Kind, Module, Parameter};
use super::values::{Values, values};
use std::collections::HashMap;
use std::sync::OnceLock;

/// A parameter as the plugin itself reports it.
#[derive(Clone, Debug)]
pub struct Declared {
    pub name: String,
    pub integer: bool,
    /// A knot or a cell of the size map.
    pub is_of_map: bool,
    pub default: f64,
    pub min: f64,
    pub max: f64,
}

/// The parameters of one kind, with the ranges that the plugin names when it refuses them all.
pub fn declared(module: &'static Module, kind: Kind) -> Vec<Declared> {
    let none = Values::default();
    let illegal = Values(module.all(kind).map(|parameter| (parameter.name().into(), -1e300)).collect());
    let (card, instance) = if kind == Kind::Model { (&illegal, &none) } else { (&none, &illegal) };
    let messages = module.try_device(card, instance).err().expect("setup refuses").messages;
    let plain = module.device(&none, &none);
    let by_name: HashMap<&str, &str> =
        messages.iter().filter_map(|message| message.split_once("parameter ")?.1.split_once(" =")).collect();
    let declare = |parameter: &Parameter| {
        let (name, integer) = (parameter.name(), parameter.integer);
        let range =
            by_name.get(name).and_then(|rest| rest.rsplit_once('[')?.1.strip_suffix(']')?.split_once(", "));
        let (min, max) = range.unwrap_or_else(|| panic!("no range of {name} in {messages:?}"));
        let is_of_map = parameter.description.contains("size map");
        let (min, max) = (min.parse().unwrap(), max.parse().unwrap());
        Declared { name: name.into(), integer, is_of_map, default: plain.output(name), min, max }
    };
    module.all(kind).map(declare).collect()
}

/// The card's parameters of `acmos`, without those that choose the polarity and without the size map.
pub fn card_parameters() -> &'static [Declared] {
    static TABLE: OnceLock<Vec<Declared>> = OnceLock::new();
    TABLE.get_or_init(|| {
        let mut table = declared(Module::acmos(), Kind::Model);
        table.retain(|parameter| {
            !parameter.is_of_map && !["type", "nmos", "pmos"].contains(&parameter.name.as_str())
        });
        table
    })
}

/// What real processes have, from the least to the most. A parameter that is not here stays near its default.
const PLAUSIBLE: [&str; 2] = [
    "tox=2n vto=0.2 gamma=0.15 phi=0.6 u0=0.005 vmax=5e4 sigma=0 lc=2n vclm=0.05 dl=-30n dw=-30n tnom=20
     k2=-0.05 k3=-0.01 vbmax=2 sigmab=-0.003 sigmai=0 dits=0 vdits=0.1 n0=0 nd=-0.02 nb=-0.03
     theta=0 theta2=0 thetab=-0.3 thetac=0 vcoul=0.05 nsat=0 kclm=0.7 vacc=0 dvtq=0 kqsat=0 factq=0.8 factov=0.8 cfr=0
     ditsb=0 vinv=-0.05 thetas=-0.05 kcoul=0 nweak=0 kknee=0.8 nknee=3 sknee=0 clmi=0 clmw=0 qclm=1 kpoly=0
     cgdo=0 cpgd=0 cold=0.05n co=0.05n vfbo=-1.2 mov=0.3 ovsmooth=0.02 cgdl=0 ckappad=0.2 cjov=0 vjov=0.5 mjov=0.2
     cgso=0 cpgs=0 cold_s=0.05n co_s=0.05n vfbo_s=-1.2 mov_s=0.3 cgsl=0 ckappas=0.2 cjov_s=0 vjov_s=0.5 mjov_s=0.2
     cfr=0 cgbo=0 rg=0.1 rshg=1 rgcon=1 knqs=0.02 rs=0.1 rd=0.1 rsw=10u rdw=10u rsh=1 tcr=-2m rb=1 rbw=0.1m
     jgc=1 kgc=0 jgov=10n jgb=1 jgv=0.5 vgv=0.9 vtun=0.9 jgidl=1m vgidl=10 vfbgidl=-0.2 kgidl=0
     aii=0.5 bii=10 kii=0.3 cii=0 dii=-0.05 vii=0.2
     rint=1p rbf=1 rdbw=0.1m rsbw=0.1m cdsw=0 factrg=0.5 factrb=0.5 factrj=0.5
     ldifo=0.2u cjswg=10p jswg=0.01p factnw=0.7 factni=0.7 kfq=-1 kfv=0
     ldif=0.2u cj=0.3m pb=0.5 mj=0.2 cjsw=10p pbsw=0.5 mjsw=0.1 fc=0.3 js=10n jsw=0.01p nj=1 eg=1 xti=1
     opsign=0 tcj=0 tcjsw=0 tpb=0 tpbsw=0 nhot=0 kf=1e-26 ef=0.8 lref=0.1u wref=0.1u ltop=0.5u wtop=1u haloexp=0.3 edgeexp=0.3 sceexp=1.5",
    "tox=15n vto=0.8 gamma=0.8 phi=1 u0=0.06 vmax=2e5 sigma=0.04 lc=60n vclm=1 dl=30n dw=30n tnom=30
     k2=0.05 k3=0.01 vbmax=6 sigmab=0.01 sigmai=0.02 dits=0.03 vdits=0.5 n0=0.3 nd=0.05 nb=0.03
     theta=0.6 theta2=0.2 thetab=0.5 thetac=1 vcoul=0.3 nsat=0.4 kclm=2 vacc=0.4 dvtq=0.04 kqsat=1.5 factq=1.2 factov=1.2 cfr=0.1n
     ditsb=0.8 vinv=0.15 thetas=0.25 kcoul=1 nweak=2 kknee=2 nknee=12 sknee=1.1 clmi=0.5 clmw=0.3 qclm=8 kpoly=0.2
     cgdo=0.4n cpgd=0.3n cold=0.4n co=0.5n vfbo=-0.2 mov=3 ovsmooth=0.3 cgdl=0.3n ckappad=2 cjov=0.5n vjov=2 mjov=1
     cgso=0.4n cpgs=0.3n cold_s=0.4n co_s=0.5n vfbo_s=-0.2 mov_s=3 cgsl=0.3n ckappas=2 cjov_s=0.5n vjov_s=2 mjov_s=1
     cfr=0.1n cgbo=0.1n rg=5 rshg=15 rgcon=30 knqs=0.2 rs=3 rd=3 rsw=400u rdw=400u rsh=100 tcr=3m rb=100 rbw=3m
     jgc=100 kgc=4 jgov=2u jgb=30 jgv=5 vgv=1.3 vtun=2 jgidl=0.1 vgidl=25 vfbgidl=0.5 kgidl=0.2
     aii=10 bii=25 kii=1.2 cii=1 dii=0.1 vii=5
     rint=20p rbf=300 rdbw=3m rsbw=3m cdsw=0.3n factrg=2 factrb=2 factrj=2
     ldifo=1u cjswg=300p jswg=10p factnw=2 factni=2 kfq=1 kfv=2
     ldif=1u cj=2m pb=1.1 mj=1 cjsw=300p pbsw=1.1 mjsw=0.6 fc=0.9 js=10u jsw=10p nj=1.5 eg=1.2 xti=4
     opsign=0 tcj=2m tcjsw=2m tpb=3m tpbsw=3m nhot=3 kf=1e-23 ef=1.3 lref=0.2u wref=0.5u ltop=20u wtop=20u haloexp=0.8 edgeexp=0.8 sceexp=4",
];

/// The parameters that make the source differ from the drain.
pub const ONE_SIDED: &str =
    "cgso cpgs cold_s co_s vfbo_s mov_s cgsl ckappas cjov_s vjov_s mjov_s rs rd rdw rsbw nrd nrs ad as pd ps";

/// The parameters that give the device inner nodes, and those that change what lies between them.
pub const INNER_NODES: &str = "rg rshg rgcon knqs rs rd rsw rdw rsh rb rbw ignmod nqsmod rint rbf rdbw rsbw \
    rfold factrg factrb factrj";

/// The parameters that switch a leakage current on. Without them, and without the junctions', only the channel conducts.
pub const LEAKAGE: &str = "jgc jgov jgb jgv jgidl aii";

/// A card with an instance line.
#[derive(Clone, Debug)]
pub struct Case {
    pub card: Values,
    pub instance: Values,
}

impl Case {
    pub fn new(card: &str, instance: &str) -> Self {
        Self { card: values(card), instance: values(instance) }
    }

    /// Our plugin's transistor.
    #[track_caller]
    pub fn device(&self) -> super::host::Device {
        Module::acmos().device(&self.card, &self.instance)
    }

    /// The case with more values (`"rg=5 m=2"`), each on the card or the instance as it belongs.
    #[track_caller]
    pub fn and(&self, text: &str) -> Self {
        values(text).0.iter().fold(self.clone(), |case, (name, &value)| case.with(name, value))
    }

    #[track_caller]
    pub fn with(&self, name: &str, value: f64) -> Self {
        match Module::acmos().parameter(name).kind {
            Kind::Model => Self { card: self.card.with(name, value), instance: self.instance.clone() },
            _ => Self { card: self.card.clone(), instance: self.instance.with(name, value) },
        }
    }

    pub fn without(&self, names: &str) -> Self {
        Self { card: self.card.without(names), instance: self.instance.without(names) }
    }

    /// The same device with the other polarity.
    pub fn mirrored(&self) -> Self {
        let other = self.without("nmos pmos").with("type", -self.card.polarity());
        let signed = [("vto", self.card.get("vto")), ("delvto", self.instance.get("delvto"))];
        signed
            .into_iter()
            .fold(other, |case, (name, value)| value.map_or(case.clone(), |v| case.with(name, -v)))
    }
}

/// SplitMix64: the same numbers for a seed on every machine.
pub struct Random(pub u64);

impl Random {
    /// In [0, 1).
    pub fn unit(&mut self) -> f64 {
        self.0 = self.0.wrapping_add(0x9e37_79b9_7f4a_7c15);
        let mixed = (self.0 ^ (self.0 >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        let mixed = (mixed ^ (mixed >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
        ((mixed ^ (mixed >> 31)) >> 11) as f64 / (1u64 << 53) as f64
    }

    pub fn between(&mut self, low: f64, high: f64) -> f64 {
        low + (high - low) * self.unit()
    }

    /// Evenly in the logarithm.
    pub fn decades(&mut self, low: f64, high: f64) -> f64 {
        self.between(low.ln(), high.ln()).exp()
    }

    pub fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[(self.unit() * choices.len() as f64) as usize]
    }

    /// A plausible transistor of either polarity, with every effect on.
    pub fn case(&mut self) -> Case {
        let [least, most] = PLAUSIBLE.map(values);
        let mut card = values("type=1");
        for Declared { name, integer, default, min, max, .. } in card_parameters() {
            let value = match least.get(name) {
                Some(least) => self.between(least, most[name]),
                None if *integer => self.between(*min, max + 1.0).floor(),
                None => (default + self.between(-2e-3, 2e-3) * (max - min)).clamp(*min, *max),
            };
            card.0.insert(name.clone(), value);
        }
        let case = Case { card, instance: self.instance() };
        if self.unit() < 0.5 { case } else { case.mirrored() }
    }

    /// A plausible instance line. Its junctions take their sizes from the card half of the time.
    pub fn instance(&mut self) -> Values {
        let nf = self.pick(&[1.0, 1.0, 2.0, 3.0, 16.0]);
        let (w, l) = (nf * self.decades(0.2e-6, 10e-6), self.decades(0.12e-6, 10e-6));
        let mut instance = Values::default().with("w", w).with("l", l).with("nf", nf);
        let mut varied = vec![("temp", -55.0, 175.0), ("delvto", -0.05, 0.05), ("factuo", 0.8, 1.2)];
        if self.unit() < 0.5 {
            varied.extend(["ad", "as"].map(|area| (area, 0.2e-6 * w, 1e-6 * w)));
            varied.extend(["pd", "ps"].map(|perimeter| (perimeter, w, 3.0 * w)));
        }
        for (name, low, high) in varied {
            instance = instance.with(name, self.between(low, high));
        }
        instance
    }

    /// A case that setup accepts, with about `share` of its values at the ends of their ranges or anywhere between.
    pub fn extreme_case(&mut self, share: f64) -> Case {
        static INSTANCE: OnceLock<Vec<Declared>> = OnceLock::new();
        let instance = INSTANCE.get_or_init(|| declared(Module::acmos(), Kind::Instance));
        loop {
            let mut case = self.case();
            for (table, values) in [(card_parameters(), &mut case.card), (instance, &mut case.instance)] {
                for parameter in table.iter().filter(|parameter| !parameter.name.ends_with("temp")) {
                    if self.unit() < share {
                        values.0.insert(parameter.name.clone(), self.extreme(parameter));
                    }
                }
            }
            if Module::acmos().try_device(&case.card, &case.instance).is_ok() {
                return case;
            }
        }
    }

    /// A value at an end of the range, at or near 0, or anywhere between.
    pub fn extreme(&mut self, &Declared { integer, min, max, .. }: &Declared) -> f64 {
        let tiny = self.pick(&[min, max]) * self.decades(1e-12, 1.0);
        let choices = [min, max, self.between(min, max), tiny, 0.0, 1e-300];
        let value = self.pick(&choices).clamp(min, max);
        if integer { value.round() } else { value }
    }

    /// Drain, gate, source and bulk voltages, from accumulation to strong inversion, with either end as the source
    /// and the junctions at most slightly forward. One in eight has exactly Vds = 0.
    pub fn bias(&mut self, polarity: f64) -> [f64; 4] {
        let (vs, vgs, vb) = (self.between(-0.3, 1.0), self.between(-1.5, 2.0), self.between(-1.0, 1.0));
        let (small, large) = (self.decades(1e-4, 0.1), self.between(0.0, 2.0));
        let vd = vs + self.pick(&[0.0, small, small, large, large, large, large, large]);
        let [vd, vs, vg] = self.pick(&[[vd, vs, vs + vgs], [vs, vd, vs + vgs]]);
        [vd, vg, vs, 0.0].map(|voltage| polarity * (voltage + vb))
    }
}

/// The `acmos` models in netlist text, by name.
pub fn models(text: &str) -> Vec<(String, Values)> {
    let lines = text.lines().map(|line| line.split([';', '$']).next().unwrap().trim());
    let kept: Vec<&str> = lines.filter(|line| !line.is_empty() && !line.starts_with('*')).collect();
    let statements = kept.join("\n").replace("\n+", " ").replace(['(', ')'], " ").to_lowercase();
    let model = |statement: &str| match statement.split_whitespace().collect::<Vec<_>>()[..] {
        [".model", name, "acmos", ref words @ ..] => Some((name.into(), values(&words.join(" ")))),
        _ => None,
    };
    statements.lines().filter_map(model).collect()
}

/// A card that comes with the product.
pub struct Shipped {
    pub name: String,
    pub card: Values,
    pub supply: f64,
    /// The process's shortest gate.
    pub shortest: f64,
}

/// The example cards of the netlists, and the fitted ones.
pub fn shipped() -> Vec<Shipped> {
    let mut files = vec![super::repo("netlists/cards.lib")];
    let fitted = std::fs::read_dir(super::repo("ngspice-plugin/cards")).into_iter().flatten();
    files.extend(
        fitted.map(|entry| entry.unwrap().path()).filter(|path| path.extension() == Some("lib".as_ref())),
    );
    files.sort();
    let describe = |(name, card): (String, Values)| {
        let (supply, shortest) = if name.starts_with("sky130") { (1.8, 0.15e-6) } else { (1.2, 0.13e-6) };
        Shipped { name, card, supply, shortest }
    };
    files.iter().flat_map(|path| models(&std::fs::read_to_string(path).unwrap())).map(describe).collect()
}
