//! An x-y plot, drawn as SVG.

use super::axis::{Axis, Scale};
use super::legend::{self, Entry};
use super::path::{self, Pixel};
use super::style::Style;
use super::text::escape;

const WIDTH: f64 = 560.0;
const LEFT: f64 = 66.0;
const TOP: f64 = 40.0;
const FRAME_WIDTH: f64 = 474.0;
const FRAME_HEIGHT: f64 = 290.0;
const BOTTOM: f64 = TOP + FRAME_HEIGHT;
const GUIDE_LABEL: &str = r##" font-size="11" fill="#444" text-anchor="end" transform="rotate(-90)""##;

/// One curve. Series with the same label share a colour and a legend entry; an empty label has no entry.
/// A point that is not finite leaves a gap.
#[derive(Clone, Debug)]
pub struct Series {
    label: String,
    style: Style,
    points: Vec<(f64, f64)>,
}

impl Series {
    pub fn new(label: impl Into<String>, style: Style, points: impl IntoIterator<Item = (f64, f64)>) -> Self {
        Self { label: label.into(), style, points: points.into_iter().collect() }
    }

    pub fn line(label: impl Into<String>, points: impl IntoIterator<Item = (f64, f64)>) -> Self {
        Self::new(label, Style::Solid, points)
    }

    pub fn points(label: impl Into<String>, points: impl IntoIterator<Item = (f64, f64)>) -> Self {
        Self::new(label, Style::Points, points)
    }
}

#[derive(Clone, Debug)]
pub struct Plot {
    title: String,
    subtitle: String,
    x: Axis,
    y: Axis,
    series: Vec<Series>,
    keys: Vec<(Style, String)>,
    x_guides: Vec<(f64, String)>,
    y_guides: Vec<f64>,
    pub(super) caption: String,
}

impl Plot {
    pub fn new(title: impl Into<String>, x: Axis, y: Axis) -> Self {
        let (subtitle, series, keys, x_guides, y_guides, caption) = Default::default();
        Self { title: title.into(), subtitle, x, y, series, keys, x_guides, y_guides, caption }
    }

    pub fn add(&mut self, series: Series) -> &mut Self {
        self.series.push(series);
        self
    }

    /// Explains a style in the legend, such as "measured" for points, if a visible series has it.
    pub fn key(&mut self, style: Style, meaning: impl Into<String>) -> &mut Self {
        let key = (style, meaning.into());
        if !self.keys.contains(&key) {
            self.keys.push(key);
        }
        self
    }

    /// A labelled vertical reference line.
    pub fn guide_x(&mut self, x: f64, label: impl Into<String>) -> &mut Self {
        self.x_guides.push((x, label.into()));
        self
    }

    /// A horizontal reference line, such as 0 dB.
    pub fn guide_y(&mut self, y: f64) -> &mut Self {
        self.y_guides.push(y);
        self
    }

    /// A small line under the title, for the conditions that all curves share.
    pub fn subtitle(&mut self, text: impl Into<String>) -> &mut Self {
        self.subtitle = text.into();
        self
    }

    /// Text that a page shows under the plot.
    pub fn caption(&mut self, text: impl Into<String>) -> &mut Self {
        self.caption = text.into();
        self
    }

    /// Whether no series has a point to draw.
    pub fn is_empty(&self) -> bool {
        self.visible().next().is_none()
    }

    /// A complete SVG image, which can also stand inside an HTML page.
    pub fn svg(&self) -> String {
        let points = || self.series.iter().flat_map(|s| &s.points).filter(|point| self.can_show(point));
        let dotted = self.series.iter().any(|series| series.style == Style::Points);
        let x = self.x.fit(points().map(|point| point.0), if dotted { 0.015 } else { 0.0 });
        let y = self.y.fit(points().filter(|p| self.x.is_within_limits(p.0)).map(|point| point.1), 0.04);

        let mut body = String::new();
        self.draw_axes(&mut body, &x, &y);
        body += r#"<g stroke-width="1.8" stroke-linecap="round" stroke-linejoin="round">"#;
        let entries = self.entries();
        self.draw_series(&mut body, &entries, &x, &y);
        let mut height = BOTTOM + 54.0;
        for entries in [self.listed(entries), self.key_entries()] {
            height += legend::draw(&mut body, &entries, LEFT, height, FRAME_WIDTH);
        }
        format!(
            "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{WIDTH}\" height=\"{height}\" \
             viewBox=\"0 0 {WIDTH} {height}\" role=\"img\" aria-label=\"{}\" fill=\"#222\" \
             font-family=\"Helvetica,Arial,sans-serif\" font-size=\"11.5\">\n\
             <rect width=\"100%\" height=\"100%\" fill=\"#fff\"/>\n{body}</g></svg>\n",
            escape(&self.title)
        )
    }

    fn can_show(&self, point: &(f64, f64)) -> bool {
        self.x.can_show(point.0) && self.y.can_show(point.1)
    }

    fn visible(&self) -> impl Iterator<Item = &Series> {
        self.series.iter().filter(|series| series.points.iter().any(|point| self.can_show(point)))
    }

    /// One entry for each label. Series without points count too, so that colours agree between plots.
    fn entries(&self) -> Vec<Entry> {
        let mut labels: Vec<&str> = Vec::new();
        for series in &self.series {
            if !labels.contains(&series.label.as_str()) {
                labels.push(&series.label);
            }
        }
        let entry = |(index, label): (usize, &&str)| {
            let used = || self.visible().filter(|series| series.label == *label).map(|series| series.style);
            let line = used().find(|&style| style != Style::Points);
            let styles = used().find(|&style| style == Style::Points).into_iter().chain(line).collect();
            Entry { text: (*label).into(), colour: legend::colour(index, labels.len()), styles }
        };
        labels.iter().enumerate().map(entry).collect()
    }

    fn listed(&self, mut entries: Vec<Entry>) -> Vec<Entry> {
        entries.retain(|entry| !entry.text.is_empty() && !entry.styles.is_empty());
        legend::thinned(entries)
    }

    fn key_entries(&self) -> Vec<Entry> {
        let used = self.keys.iter().filter(|key| self.visible().any(|series| series.style == key.0));
        used.map(|(style, text)| Entry { text: text.clone(), colour: "#555".into(), styles: vec![*style] })
            .collect()
    }

    fn draw_axes(&self, svg: &mut String, x: &Scale, y: &Scale) {
        let across = |value: f64| tenth(LEFT + x.position(value) * FRAME_WIDTH);
        let up = |value: f64| tenth(BOTTOM - y.position(value) * FRAME_HEIGHT);
        let mut rule = |xs: &[f64], ys: &[f64], colour: &str| {
            let verticals = xs.iter().map(|&value| format!("M{} {TOP}V{BOTTOM}", across(value)));
            let horizontals = ys.iter().map(|&value| format!("M{LEFT} {}h{FRAME_WIDTH}", up(value)));
            let data: String = verticals.chain(horizontals).collect();
            if !data.is_empty() {
                *svg += &format!("<path d=\"{data}\" stroke=\"{colour}\"/>\n");
            }
        };
        let values = |ticks: &[(f64, String)]| ticks.iter().map(|tick| tick.0).collect::<Vec<_>>();
        let inside = |scale: &Scale, value: f64| (0.0..=1.0).contains(&scale.position(value));
        let x_guides: Vec<_> = self.x_guides.iter().filter(|guide| inside(x, guide.0)).cloned().collect();
        let y_guides: Vec<_> = self.y_guides.iter().copied().filter(|&value| inside(y, value)).collect();
        rule(&x.minor_ticks, &y.minor_ticks, "#f1f1f1");
        rule(&values(&x.ticks), &values(&y.ticks), "#dcdcdc");
        rule(&values(&x_guides), &y_guides, "#777");
        *svg += &format!(
            "<path d=\"M{LEFT} {TOP}h{FRAME_WIDTH}V{BOTTOM}H{LEFT}z\" fill=\"none\" stroke=\"#555\"/>\n"
        );

        let text = |x: f64, y: f64, attributes: &str, content: &str| {
            format!(r#"<text x="{x}" y="{y}"{attributes}>{}</text>"#, escape(content))
        };
        *svg += r#"<g text-anchor="end">"#;
        svg.extend(y.ticks.iter().map(|(value, label)| text(LEFT - 6.0, tenth(up(*value) + 4.0), "", label)));
        *svg += "</g>\n<g text-anchor=\"middle\">";
        svg.extend(x.ticks.iter().map(|(value, label)| text(across(*value), BOTTOM + 16.0, "", label)));
        // Neighbouring guides, like fT and fmax, have their labels on opposite sides.
        let leftmost = x_guides.iter().map(|guide| guide.0).fold(f64::INFINITY, f64::min);
        for (value, label) in &x_guides {
            let side = if *value == leftmost || x.position(*value) > 0.99 { -4.0 } else { 12.0 };
            *svg += &text(-TOP - 6.0, tenth(across(*value) + side), GUIDE_LABEL, label);
        }
        let centre = LEFT + FRAME_WIDTH / 2.0;
        *svg += &text(centre, BOTTOM + 35.0, r#" font-size="12.5""#, &x.title);
        let turned = r#" font-size="12.5" transform="rotate(-90)""#;
        *svg += &text(-TOP - FRAME_HEIGHT / 2.0, 17.0, turned, &y.title);
        let mut heading = |content: &str, y: f64, largest: f64, look: &str| {
            let content = legend::shortened(content, 110);
            let size =
                tenth((11.0 * (FRAME_WIDTH + 30.0) / legend::text_width(&content).max(1.0)).min(largest));
            *svg += &text(centre, y, &format!(r#" font-size="{size}" {look}"#), &content);
        };
        heading(
            &self.title,
            if self.subtitle.is_empty() { 28.0 } else { 17.0 },
            13.5,
            r#"font-weight="bold""#,
        );
        heading(&self.subtitle, 33.0, 11.0, r##"fill="#555""##);
        *svg += "</g>\n";
    }

    fn draw_series(&self, svg: &mut String, entries: &[Entry], x: &Scale, y: &Scale) {
        // A nested image clips without an id, which would have to be unique in a page.
        *svg += &format!(
            r#"<svg x="{LEFT}" y="{TOP}" width="{FRAME_WIDTH}" height="{FRAME_HEIGHT}" fill="none">"#
        );
        let pixel = |point: &(f64, f64)| -> Pixel {
            let near = |position: f64| position.clamp(-100.0, 100.0);
            (near(x.position(point.0)) * FRAME_WIDTH, near(1.0 - y.position(point.1)) * FRAME_HEIGHT)
        };
        let (dots, lines): (Vec<_>, Vec<_>) =
            self.visible().partition(|series| series.style == Style::Points);
        for series in dots.into_iter().chain(lines) {
            let runs = series.points.split(|point| !self.can_show(point));
            let runs: Vec<Vec<_>> = runs.map(|run| run.iter().map(pixel).collect()).collect();
            let colour =
                entries.iter().find(|entry| entry.text == series.label).map_or("", |entry| &entry.colour);
            let mut draw = |data: String, attributes: &str| {
                let label = escape(&series.label);
                if !data.is_empty() {
                    *svg += &format!(
                        "\n<path d=\"{data}\" stroke=\"{colour}\"{attributes}><title>{label}</title></path>"
                    );
                }
            };
            if series.style == Style::Points {
                draw(path::dots(runs.into_iter().flatten()), series.style.attributes());
            } else {
                let (lone, joined): (Vec<_>, Vec<_>) = runs.into_iter().partition(|run| run.len() < 2);
                draw(path::lines(&joined), series.style.attributes());
                draw(path::dots(lone.into_iter().flatten()), r#" stroke-width="5""#);
            }
        }
        *svg += "</svg>\n";
        if self.is_empty() {
            *svg += &format!(r#"<text x="{}" y="{}">No values to show</text>"#, LEFT + 12.0, TOP + 22.0);
        }
    }
}

fn tenth(value: f64) -> f64 {
    (value * 10.0).round() / 10.0
}
