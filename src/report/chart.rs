//! One plot as SVG. plotters lays out the axes; the series carry their method, so that the page can colour and hide them.

use std::ops::Range;

use maud::{Markup, PreEscaped, html};
use plotters::coord::ranged1d::{AsRangedCoord, ValueFormatter};
use plotters::prelude::*;

const SIZE: (u32, u32) = (560, 420);

pub(super) struct Axis {
    pub title: String,
    pub is_logarithmic: bool,
}

pub(super) struct Series {
    /// The place of its method among the report's rows.
    pub method: usize,
    pub points: Vec<(f64, f64)>,
    /// What each point is, if they are drawn as dots. With none they make a line.
    pub labels: Vec<String>,
}

pub(super) struct Chart {
    pub axes: [Axis; 2],
    /// Whether both axes measure the same, and so share a range and have a diagonal.
    pub is_square: bool,
    pub series: Vec<Series>,
}

impl Chart {
    /// `names` are those of all methods.
    pub fn draw(&self, names: &[String]) -> Markup {
        let (x, y) = (self.range(0), self.range(1));
        let drawn = match [&self.axes[0], &self.axes[1]].map(|axis| axis.is_logarithmic) {
            [false, false] => self.draw_in(x, y, names),
            [true, false] => self.draw_in(x.log_scale(), y, names),
            [false, true] => self.draw_in(x, y.log_scale(), names),
            [true, true] => self.draw_in(x.log_scale(), y.log_scale(), names),
        };
        drawn.expect("drawing into a string cannot fail")
    }

    fn range(&self, axis: usize) -> Range<f64> {
        let points = self.series.iter().flat_map(|series| &series.points);
        let values = points.map(|&(x, y)| if self.is_square { x.max(y) } else { [x, y][axis] });
        let (least, most) = values.fold((f64::MAX, 0.0f64), |(least, most), value| (least.min(value), most.max(value)));
        if self.axes[axis].is_logarithmic {
            let start = 10f64.powf(least.log10().floor());
            start..(1.2 * most).max(10.0 * start)
        } else {
            0.0..(1.05 * most).max(1.0)
        }
    }

    fn draw_in<X, Y>(&self, x: X, y: Y, names: &[String]) -> Option<Markup>
    where
        X: AsRangedCoord<Value = f64, CoordDescType: ValueFormatter<f64>>,
        Y: AsRangedCoord<Value = f64, CoordDescType: ValueFormatter<f64>>,
    {
        let mut frame = String::new();
        let marks = {
            let area = SVGBackend::with_string(&mut frame, SIZE).into_drawing_area();
            let mut builder = ChartBuilder::on(&area);
            let mut chart =
                builder.margin(14).x_label_area_size(46).y_label_area_size(58).build_cartesian_2d(x, y).ok()?;
            let (ink, spell) = (RGBColor(0x3b, 0x44, 0x52), |value: &f64| compact(*value));
            let mut mesh = chart.configure_mesh();
            mesh.max_light_lines(0).bold_line_style(RGBColor(0xe6, 0xe9, 0xee)).axis_style(RGBColor(0x9a, 0xa3, 0xb0));
            mesh.label_style(("sans-serif", 18).into_font().color(&ink)).x_labels(8).y_labels(8);
            mesh.x_label_formatter(&spell).y_label_formatter(&spell);
            mesh.x_desc(&self.axes[0].title).y_desc(&self.axes[1].title).draw().ok()?;
            self.marks(&|point| chart.backend_coord(&point), names)
        };
        let inner = frame.split_once('>')?.1.rsplit_once("</svg>")?.0;
        Some(html! {
            svg xmlns="http://www.w3.org/2000/svg" viewBox={ "0 0 " (SIZE.0) " " (SIZE.1) } role="img"
                aria-label={ (self.axes[1].title) " against " (self.axes[0].title) } { (PreEscaped(inner)) (marks) }
        })
    }

    fn marks(&self, pixel: &dyn Fn((f64, f64)) -> (i32, i32), names: &[String]) -> Markup {
        let path = |points: &[(f64, f64)]| {
            let mut pixels: Vec<String> =
                points.iter().map(|&point| pixel(point)).map(|(x, y)| format!("{x},{y}")).collect();
            pixels.dedup();
            pixels.join(" ")
        };
        let end = self.range(0).end;
        html! {
            @if self.is_square { polyline points=(path(&[(0.0, 0.0), (end, end)])) stroke="#9aa3b0" stroke-dasharray="5 4" {} }
            @for Series { method, points, labels } in &self.series {
                g .series .dots[!labels.is_empty()] data-method=(method) {
                    @if labels.is_empty() {
                        polyline points=(path(points)) fill="none" stroke="currentColor" stroke-width="2.4"
                            stroke-linejoin="round" stroke-linecap="round" { title { (names[*method]) } }
                    }
                    @for (&point, label) in points.iter().zip(labels) {
                        circle cx=(pixel(point).0) cy=(pixel(point).1) r="3.6" fill="currentColor" fill-opacity=".7" {
                            title { (label) }
                        }
                    }
                }
            }
        }
    }
}

/// A number in few signs, such as `0.01`, `250` or `4.2M`.
pub(super) fn compact(value: f64) -> String {
    let (scale, unit) =
        [(1e9, "G"), (1e6, "M"), (1e3, "k")].into_iter().find(|&(scale, _)| value >= scale).unwrap_or((1.0, ""));
    let digits = format!("{:.*}", if value < 1.0 { 6 } else { 1 }, value / scale);
    format!("{}{unit}", digits.trim_end_matches('0').trim_end_matches('.'))
}
