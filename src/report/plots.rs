//! The section of plots, with its legend and controls.

use maud::{Markup, html};

use super::figures::figures;
use super::methods::Report;

pub(super) fn section(report: &Report) -> Markup {
    let figures = figures(report);
    html! {
        section #plots hidden[figures.is_empty()] {
            h2 { "Plots" }
            div #legend role="group" aria-label="Methods to show" {
                @for (method, name) in report.names.iter().enumerate() {
                    button data-method=(method) aria-pressed="false" { i {} (name) }
                }
            }
            div .figures {
                @for figure in &figures {
                    figure {
                        div .bar {
                            h3 { (figure.title) }
                            select aria-label="View" hidden[figure.views.len() == 1] {
                                @for view in &figure.views { option { (view.name) } }
                            }
                            button .save { "Save SVG" }
                        }
                        @for (at, view) in figure.views.iter().enumerate() {
                            div .view hidden[at > 0] { (view.chart.draw(&report.names)) }
                        }
                        figcaption .note { (figure.note) }
                    }
                }
            }
        }
    }
}
