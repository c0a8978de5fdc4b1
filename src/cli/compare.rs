//! `dismantle compare`.

use std::num::NonZero;
use std::path::{Path, PathBuf};
use std::time::Instant;

use super::common::Session;
use super::graph_args::{GraphArgs, ReadArgs};
use super::graph_names::{self, GraphName};
use super::node_args::SetArgs;
use super::outputs::{Content, Output, Outputs};
use super::picture_args::{PictureArgs, Pictures, SizesArgs};
use super::solve_args::DismantleArgs;
use crate::{
    Budget, Contender, Design, Error, ErrorKind, Given, Measure, Method, Objective, Result,
    Settings, Study, Studying,
};

/// The table is written again once the study has worked this many times as long as writing it took.
const WORK_PER_WRITE: u32 = 20;

/// Run several methods on one or more graphs, and set their results side by side
#[derive(clap::Args)]
#[command(after_help = "Examples:
  dismantle compare network.txt.gz --report report.html
  dismantle compare network.txt.gz --methods auto,betweenness,degree+static --plot curves.pdf --log-y
  dismantle compare network.txt.gz --methods auto,degree,random --budget 1%,2%,5% --runs 10
  dismantle compare graphs/*.txt --order 'mine=orders/{graph}.txt' --runs 3 -o table.csv")]
pub(super) struct Args {
    /// Converted graphs, any readable graph files or folders, or - for standard input
    #[arg(value_name = "GRAPH", required = true)]
    graphs: Vec<PathBuf>,
    /// Of auto, order, minsum, corehd, ci, degree, random, betweenness, pagerank, kcore, eigenvector and
    /// paper-annealing, each alone or with +static, +reinsert, +no-reinsert or +reorder [default: the first
    /// seven; for edges there are auto, betweenness, degree and random]
    #[arg(long, value_name = "A,B", value_delimiter = ',')]
    methods: Vec<Contender>,
    /// Also score the order or set in this file, under this name; the path may hold {graph} and {seed}
    #[arg(long = "order", value_name = "NAME=FILE", value_parser = named_file)]
    orders: Vec<(String, String)>,
    /// The number of seeds, counted up from --seed
    #[arg(long, value_name = "K", default_value = "1")]
    runs: NonZero<u32>,
    /// Spend each of these in turn: so many nodes, or with --costs this cost, or a share of all
    #[arg(
        long,
        value_name = "K|P%,...",
        value_delimiter = ',',
        conflicts_with = "max_component",
        allow_hyphen_values = true
    )]
    budget: Vec<Budget>,
    /// What to make small with a budget [default: largest]
    #[arg(long, alias = "minimize", value_enum, value_name = "WHAT", requires = "budget")]
    minimise: Option<Objective>,
    /// Write a row for each graph, method, seed and budget
    #[arg(long, short, value_name = "FILE.csv")]
    output: Option<PathBuf>,
    #[command(flatten)]
    pictures: PictureArgs,
    #[command(flatten)]
    sizes: SizesArgs,
    #[command(flatten)]
    dismantle: DismantleArgs,
    #[command(flatten)]
    set_column: SetArgs,
    #[command(flatten)]
    read: ReadArgs,
}

fn named_file(text: &str) -> std::result::Result<(String, String), &'static str> {
    let parts =
        text.split_once('=').filter(|(name, file)| !name.trim().is_empty() && !file.is_empty());
    parts
        .map(|(name, file)| (name.to_owned(), file.to_owned()))
        .ok_or("expected a name and a file, such as mine=order.txt")
}

pub(super) fn execute(args: Args, session: &Session) -> Result<()> {
    let minimise = args.minimise.unwrap_or_default();
    let settings = Settings {
        budget: args.budget.first().copied(),
        minimise,
        ..args.dismantle.settings(session, Method::default())?
    };
    let order_paths = args.orders.iter().map(|(_, path)| path.into());
    let paths: Vec<PathBuf> = args.dismantle.solve.files().cloned().chain(order_paths).collect();
    let names =
        graph_names::of(&args.graphs, paths.iter().any(|path| graph_names::is_pattern(path)))?;
    let files: Vec<PathBuf> =
        names.iter().flat_map(|name| paths.iter().map(|path| name.fill(path))).collect();
    let outputs = &mut Outputs::new(session, args.graphs.iter().chain(&files));
    let table =
        args.output.as_deref().map(|path| outputs.main(Some(path), Content::Table)).transpose()?;
    let (page, pictures) =
        args.pictures.create_for_each(outputs, &names, args.sizes.plot_sizes.as_deref())?;

    let contenders = Some(args.methods.clone()).filter(|named| !named.is_empty());
    let design = Design { contenders, runs: args.runs, budgets: args.budget.clone() };
    let labels: Vec<String> = names.iter().map(|name| name.label.clone()).collect();
    let mut studying = session.engine.study(design, &labels)?;
    let mut after_run = keeping_rows(session, table.as_ref());
    let (mut stop, mut first_failure) = (None, None);
    for name in &names {
        match add(&args, session, &mut studying, name, settings.clone(), &mut after_run) {
            Ok(()) => {}
            Err(error) if names.len() > 1 && error.kind() != ErrorKind::Interrupted => {
                studying.fail(&name.label, &error);
                first_failure.get_or_insert(error.kind());
            }
            Err(error) => {
                stop = Some(error);
                break;
            }
        }
    }
    drop(after_run);

    // The runs stay on disk until the outputs are safe.
    let mut study = studying.study().clone();
    study.interrupted = stop.as_ref().is_some_and(|error| error.kind() == ErrorKind::Interrupted);
    if !study.is_empty() && (stop.is_none() || study.interrupted) {
        let is_piped = matches!(table, Some(Output::Stdout));
        table
            .map(|table| table.write(session, |out, name| study.write_table(out, name)))
            .transpose()?;
        page.write(session, &study)?;
        write_pictures(session, &study, &labels, pictures)?;
        match &study.graphs[..] {
            _ if is_piped => {}
            [(_, only)] if names.len() == 1 => session.answer(only, &only.to_string())?,
            _ => session.answer(&study, &study.to_string())?,
        }
    }
    studying.finish()?;
    let failed = study.failures.first().map(|first| {
        let message =
            format!("the study is incomplete; {} left out, first {first}", study.failures.len());
        Error::new(first_failure.unwrap_or(ErrorKind::Input), message)
    });
    stop.or(failed).map_or(Ok(()), Err)
}

fn add(
    args: &Args,
    session: &Session,
    studying: &mut Studying,
    name: &GraphName,
    settings: Settings,
    after_run: &mut dyn FnMut(&Study) -> Result<()>,
) -> Result<()> {
    let graph = GraphArgs::new(name.path.clone(), args.read.clone()).load(session)?;
    let (solve, first) = (args.dismantle.solve.for_graph(name), [Method::Auto.into()]);
    let needs = solve
        .needs(if args.methods.is_empty() { &first } else { &args.methods }, Some(Measure::Curve));
    let settings = solve.read(session, &graph, settings, &needs)?;
    let file =
        |path: &String| Given::File(name.fill(Path::new(path)), args.set_column.options(session));
    let given: Vec<_> =
        args.orders.iter().map(|(own_name, path)| (own_name.clone(), file(path))).collect();
    studying.add(&name.label, &graph, settings, &given, after_run)
}

/// Keeps the file of `table` up to date, so that its rows outlast a study that is killed.
fn keeping_rows<'a>(
    session: &'a Session,
    table: Option<&Output>,
) -> impl FnMut(&Study) -> Result<()> + use<'a> {
    let (path, mut due) = (table.and_then(Output::replaced_path), Instant::now());
    move |study| {
        let start = Instant::now();
        if path.is_some() && start >= due {
            let table = Outputs::new(session, []).extra(path.as_deref(), Content::Table)?;
            table.write(session, |out, name| study.write_table(out, name))?;
            due = Instant::now() + WORK_PER_WRITE * start.elapsed();
        }
        Ok(())
    }
}

fn write_pictures(
    session: &Session,
    study: &Study,
    labels: &[String],
    pictures: Vec<Pictures>,
) -> Result<()> {
    for (label, pictures) in labels.iter().zip(pictures) {
        let found = study.graphs.iter().find(|(name, it)| name == label && !it.trials.is_empty());
        found.map(|(_, comparison)| pictures.write(session, comparison, None)).transpose()?;
    }
    Ok(())
}
