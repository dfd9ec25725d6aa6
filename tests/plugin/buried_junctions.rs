//! What a junction behind a substrate resistance reports.

use crate::assert_close;
use crate::common::cards::Case;

#[test]
fn the_reported_capacitance_follows_the_voltage_behind_the_resistance() {
    for polarity in [1.0, -1.0] {
        let case = Case::new("cj=1m pb=0.8 mj=0.4 rdbw=2m rsbw=3m", "ad=9p as=14p").with("type", polarity);
        let mut device = case.device();
        let mut voltages = device.spread(&[1.5, 1.0, 0.5, 0.0].map(|volts| polarity * volts));
        let point = device.evaluate(&voltages);
        voltages[point.place("bd")] = polarity * 0.3;
        voltages[point.place("bs")] = polarity * -0.2;
        device.evaluate(&voltages);
        for (name, area, reverse) in [("cjd", 9e-12, 1.2), ("cjs", 14e-12, 0.7)] {
            let expected = 1e-3 * area / f64::powf(1.0 + reverse / 0.8, 0.4);
            assert_close!(device.output(name), expected, 1e-8; "{name}");
        }
    }
}
