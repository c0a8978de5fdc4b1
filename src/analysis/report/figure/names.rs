//! The methods as a paper names them.

use crate::analysis::report::Trial;
use crate::presets::{Method, Settings};

impl Trial {
    /// Its name in a figure or on a page.
    pub(in crate::analysis::report) fn proper_name(&self) -> String {
        let Some(method) = self.kind else { return "The given nodes".into() };
        let name = match method {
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
        let reinsertion =
            match (Settings { method, ..Settings::default() }.reinserts(), self.reinsert) {
                (false, true) => " with reinsertion",
                (true, false) => " without reinsertion",
                _ => "",
            };
        let order = if self.reorder { ", reordered" } else { "" };
        let scores = if self.static_scores { ", static" } else { "" };
        format!("{name}{scores}{reinsertion}{order}{}", self.remark())
    }
}
