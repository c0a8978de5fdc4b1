//! The flags that ask for a table, and what is written for them and for the pictures of one run.

use std::path::PathBuf;

use super::common::Session;
use super::outputs::{Content, Output, Outputs};
use super::picture_args::{HEADING, Pictures};
use crate::{Graph, Measure, NodeSizes, Outcome, Removed, Result, Settings};

/// For one run.
#[derive(clap::Args)]
#[command(about = None, long_about = None)]
pub(super) struct CurveArgs {
    /// Write the two largest components after each removal
    #[arg(long, value_name = "FILE.csv", help_heading = HEADING)]
    curve: Option<PathBuf>,
}

pub(super) struct CurveOutput(Output);

impl CurveArgs {
    pub fn create(&self, outputs: &mut Outputs) -> Result<CurveOutput> {
        outputs.extra(self.curve.as_deref(), Content::Table).map(CurveOutput)
    }
}

impl CurveOutput {
    /// What it and `pictures` need to know.
    pub fn measure(&self, pictures: &Pictures) -> Option<Measure> {
        (self.0.is_wanted() || pictures.are_wanted()).then_some(Measure::Curve)
    }

    /// Writes `pictures` too, since they need the same curve.
    pub fn write_with(
        self,
        pictures: Pictures,
        session: &Session,
        graph: &Graph,
        settings: &Settings,
        outcome: &Outcome,
    ) -> Result<()> {
        if self.measure(&pictures).is_none() {
            return Ok(());
        }
        let (engine, order) = (&session.engine, outcome.set());
        let curve = engine.curve_with_sizes(graph, order, &settings.sizes)?;
        self.0.write(session, |out, name| engine.write_curve(graph, order, &curve, out, name))?;
        if !pictures.are_wanted() {
            return Ok(());
        }
        pictures.write(
            session,
            &engine.report(graph, settings, outcome, &curve)?,
            Some((graph, order)),
        )
    }
}

/// For the verbs that leave fragments.
#[derive(clap::Args)]
#[command(about = None, long_about = None)]
pub(super) struct ComponentsArgs {
    /// Write the component of each node that is left, and its size
    #[arg(long, value_name = "FILE.csv", help_heading = HEADING)]
    components: Option<PathBuf>,
}

pub(super) struct ComponentsOutput(Output);

impl ComponentsArgs {
    pub fn create(&self, outputs: &mut Outputs) -> Result<ComponentsOutput> {
        outputs.extra(self.components.as_deref(), Content::Table).map(ComponentsOutput)
    }
}

impl ComponentsOutput {
    pub fn measure(&self) -> Option<Measure> {
        self.0.is_wanted().then_some(Measure::Fragments)
    }

    pub fn write(
        self,
        session: &Session,
        graph: &Graph,
        removed: Removed,
        sizes: &NodeSizes,
    ) -> Result<()> {
        let engine = &session.engine;
        self.0.write(session, |out, name| {
            engine.write_fragments(
                graph,
                &engine.fragments_with_sizes(graph, removed, sizes)?,
                out,
                name,
            )
        })
    }
}

/// For the verbs whose product is CSV.
#[derive(clap::Args)]
#[command(about = None, long_about = None)]
pub(super) struct TableArgs {
    /// Write the CSV here [default: standard output, unless --json]
    #[arg(long, short, value_name = "FILE.csv")]
    output: Option<PathBuf>,
}

impl TableArgs {
    pub fn create(&self, outputs: &mut Outputs) -> Result<Output> {
        outputs.main(self.output.as_deref(), Content::Table)
    }
}
