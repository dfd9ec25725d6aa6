//! Compact SVG path data from pixel positions.

use std::collections::HashSet;

pub(super) type Pixel = (f64, f64);

/// A curve may stray this far from a dropped point, in pixels.
const TOLERANCE: f64 = 0.08;

/// A polyline through each run of points.
pub(super) fn lines(runs: &[Vec<Pixel>]) -> String {
    let mut data = String::new();
    for run in runs {
        let mut kept = simplified(run).into_iter().map(tenths);
        let Some(mut last) = kept.next() else { continue };
        data += &format!("M{}l", pair(last));
        let mut steps = Vec::new();
        for point in kept {
            steps.push(pair((point.0 - last.0, point.1 - last.1)));
            last = point;
        }
        data += &steps.join(" ").replace(" -", "-");
    }
    data
}

/// A dot at each point, skipping those that another dot hides.
pub(super) fn dots(points: impl Iterator<Item = Pixel>) -> String {
    let mut taken = HashSet::new();
    let mut last = None;
    let mut data = String::new();
    for point in points.map(tenths).filter(|&(x, y)| taken.insert((x / 10, y / 10))) {
        data += &match last.replace(point) {
            None => format!("M{}h0", pair(point)),
            Some((x, y)) => format!("m{}h0", pair((point.0 - x, point.1 - y))),
        };
    }
    data
}

/// Ramer-Douglas-Peucker, with distances to the segment so that a curve may turn back on itself.
fn simplified(points: &[Pixel]) -> Vec<Pixel> {
    let mut keep = vec![points.len() < 3; points.len()];
    let mut spans = if points.len() < 3 { Vec::new() } else { vec![(0, points.len() - 1)] };
    while let Some((first, last)) = spans.pop() {
        (keep[first], keep[last]) = (true, true);
        let farthest = (first + 1..last)
            .map(|index| (index, distance_to_segment(points[index], points[first], points[last])))
            .max_by(|a, b| a.1.total_cmp(&b.1));
        if let Some((index, _)) = farthest.filter(|&(_, distance)| distance > TOLERANCE) {
            spans.extend([(first, index), (index, last)]);
        }
    }
    points.iter().zip(keep).filter_map(|(&point, keep)| keep.then_some(point)).collect()
}

fn distance_to_segment(point: Pixel, from: Pixel, to: Pixel) -> f64 {
    let (dx, dy) = (to.0 - from.0, to.1 - from.1);
    let (px, py) = (point.0 - from.0, point.1 - from.1);
    let along = ((px * dx + py * dy) / (dx * dx + dy * dy).max(1e-12)).clamp(0.0, 1.0);
    (px - along * dx).hypot(py - along * dy)
}

/// Whole tenths of a pixel, so that relative steps add up without drift.
fn tenths((x, y): Pixel) -> (i64, i64) {
    ((x * 10.0).round() as i64, (y * 10.0).round() as i64)
}

fn pair((x, y): (i64, i64)) -> String {
    format!("{} {}", x as f64 / 10.0, y as f64 / 10.0).replace(" -", "-")
}
