//! GraphML and GEXF. Both list `<node id>` and `<edge source target>`, in any order and at any depth,
//! and differ in how a node gets its attributes.

mod events;

use events::{Element, Handler};

use super::graph_tool::{check_filter, is_filter};
use super::roster::Roster;
use crate::base::error::{Error, Result};
use crate::io::input::container::Stream;
use crate::io::input::output::Output;

pub(super) fn read(stream: Stream, out: &mut Output) -> Result<()> {
    let roster = Roster::new(out.cx, out.options, None)?;
    let mut document =
        Document { roster, keys: Vec::new(), nodes: Vec::new(), state: State::default() };
    events::parse(stream, &mut document)?;
    if document.state.graphs == 0 {
        return Err(Error::input("the document holds no <graph>; export it as GraphML or GEXF"));
    }
    out.file.directed = document.state.has_arcs;
    document.roster.finish(false, out)
}

struct Document {
    roster: Roster,
    /// The keys by which nodes refer to the attribute that names them.
    keys: Vec<String>,
    /// The id and the name of each node that is open, as a node may hold a graph.
    nodes: Vec<(String, Option<String>)>,
    state: State,
}

#[derive(Default)]
struct State {
    graphs: u64,
    is_directed: bool,
    has_arcs: bool,
    /// Whether GEXF's attributes of nodes are being declared, and whether a GraphML name is being read.
    is_in_node_class: bool,
    is_in_name: bool,
    /// The keys of graph-tool's filters, and whether the value of one is being read.
    filters: Vec<String>,
    is_in_filter: bool,
}

impl Document {
    fn declare(&mut self, element: &Element, title: &str) -> Result<()> {
        let id = element.required("id")?;
        if self.roster.is_name(&element.attribute(title)?.unwrap_or_else(|| id.clone()))
            && self.keys.len() < 16
        {
            self.keys.push(id);
        }
        Ok(())
    }

    fn name_node(&mut self, name: Option<String>) {
        if let Some((_, slot)) = self.nodes.last_mut().filter(|_| name.is_some()) {
            *slot = name;
        }
    }
}

impl Handler for Document {
    fn open(&mut self, path: &[&str], element: &Element) -> Result<()> {
        let says = |name, values: &[&str]| {
            Ok::<_, Error>(element.attribute(name)?.map(|value| values.contains(&value.as_str())))
        };
        let has_filters = !self.state.filters.is_empty() && path.ends_with(&["data"]);
        self.state.is_in_filter =
            has_filters && self.state.filters.contains(&element.required("key")?);
        match path {
            ["graphml", "key"]
                if self.state.filters.len() < 4
                    && element.attribute("attr.name")?.is_some_and(|it| is_filter(&it)) =>
            {
                self.state.filters.push(element.required("id")?);
            }
            ["graphml", "key"] if says("for", &["node", "all"])? != Some(false) => {
                self.declare(element, "attr.name")?;
            }
            ["gexf", .., "attributes"] => {
                self.state.is_in_node_class = says("class", &["node"])? == Some(true)
            }
            ["gexf", .., "attributes", "attribute"] if self.state.is_in_node_class => {
                self.declare(element, "title")?
            }
            ["graphml" | "gexf", "graph"] => {
                self.state.graphs += 1;
                if self.state.graphs > 1 {
                    return Err(Error::input(
                        "a second graph starts here; save the one that you want as a file of its own",
                    ));
                }
                let default = if path[0] == "gexf" { "defaultedgetype" } else { "edgedefault" };
                self.state.is_directed = says(default, &["directed"])? == Some(true);
            }
            ["graphml", .., "graph", "node"] | ["gexf", .., "nodes", "node"] => {
                let label = element.attribute("label")?.filter(|_| self.roster.is_name("label"));
                self.nodes.push((element.required("id")?, label));
            }
            ["graphml", .., "node", "data"] => {
                self.state.is_in_name = self.keys.contains(&element.required("key")?)
            }
            ["gexf", .., "node", "attvalues", "attvalue"] => {
                let key = element.attribute("for")?.or(element.attribute("id")?);
                if key.is_some_and(|key| self.keys.contains(&key)) {
                    self.name_node(element.attribute("value")?);
                }
            }
            ["graphml", .., "graph", "edge"] | ["gexf", .., "edges", "edge"] => {
                let own = says(
                    if path[0] == "gexf" { "type" } else { "directed" },
                    &["directed", "true"],
                )?;
                self.state.has_arcs |= own.unwrap_or(self.state.is_directed);
                self.roster.edge(&element.required("source")?, &element.required("target")?)?;
            }
            ["graphml", .., "graph", "hyperedge" | "locator"] => {
                return Err(Error::input(
                    "hyperedges and graphs in other files are not read; export plain edges",
                ));
            }
            _ => {}
        }
        Ok(())
    }

    fn close(&mut self, path: &[&str], text: &str) -> Result<()> {
        match path {
            [.., owner, "data"] if self.state.is_in_filter => {
                check_filter(matches!(text.trim(), "1" | "true" | "True"), *owner == "graph")?;
            }
            ["graphml", .., "node", "data"] if self.state.is_in_name => {
                self.name_node(Some(text.to_owned()))
            }
            // yEd keeps the label in its own elements.
            ["graphml", .., "NodeLabel"]
                if self.roster.is_name("label") && !text.trim().is_empty() =>
            {
                self.name_node(Some(text.to_owned()));
            }
            ["graphml", .., "graph", "node"] | ["gexf", .., "nodes", "node"] => {
                let (id, name) = self.nodes.pop().unwrap_or_default();
                self.roster.node(&id, name.as_deref())?;
            }
            _ => {}
        }
        Ok(())
    }
}
