//! The report: one HTML page that loads nothing and runs nothing.

use super::figure::{Figure, Scale};
use super::text::{escaped, printable};
use super::{Aim, Comparison};
use crate::base::error::Result;
use crate::base::units::{Amount, grouped};

impl Comparison {
    /// One self-contained page with the table, the figures and the settings.
    pub fn to_html(&self, title: &str) -> Result<String> {
        Ok(self.page(&format!("Dismantling {title}"), Scale::Linear, None))
    }

    pub(crate) fn page(&self, heading: &str, scale: Scale, drawing: Option<&Figure>) -> String {
        let (heading, style) = (escaped(&printable(heading, 300)), include_str!("page.css"));
        let (nodes, edges, goal) = (grouped(self.nodes), grouped(self.edges), goal(self));
        let (table, first_removed) = (table(self), first_removed(self));
        let figures = figures(self, scale, drawing);
        let caveats: String = self.caveats().map(|text| format!("<p>{text}</p>\n")).collect();
        let settings: String =
            self.settings.iter().map(|(name, value)| entry(name, &escaped(value))).collect();
        format!(
            r#"<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<title>{heading}</title>
<style>
{style}</style>
</head>
<body>
<main>
<h1>{heading}</h1>
<p>{nodes} nodes and {edges} edges. {goal}</p>
<div class="scroll">{table}</div>
{caveats}<p class="note">The area is that under the curve below, with both axes as linear shares of the nodes. It is
lower when the largest component shrinks earlier. The robustness R is the same area for an order of
all the nodes, with each step weighted by its cost. A set is completed greedily to such an order.</p>
{figures}<h2>First nodes removed</h2>
<dl>
{first_removed}</dl>
<h2>Settings</h2>
<dl>
{settings}</dl>
</main>
</body>
</html>
"#
        )
    }
}

fn goal(comparison: &Comparison) -> String {
    match (comparison.bound, comparison.aim) {
        (Some(bound), _) => format!("The goal: no component larger than {}.", Amount(bound)),
        (_, Aim::Budget(_)) => {
            "The goal: to break the graph up as far as the budget allows.".into()
        }
        (_, Aim::Order) => "The goal: an order of the nodes with a low robustness R.".into(),
        (_, Aim::Set) => String::new(),
    }
}

fn figures(comparison: &Comparison, scale: Scale, drawing: Option<&Figure>) -> String {
    let section = |heading: &str, figure: &Figure, caption: &str| {
        let svg = figure.to_svg();
        format!(
            "<h2>{heading}</h2>\n<figure>\n{svg}<figcaption>{caption}</figcaption>\n</figure>\n"
        )
    };
    let curves = match (comparison.aim, comparison.trials.len()) {
        (Aim::Order, _) => "The two largest components along the order, until the curve is flat.",
        (_, 1) => {
            "The two largest components as the set is removed in its order. A dot marks the whole set."
        }
        _ => {
            "The largest component as each set is removed in its order. A dot marks the whole set; one far larger than the others runs off to the right."
        }
    };
    let mut html = section("The dismantling curve", &comparison.curve_figure(scale), curves);
    // A whole order leaves nothing to count or to draw.
    if comparison.aim != Aim::Order {
        let sizes =
            "The sizes of the components once the whole set is removed. Both axes are logarithmic.";
        html += &section("The components that are left", &comparison.size_figure(), sizes);
        let marks = "Black diamonds are the removed nodes, and pale lines their edges. Each component that is left has one colour, and single nodes are grey.";
        html.extend(drawing.map(|drawing| section("The graph", drawing, marks)));
    }
    html
}

fn table(comparison: &Comparison) -> String {
    let rows = comparison.cells();
    let tagged = |tag: &str, cells: &[String]| -> String {
        cells.iter().map(|cell| format!("<{tag}>{}</{tag}>", escaped(cell))).collect()
    };
    let mut html =
        format!("<table>\n<thead><tr>{}</tr></thead>\n<tbody>\n", tagged("th", &rows[0]));
    for ((trial, key), row) in comparison.trials.iter().zip(comparison.keys()).zip(&rows[1..]) {
        let flag = trial.kind.map(|_| format!(" <code>{}</code>", escaped(&trial.method)));
        let (name, flag, cells) =
            (trial.proper_name(), flag.unwrap_or_default(), tagged("td", &row[1..]));
        html += &format!("<tr><th>{key}{name}{flag}</th>{cells}</tr>\n");
    }
    html + "</tbody>\n</table>"
}

fn first_removed(comparison: &Comparison) -> String {
    let code = |id: &String| format!("<code>{}</code>", escaped(&printable(id, 80)));
    let entries = comparison.trials.iter().map(|trial| {
        let ids: Vec<_> = trial.first_removed.iter().map(code).collect();
        entry(&trial.proper_name(), &if ids.is_empty() { "none".into() } else { ids.join(" ") })
    });
    entries.collect()
}

fn entry(term: &str, html: &str) -> String {
    format!("<dt>{}</dt><dd>{html}</dd>\n", escaped(term))
}
