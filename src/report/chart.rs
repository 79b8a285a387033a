//! One plot as SVG. plotters lays out the axes, but the series are drawn here: each must carry its method, so that the
//! page can colour and hide it.

use std::ops::Range;

use maud::{Markup, PreEscaped, html};
use plotters::coord::ranged1d::{AsRangedCoord, ValueFormatter};
use plotters::prelude::*;

const WIDTH: u32 = 560;
const HEIGHT: u32 = 420;

const TEXT_COLOUR: RGBColor = RGBColor(0x3b, 0x44, 0x52);
const GRID_COLOUR: RGBColor = RGBColor(0xe6, 0xe9, 0xee);
const AXIS_COLOUR: RGBColor = RGBColor(0x9a, 0xa3, 0xb0);

pub(super) struct Axis {
    title: String,
    is_logarithmic: bool,
}

impl Axis {
    pub fn linear(title: &str) -> Self {
        Self { title: title.to_owned(), is_logarithmic: false }
    }

    pub fn logarithmic(title: &str) -> Self {
        Self { title: title.to_owned(), is_logarithmic: true }
    }

    /// A range that holds `values`, with some room above them. It starts at zero, or is between powers of ten.
    fn range(&self, values: impl Iterator<Item = f64> + Clone) -> Range<f64> {
        let most = values.clone().fold(0.0, f64::max);
        if self.is_logarithmic {
            let least = values.fold(f64::MAX, f64::min);
            let start = 10f64.powf(least.log10().floor());
            // Ticks stand at the powers of ten, so the range takes in the one above too.
            0.999 * start..1.001 * 10f64.powf(most.log10().ceil()).max(10.0 * start)
        } else {
            0.0..(1.05 * most).max(1.0)
        }
    }
}

#[derive(Clone, Copy, Default)]
pub(super) struct Point {
    pub x: f64,
    pub y: f64,
}

pub(super) struct Dot {
    pub point: Point,
    /// What the reader sees on hovering over it.
    pub label: String,
}

/// How one method appears in a plot.
pub(super) enum Marks {
    Line(Vec<Point>),
    Dots(Vec<Dot>),
}

impl Marks {
    pub fn points(&self) -> Vec<Point> {
        match self {
            Self::Line(points) => points.clone(),
            Self::Dots(dots) => dots.iter().map(|dot| dot.point).collect(),
        }
    }
}

pub(super) struct Series {
    /// The place of its method among the report's rows.
    pub method: usize,
    pub marks: Marks,
}

pub(super) struct Chart {
    pub x_axis: Axis,
    pub y_axis: Axis,
    /// Whether both axes measure the same thing. They then share a range, and the plot has a diagonal.
    pub is_square: bool,
    pub series: Vec<Series>,
}

/// Gives the column and the row of a point's pixel.
type ToPixel<'a> = &'a dyn Fn(Point) -> (i32, i32);

impl Chart {
    /// `names` are the names of all the report's methods.
    pub fn draw(&self, names: &[String]) -> Markup {
        let x = self.range(&self.x_axis, |point| point.x);
        let y = self.range(&self.y_axis, |point| point.y);
        // Each kind of scale is a type of its own in plotters.
        let drawn = match (self.x_axis.is_logarithmic, self.y_axis.is_logarithmic) {
            (false, false) => self.draw_on_scales(x, y, names),
            (true, false) => self.draw_on_scales(x.log_scale(), y, names),
            (false, true) => self.draw_on_scales(x, y.log_scale(), names),
            (true, true) => self.draw_on_scales(x.log_scale(), y.log_scale(), names),
        };
        drawn.expect("drawing into a string cannot fail")
    }

    fn range(&self, axis: &Axis, coordinate: fn(Point) -> f64) -> Range<f64> {
        let points = self.series.iter().flat_map(|series| series.marks.points());
        axis.range(points.map(|point| if self.is_square { point.x.max(point.y) } else { coordinate(point) }))
    }

    fn draw_on_scales<X, Y>(&self, x: X, y: Y, names: &[String]) -> Option<Markup>
    where
        X: AsRangedCoord<Value = f64, CoordDescType: ValueFormatter<f64>>,
        Y: AsRangedCoord<Value = f64, CoordDescType: ValueFormatter<f64>>,
    {
        let mut axes = String::new();
        // plotters completes its SVG when the drawing area is dropped, at the end of this block.
        let marks = {
            let area = SVGBackend::with_string(&mut axes, (WIDTH, HEIGHT)).into_drawing_area();
            let mut builder = ChartBuilder::on(&area);
            builder.margin(14).margin_right(26).x_label_area_size(46).y_label_area_size(72);
            let mut chart = builder.build_cartesian_2d(x, y).ok()?;
            let spell = |value: &f64| compact(*value);
            let mut mesh = chart.configure_mesh();
            mesh.max_light_lines(0).bold_line_style(GRID_COLOUR).axis_style(AXIS_COLOUR);
            mesh.label_style(("sans-serif", 18).into_font().color(&TEXT_COLOUR)).x_labels(8).y_labels(8);
            mesh.x_label_formatter(&spell).y_label_formatter(&spell);
            mesh.x_desc(&self.x_axis.title).y_desc(&self.y_axis.title).draw().ok()?;
            self.draw_marks(&|point| chart.backend_coord(&(point.x, point.y)), names)
        };
        // The outer element of plotters has a fixed size, so ours takes its place.
        let (_opening_tag, rest) = axes.split_once('>')?;
        let (axes, _) = rest.rsplit_once("</svg>")?;
        Some(html! {
            svg xmlns="http://www.w3.org/2000/svg" viewBox={ "0 0 " (WIDTH) " " (HEIGHT) } role="img"
                aria-label={ (self.y_axis.title) " against " (self.x_axis.title) } { (PreEscaped(axes)) (marks) }
        })
    }

    fn draw_marks(&self, to_pixel: ToPixel<'_>, names: &[String]) -> Markup {
        html! {
            @if self.is_square {
                @let end = self.range(&self.x_axis, |point| point.x).end;
                @let diagonal = [Point::default(), Point { x: end, y: end }];
                polyline points=(polyline(&diagonal, to_pixel)) stroke="#9aa3b0" stroke-dasharray="5 4" {}
            }
            @for Series { method, marks } in &self.series {
                g .series .dots[matches!(marks, Marks::Dots(_))] data-method=(method) {
                    @match marks {
                        Marks::Line(points) => {
                            polyline points=(polyline(points, to_pixel)) fill="none" stroke="currentColor"
                                stroke-width="2.4" stroke-linejoin="round" stroke-linecap="round" {
                                title { (names[*method]) }
                            }
                        }
                        Marks::Dots(dots) => {
                            @for dot in dots {
                                @let (x, y) = to_pixel(dot.point);
                                circle cx=(x) cy=(y) r="3.6" fill="currentColor" fill-opacity=".7" {
                                    title { (dot.label) }
                                }
                            }
                        }
                    }
                }
            }
        }
    }
}

/// The `points` attribute of a line, with no pixel twice in a row.
fn polyline(points: &[Point], to_pixel: ToPixel<'_>) -> String {
    let mut pixels: Vec<String> =
        points.iter().map(|&point| to_pixel(point)).map(|(x, y)| format!("{x},{y}")).collect();
    pixels.dedup();
    pixels.join(" ")
}

/// A number in few characters, such as `0.01`, `250` or `4.2M`.
pub(super) fn compact(value: f64) -> String {
    const UNITS: [(f64, &str); 3] = [(1e9, "G"), (1e6, "M"), (1e3, "k")];
    let (scale, unit) = UNITS.into_iter().find(|&(scale, _)| value >= scale).unwrap_or((1.0, ""));
    let places = if value < 1.0 { 6 } else { 1 };
    let digits = format!("{:.places$}", value / scale);
    format!("{}{unit}", digits.trim_end_matches('0').trim_end_matches('.'))
}
