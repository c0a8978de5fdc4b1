//! The methods as a paper names them.

use crate::analysis::report::Trial;
use crate::analysis::report::text::printable;
use crate::presets::{Contender, Method};

/// Keeps the name of a user's order within the width of a legend.
const MOST_CHARACTERS: usize = 40;

impl Contender {
    /// Its name in a figure or on a page.
    pub fn proper_name(self) -> String {
        self.name_for(false)
    }

    /// The same where it cuts edges.
    pub fn proper_name_for_edges(self) -> String {
        self.name_for(true)
    }

    fn name_for(self, cuts_edges: bool) -> String {
        let name = match self.method {
            Method::Degree if cuts_edges => "Product of degrees",
            Method::Betweenness if cuts_edges => "Edge betweenness",
            Method::Auto => "dismantle",
            Method::Order => "dismantle order",
            Method::MinSum => "Min-Sum",
            Method::CoreHd => "CoreHD",
            Method::CollectiveInfluence => "Collective Influence",
            Method::Degree => "Highest degree",
            Method::Eigenvector => "Eigenvector centrality",
            Method::Betweenness => "Betweenness",
            Method::PageRank => "PageRank",
            Method::KCore => "k-core",
            Method::Random => "Random",
            Method::PaperAnnealing => "Simulated annealing",
        };
        let reinsertion = match self.unusual_reinsertion() {
            Some(true) => " with reinsertion",
            Some(false) => " without reinsertion",
            None => "",
        };
        let scores = if self.static_scores { ", static" } else { "" };
        format!("{name}{scores}{reinsertion}{}", if self.reorder { ", reordered" } else { "" })
    }
}

impl Trial {
    /// The name of the `runs` of one method.
    pub(in crate::analysis::report) fn proper_name(runs: &[&Self]) -> String {
        let name = match runs[0].kind {
            Some(contender) => contender.name_for(runs[0].is_cut),
            None if runs[0].is_nameless() && runs[0].is_cut => "The given edges".into(),
            None if runs[0].is_nameless() => "The given nodes".into(),
            None => printable(&runs[0].method, MOST_CHARACTERS),
        };
        name + Self::remark(runs)
    }
}
