//! A grid of numbers whose cells darken with their value. It is a table, so it reads without colour too.

use super::text::escape;

/// From nothing, through the value that counts as high, to twice that. Dark text reads on all of them.
const SHADES: [[f64; 3]; 3] = [[244., 250., 255.], [255., 221., 140.], [240., 125., 95.]];

pub struct HeatMap {
    pub title: String,
    pub caption: String,
    /// What the rows and the columns stand for.
    pub axes: [String; 2],
    pub columns: Vec<String>,
    /// The label of each row, from the top, and a value or none for each column.
    pub rows: Vec<(String, Vec<Option<f64>>)>,
    /// Cells beyond this are bold.
    pub high: f64,
}

impl HeatMap {
    pub(super) fn html(&self) -> String {
        let heading = |scope: &str, text: &str| format!("<th scope=\"{scope}\">{}</th>", escape(text));
        let row = |(label, values): &(String, Vec<Option<f64>>)| {
            let cells: String = values.iter().map(|&value| self.cell(value)).collect();
            format!("<tr>{}{cells}</tr>\n", heading("row", label))
        };
        format!(
            "<figure class=\"map\"><table><caption>{}</caption>\n<tr><th rowspan=\"2\">{}</th><th colspan=\"{}\">{}</th></tr>\n\
             <tr>{}</tr>\n{}</table><figcaption>{}</figcaption></figure>\n",
            escape(&self.title),
            escape(&self.axes[0]),
            self.columns.len(),
            escape(&self.axes[1]),
            self.columns.iter().map(|label| heading("col", label)).collect::<String>(),
            self.rows.iter().map(row).collect::<String>(),
            escape(&self.caption)
        )
    }

    fn cell(&self, value: Option<f64>) -> String {
        let Some(value) = value.filter(|value| value.is_finite()) else { return "<td>–</td>".into() };
        let along = (value / self.high).clamp(0.0, 2.0);
        let stop = usize::from(along > 1.0);
        let channel = |c: usize| {
            (SHADES[stop][c] + (along - stop as f64) * (SHADES[stop + 1][c] - SHADES[stop][c])) as u8
        };
        let (weight, decimals) =
            (if value > self.high { ";font-weight:bold" } else { "" }, usize::from(value < 9.95));
        format!(
            "<td style=\"background:#{:02x}{:02x}{:02x}{weight}\">{value:.decimals$}</td>",
            channel(0),
            channel(1),
            channel(2)
        )
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn cells_hold_their_numbers_and_labels_stay_text() {
        let tag = || "<i>".to_owned();
        let values = vec![Some(0.0), Some(5.0), Some(31.4), None, Some(f64::NAN)];
        let (axes, columns, rows) = ([tag(), tag()], vec![tag(); 5], vec![(tag(), values)]);
        let html = HeatMap { title: tag(), caption: tag(), axes, columns, rows, high: 5.0 }.html();
        let cells = "<td style=\"background:#f4faff\">0.0</td><td style=\"background:#ffdd8c\">5.0</td>\
                     <td style=\"background:#f07d5f;font-weight:bold\">31</td><td>–</td><td>–</td>";
        assert!(html.contains(cells) && !html.contains("<i>"), "{html}");
    }
}
