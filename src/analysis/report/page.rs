//! The report: one HTML page that loads nothing and runs nothing.

use super::figure::{Figure, Scale};
use super::grid::{Cell, Grid};
use super::text::{escaped, printable};
use super::{Aim, Comparison, Study, Trial};
use crate::base::error::Result;
use crate::base::units::{Amount, grouped};

const MEASURES: &str = r#"<p class="note">The area is that under the curve of the largest component, with both axes as linear
shares. It is lower when that component shrinks earlier. The robustness R is the same area for an order
of all that can be removed, with each step weighted by its cost. A set is completed greedily to such an order.
The AUC is that of the paper on GDM: it counts removals, and ends at a tenth of the graph.</p>
"#;

impl Comparison {
    /// One self-contained page with the table, the figures and the settings.
    pub fn to_html(&self, title: &str) -> Result<String> {
        Ok(self.page(&format!("Dismantling {title}"), Scale::Linear, None))
    }

    /// Whether the graph is so small that its page should have a drawing, which then adds at most
    /// about 250 kB and a fifth of a second.
    pub fn suits_a_drawing(&self) -> bool {
        self.nodes <= 1_000 && self.edges <= 5_000
    }

    /// The page under any `heading`, with a `scale` for the sizes and perhaps a
    /// [`drawing`](crate::Engine::draw).
    pub fn page(&self, heading: &str, scale: Scale, drawing: Option<&Figure>) -> String {
        let caveats: String = self.caveats().map(paragraph).collect();
        let measures = if self.has_many_budgets() { "" } else { MEASURES };
        let (facts, table, figures) = (facts(self), own_table(self), figures(self, scale, drawing));
        frame(
            heading,
            &[&facts, &table, &caveats, measures, &figures, &first_removed(self), &settings(self)]
                .concat(),
        )
    }
}

impl Study {
    /// One self-contained page with the tables of all graphs, and each graph's own table and figure.
    pub fn page(&self, heading: &str, scale: Scale) -> String {
        let (graphs, mut body) = (self.measured(), String::new());
        for grid in self.grids() {
            body += &table(&grid, |_| None);
        }
        body += "<p class=\"note\">The best of each row is bold.</p>\n";
        body.extend(self.caveats().iter().map(|caveat| paragraph(caveat)));
        body.extend(graphs.first().filter(|(_, it)| !it.has_budget()).map(|_| MEASURES));
        for (name, comparison) in &graphs {
            let (name, figure) = (escaped(&printable(name, 300)), main_figure(comparison, scale).1);
            body += &format!(
                "<h2 class=\"graph\">{name}</h2>\n{}{}{figure}",
                facts(comparison),
                own_table(comparison)
            );
        }
        body.extend(graphs.first().map(|(_, comparison)| settings(comparison)));
        frame(heading, &body)
    }
}

fn frame(heading: &str, body: &str) -> String {
    let (heading, style) = (escaped(&printable(heading, 300)), include_str!("page.css"));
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
{body}</main>
</body>
</html>
"#
    )
}

fn paragraph(text: &str) -> String {
    format!("<p>{}</p>\n", escaped(&printable(text, 1000)))
}

fn facts(comparison: &Comparison) -> String {
    let goal = match (comparison.bound, comparison.aim) {
        (Some(bound), _) => format!("The goal: no component larger than {}.", Amount(bound)),
        (_, Aim::Budget(_)) => {
            "The goal: to break the graph up as far as the budget allows.".into()
        }
        (_, Aim::Order) => {
            format!("The goal: an order of the {}s with a low robustness R.", comparison.noun())
        }
        (_, Aim::Set) => String::new(),
    };
    let size = comparison.total_size.map(|size| format!(", with a total size of {}", Amount(size)));
    let (nodes, edges) = (grouped(comparison.nodes), grouped(comparison.edges));
    paragraph(&format!("{nodes} nodes and {edges} edges{}. {goal}", size.unwrap_or_default()))
}

fn figure(figure: &Figure, caption: &str) -> String {
    format!("<figure>\n{}<figcaption>{caption}</figcaption>\n</figure>\n", figure.to_svg())
}

/// Its heading, and the figure.
fn main_figure(comparison: &Comparison, scale: Scale) -> (&'static str, String) {
    let curve = "The dismantling curve";
    let (heading, caption) = match (comparison.aim, comparison.trials.len()) {
        _ if comparison.has_many_budgets() => {
            ("The damage for each budget", "What each method leaves. A dot marks each budget.")
        }
        (Aim::Order, _) => {
            (curve, "The two largest components along the order, until the curve is flat.")
        }
        (_, 1) => (
            curve,
            "The two largest components as the set is removed in its order. A dot marks the whole set.",
        ),
        _ => (
            curve,
            "The largest component as each set is removed in its order. A dot marks the whole set; one far larger than the others runs off to the right.",
        ),
    };
    let band = " A line is the mean over the seeds, and its band one standard deviation.";
    let caption = [caption, if comparison.has_many_runs() { band } else { "" }].concat();
    (heading, figure(&comparison.curve_figure(scale), &caption))
}

fn figures(comparison: &Comparison, scale: Scale, drawing: Option<&Figure>) -> String {
    let mut sections = vec![main_figure(comparison, scale)];
    // A whole order leaves nothing to count or to draw.
    if comparison.aim != Aim::Order {
        let has_choice = comparison.has_many_runs() || comparison.has_many_budgets();
        let which = if has_choice { ", for the first seed and the largest budget" } else { "" };
        let sizes = format!(
            "The sizes of the components once the whole set is removed{which}. Both axes are logarithmic."
        );
        sections.push(("The components that are left", figure(&comparison.size_figure(), &sizes)));
        let removed = match comparison.cuts_edges {
            true => "Black lines are the removed edges.",
            false => "Black diamonds are the removed nodes, and pale lines their edges.",
        };
        let marks = &format!(
            "{removed} Each component that is left has one colour, and single nodes are grey."
        );
        sections.extend(drawing.map(|drawing| ("The graph", figure(drawing, marks))));
    }
    sections.iter().map(|(heading, html)| format!("<h2>{heading}</h2>\n{html}")).collect()
}

fn own_table(comparison: &Comparison) -> String {
    let series = comparison.series();
    table(&comparison.grid(), |row| {
        let runs = series.get(row).filter(|_| !comparison.has_many_budgets())?;
        let flag = runs[0].kind.map(|_| format!(" <code>{}</code>", escaped(&runs[0].method)));
        Some(
            comparison.key(runs[0])
                + &escaped(&Trial::proper_name(runs))
                + &flag.unwrap_or_default(),
        )
    })
}

/// `row_name` may give the HTML that stands for the first cell of a row.
fn table(grid: &Grid, row_name: impl Fn(usize) -> Option<String>) -> String {
    let text = |cell: &Cell| escaped(&printable(&cell.text, 300));
    let headings: String = grid.rows[0]
        .iter()
        .map(|cell| format!("<th>{}</th>", text(cell).replace('+', "<wbr>+")))
        .collect();
    let title =
        if grid.title.is_empty() { String::new() } else { format!("<h2>{}</h2>\n", grid.title) };
    let mut html = format!(
        "{title}<div class=\"scroll\"><table>\n<thead><tr>{headings}</tr></thead>\n<tbody>\n"
    );
    for (index, row) in grid.rows[1..].iter().enumerate() {
        html += &format!("<tr><th>{}</th>", row_name(index).unwrap_or_else(|| text(&row[0])));
        for cell in &row[1..] {
            // A cell may break before its deviation, but not after the sign.
            let text = text(cell).replace("± ", "±\u{a0}");
            html += &if cell.is_best {
                format!("<td><b>{text}</b></td>")
            } else {
                format!("<td>{text}</td>")
            };
        }
        html += "</tr>\n";
    }
    html + "</tbody>\n</table></div>\n"
}

fn first_removed(comparison: &Comparison) -> String {
    let code = |id: &String| {
        format!("<code>{}</code>", escaped(&printable(&id.replace('\t', " – "), 200)))
    };
    let series = comparison.series();
    let entries = series.iter().map(|runs| {
        let mut ids: Vec<_> = runs[0].first_removed.iter().map(code).collect();
        let more = runs[0].removed.saturating_sub(ids.len());
        ids.extend((more > 0).then(|| format!("and {} more", grouped(more))));
        let budget = runs[0]
            .budget
            .filter(|_| comparison.has_many_budgets())
            .map(|it| format!(", budget {}", Amount(it)));
        let name = Trial::proper_name(runs) + &budget.unwrap_or_default();
        entry(&name, &if ids.is_empty() { "none".into() } else { ids.join(" ") })
    });
    let seed = if comparison.has_many_runs() { " with the first seed" } else { "" };
    format!(
        "<h2>The {}s removed{seed}</h2>\n<dl>\n{}</dl>\n",
        comparison.noun(),
        String::from_iter(entries)
    )
}

fn settings(comparison: &Comparison) -> String {
    let entries = comparison.settings.iter().map(|(name, value)| entry(name, &escaped(value)));
    format!("<h2>Settings</h2>\n<dl>\n{}</dl>\n", String::from_iter(entries))
}

fn entry(term: &str, html: &str) -> String {
    format!("<dt>{}</dt><dd>{html}</dd>\n", escaped(term))
}
