//! What a file says about its device: geometry, temperature and polarity.

use super::names::celsius_of;
use super::text_values::TextValues;

/// SI values and degrees Celsius; `None` where the file is silent.
#[derive(Debug, Clone, Copy, PartialEq, Default)]
pub struct Facts {
    /// 1 for NMOS, −1 for PMOS.
    pub polarity: Option<f64>,
    /// The width of all fingers of one of the `m` devices in parallel.
    pub w: Option<f64>,
    pub l: Option<f64>,
    pub nf: Option<f64>,
    pub m: Option<f64>,
    pub temp: Option<f64>,
    pub ad: Option<f64>,
    pub as_: Option<f64>,
    pub pd: Option<f64>,
    pub ps: Option<f64>,
}

impl Facts {
    /// Takes each fact from the file's `contents`, or else from its `name`, and notes every assumption.
    pub(super) fn new(
        contents: &TextValues,
        name: &TextValues,
        notes: &mut Vec<String>,
    ) -> Result<Self, String> {
        let mut note = |text: &str| super::notes::note(notes, text);
        let has_size = contents.get("l").and(contents.get("w").or(contents.get("wf"))).is_some();
        let mut from_either = |key: &str, what: &str| {
            let named = || name.get(key).filter(|_| !(has_size && what == "geometry"));
            let source = if key == "temp" { "name of the file or its folder" } else { "file name" };
            contents
                .get(key)
                .or_else(|| named().inspect(|_| note(&format!("{what} taken from the {source}"))))
        };
        let [w, wf, l, nf, m] = ["w", "wf", "l", "nf", "m"].map(|key| from_either(key, "geometry"));
        let (polarity, mut temp) = (from_either("type", "polarity"), from_either("temp", "temperature"));
        let [mut ad, mut as_, mut pd, mut ps] = ["ad", "as", "pd", "ps"].map(|key| contents.get(key));

        // No gate is 5 mm long or 10 cm wide, so such a number lacks its unit.
        let mut w = w.or(wf.map(|finger| finger * nf.unwrap_or(1.0)));
        let bare_length = l.is_some_and(|l| l >= 5e-3);
        let bare_width = w.is_some_and(|w| w >= if bare_length { 5e-3 } else { 0.1 });
        let l = l.map(|l| if bare_length { shifted(l, -6) } else { l });
        if bare_width {
            w = w.map(|w| shifted(w, -6));
        }
        for (area, perimeter) in [(&mut ad, &mut pd), (&mut as_, &mut ps)] {
            if bare_length && area.is_some_and(|area| area >= 1e-3) {
                (*area, *perimeter) = (area.map(|a| shifted(a, -12)), perimeter.map(|p| shifted(p, -6)));
            }
        }
        if bare_length || bare_width {
            note("a size without a unit was taken as micrometres");
        }
        if let Some(kelvin) = temp.filter(|&t| t > 225.0) {
            temp = Some(celsius_of(kelvin));
            note("a temperature above 225 was taken as kelvin");
        }

        for (key, value) in [("w", w), ("l", l), ("nf", nf), ("m", m)] {
            if let Some(value) = value.filter(|value| *value <= 0.0 || !value.is_finite()) {
                return Err(format!("{key} is {value}, but it must be greater than zero"));
            }
        }
        if [ad, as_, pd, ps].iter().flatten().any(|&size| size < 0.0) {
            return Err("a junction area or perimeter is negative".to_owned());
        }
        if temp.is_some_and(|t| t <= celsius_of(0.0)) {
            return Err("the temperature is below absolute zero".to_owned());
        }
        Ok(Self { polarity, w, l, nf, m, temp, ad, as_, pd, ps })
    }

    /// Whether both describe one device, allowing for the drift of a logged temperature.
    pub(super) fn same_device(&self, other: &Self) -> bool {
        let drift = self.temp.zip(other.temp).is_some_and(|(a, b)| (a - b).abs() < 1.0);
        *self == Self { temp: if drift { self.temp } else { other.temp }, ..*other }
    }
}

/// The value times 10^`power`, equal to the last bit to the same size written with its unit.
fn shifted(value: f64, power: i32) -> f64 {
    format!("{value}e{power}").parse().unwrap_or(value)
}
