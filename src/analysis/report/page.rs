//! The report: one HTML page that loads nothing and runs nothing.

use super::Comparison;
use super::figure::{self, colour, printable};
use crate::base::error::Result;
use crate::base::units::grouped;

impl Comparison {
    /// One self-contained page with the curves, the table and the settings.
    pub fn to_html(&self, title: &str) -> Result<String> {
        Ok(write(self, title, &figure::draw(self, None)?))
    }
}

fn write(comparison: &Comparison, title: &str, figure: &str) -> String {
    let (title, style) = (escaped(&printable(title, 300)), include_str!("page.css"));
    let (nodes, edges) = (grouped(comparison.nodes), grouped(comparison.edges as usize));
    let bound = grouped(comparison.max_component as usize);
    let (table, first_removed) = (table(comparison), first_removed(comparison));
    let caveats: String = comparison.caveats().map(|text| format!("<p>{text}</p>\n")).collect();
    let settings = comparison.settings.iter().map(|(name, value)| entry(name, &escaped(value)));
    let settings: String = settings.collect();
    format!(
        r#"<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<title>Dismantling {title}</title>
<style>
{style}</style>
</head>
<body>
<main>
<h1>Dismantling <bdi>{title}</bdi></h1>
<p>{nodes} nodes and {edges} edges. The goal: no component larger than {bound}.</p>
<div class="scroll">{table}</div>
{caveats}<p class="note">The area is that under the curve below, with both axes as shares of the nodes. It is
lower when the largest component shrinks earlier. The robustness R is the same area for an order of
all the nodes, with each step weighted by its cost. A set is completed greedily to such an order.</p>
<figure>
{figure}
<figcaption>The largest component as each set is removed in its order. A dot marks the whole
set; one far larger than the others runs off to the right.</figcaption>
</figure>
<h2>First nodes removed</h2>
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

fn table(comparison: &Comparison) -> String {
    let rows = comparison.cells();
    let tagged = |tag: &str, cells: &[String]| -> String {
        cells.iter().map(|cell| format!("<{tag}>{}</{tag}>", escaped(cell))).collect()
    };
    let mut html =
        format!("<table>\n<thead><tr>{}</tr></thead>\n<tbody>\n", tagged("th", &rows[0]));
    for (index, row) in rows[1..].iter().enumerate() {
        let key = format!(r#"<span class="key" style="background:#{:06x}"></span>"#, colour(index));
        html +=
            &format!("<tr><th>{key}{}</th>{}</tr>\n", escaped(&row[0]), tagged("td", &row[1..]));
    }
    html + "</tbody>\n</table>"
}

fn first_removed(comparison: &Comparison) -> String {
    let code = |id: &String| format!("<code>{}</code>", escaped(&printable(id, 80)));
    let entries = comparison.trials.iter().map(|trial| {
        let ids: Vec<_> = trial.first_removed.iter().map(code).collect();
        entry(&trial.method, &if ids.is_empty() { "none".into() } else { ids.join(" ") })
    });
    entries.collect()
}

fn entry(term: &str, html: &str) -> String {
    format!("<dt>{}</dt><dd>{html}</dd>\n", escaped(term))
}

/// For the content of an element. No user's text goes into an attribute.
fn escaped(text: &str) -> String {
    text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;")
}
