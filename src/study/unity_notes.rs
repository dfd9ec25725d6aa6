//! Says where fT and fmax are no true crossings or are left out, and what would help.

use crate::rf::Unity;

/// The ends of the sentences that ask for another range of frequencies; empty where the user cannot choose.
pub struct RangeAdvice {
    pub lower: &'static str,
    pub higher: &'static str,
}

/// One note for each reason among `points`, which hold fT and then, if it is shown, fmax.
pub fn unity_notes<const N: usize>(points: &[[Unity; N]], advice: &RangeAdvice) -> Vec<String> {
    let mut notes = Vec::new();
    for (index, (symbol, gain)) in [("fT", "|h21|"), ("fmax", "U")].into_iter().enumerate().take(N) {
        let mut unities: Vec<_> = points.iter().map(|point| point[index]).collect();
        unities.sort_by_key(|unity| unity.method());
        for same in unities.chunk_by(|a, b| a.method() == b.method()) {
            let reason = reason(same[0], symbol, gain, advice);
            notes.extend(
                reason.map(|reason| format!("At {} of {} points {reason}.", same.len(), points.len())),
            );
        }
    }
    notes
}

fn reason(
    unity: Unity,
    symbol: &str,
    gain: &str,
    RangeAdvice { lower, higher }: &RangeAdvice,
) -> Option<String> {
    Some(match unity {
        Unity::Crossing(_) => return None,
        Unity::Extrapolated(_) => format!(
            "{gain} stays above 1 in the range or levels off, so {symbol} is extrapolated at −20 dB/decade"
        ),
        Unity::NoGain => format!("{gain} is never above 1, so there is no {symbol} in range{lower}"),
        Unity::Undefined => {
            format!("{gain} is infinite, so there is no {symbol}; that needs a gate resistance")
        }
        Unity::OffSlope => format!(
            "{gain} stays above 1 and does not clearly fall at −20 dB/decade, so {symbol} cannot be extrapolated{higher}"
        ),
        Unity::TooFar => format!("{symbol} would be an extrapolation over more than two decades{higher}"),
        Unity::Off => format!("the transistor is off: with no gain, it has no {symbol}"),
        Unity::QuasiStatic => format!(
            "{symbol} is left out: it lies too far above fT or the channel's own transit frequency for a quasi-static \
             model. A distributed channel holds up to 10 fT: set nqsmod=1 in an acmos card, or use a kit's RF model"
        ),
        Unity::BeyondModel => format!(
            "{symbol} is left out: it lies above 10 fT, where the distributed channel is not verified. \
             More current raises fT"
        ),
    })
}
