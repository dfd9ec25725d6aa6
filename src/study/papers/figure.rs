//! One figure of a paper, as a plot and as a table.

use crate::report::{Cell, Column, Plot, Series, Style, Table};
use crate::study::Results;

/// A plot whose curves share their x values, and the same numbers as CSV.
pub struct PaperFigure {
    name: &'static str,
    pub plot: Plot,
    /// The x values first.
    columns: Vec<(String, Vec<f64>)>,
}

impl PaperFigure {
    pub fn new(name: &'static str, plot: Plot, x_name: &str, x: Vec<f64>) -> Self {
        Self { name, plot, columns: vec![(x_name.into(), x)] }
    }

    pub fn add(&mut self, column: impl Into<String>, label: &str, style: Style, y: Vec<f64>) {
        self.plot.add(Series::new(label, style, self.columns[0].1.iter().copied().zip(y.iter().copied())));
        self.columns.push((column.into(), y));
    }

    fn csv(&self) -> String {
        let mut table = Table::new(self.columns.iter().map(|(name, _)| Column::number(name, name, "")));
        for index in 0..self.columns[0].1.len() {
            table.row(self.columns.iter().map(|(_, values)| Cell::from(values[index])));
        }
        table.csv()
    }
}

pub fn show(results: &mut Results, figures: Vec<PaperFigure>) {
    for figure in &figures {
        results.file(format!("{}.csv", figure.name), figure.csv());
    }
    results.plots(figures.into_iter().map(|figure| (figure.name.into(), figure.plot)).collect());
}
