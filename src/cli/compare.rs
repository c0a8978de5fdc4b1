//! `dismantle compare`.

use super::common::Session;
use super::graph_args::GraphArgs;
use super::outputs::Outputs;
use super::picture_args::{PictureArgs, SizesArgs};
use super::solve_args::DismantleArgs;
use crate::{Contender, Error, ErrorKind, Graph, Measure, Method, Result, Settings};

/// The quick ones. Eigenvector centrality and annealing must be asked for.
const USUAL_METHODS: [Method; 7] = [
    Method::Auto,
    Method::Order,
    Method::MinSum,
    Method::CoreHd,
    Method::CollectiveInfluence,
    Method::Degree,
    Method::Random,
];

/// Run several methods on one graph and set their results side by side
#[derive(clap::Args)]
#[command(after_help = "Examples:
  dismantle compare network.txt.gz --report report.html
  dismantle compare network.txt.gz --plot curves.pdf --log-y --title 'My network'
  dismantle compare network.txt.gz --methods minsum,ci,ci+reinsert,eigenvector -C 1000")]
pub(super) struct Args {
    /// Of auto, order, minsum, corehd, ci, degree, random, eigenvector and paper-annealing, each alone or
    /// with +reinsert, +no-reinsert or +reorder [default: the first seven]
    #[arg(long, value_name = "A,B", value_delimiter = ',')]
    methods: Vec<Contender>,
    #[command(flatten)]
    pictures: PictureArgs,
    #[command(flatten)]
    sizes: SizesArgs,
    #[command(flatten)]
    dismantle: DismantleArgs,
    #[command(flatten)]
    graph: GraphArgs,
}

pub(super) fn execute(args: Args, session: &Session) -> Result<()> {
    let inputs = args.dismantle.solve.files().chain([&args.graph.path]);
    let (outputs, sizes) = (&mut Outputs::new(session, inputs), args.sizes.plot_sizes.as_deref());
    let pictures = args.pictures.create(outputs, &args.graph.path, sizes, None)?;
    let settings = args.dismantle.settings(session, Method::default())?;
    let graph = args.graph.load(session)?;
    let mut contenders = args.methods.clone();
    let (solve, first) = (&args.dismantle.solve, [Method::Auto.into()]);
    let needs =
        solve.needs(if contenders.is_empty() { &first } else { &contenders }, Some(Measure::Curve));
    let mut settings = solve.read(session, &graph, settings, &needs)?;
    if contenders.is_empty() {
        contenders = usual_contenders(session, &graph, &mut settings)?;
    }
    let comparison = session.engine.compare_until_interrupted(&graph, settings, &contenders)?;
    if !comparison.trials.is_empty() {
        pictures.write(session, &graph, &comparison, None)?;
        session.answer(&comparison, &comparison.to_string())?;
    }
    if comparison.interrupted {
        Err(Error::new(ErrorKind::Interrupted, "interrupted"))
    } else {
        Ok(())
    }
}

/// A baseline that nobody asked for is left out if it does not fit the budget.
fn usual_contenders(
    session: &Session,
    graph: &Graph,
    settings: &mut Settings,
) -> Result<Vec<Contender>> {
    let mut contenders = Vec::new();
    for method in USUAL_METHODS {
        settings.method = method;
        match session.engine.plan(graph, settings) {
            Ok(_) => contenders.push(method.into()),
            Err(refusal) if refusal.kind() == ErrorKind::Memory && !contenders.is_empty() => {
                session.note(&format!("leaving out {method}: {refusal}"));
            }
            Err(refusal) => return Err(refusal),
        }
    }
    Ok(contenders)
}
