//! The command line, as a function, so that other packages can ship it too.
//!
//! It solves only through the public library. Each verb has a file with its `Args` and its `execute`.

mod clean;
mod common;
mod compare;
mod convert;
mod curve;
mod decycle;
mod ensemble;
mod generate;
mod graph_args;
mod graph_names;
mod info;
mod needs;
mod node_args;
mod order;
mod outputs;
mod picture_args;
mod predict;
mod progress;
mod report_args;
mod run;
mod shell;
mod signals;
mod solve_args;
mod summary;
mod values;
mod verify;

use std::ffi::OsString;
use std::io::Write;

use clap::{Parser, Subcommand};

use crate::{ErrorKind, Result};
use common::{CommonArgs, Session};

/// Finds few nodes whose removal breaks a network into small components
#[derive(Parser)]
#[command(name = "dismantle", version)]
struct Cli {
    #[command(subcommand)]
    verb: Verb,
    #[command(flatten)]
    common: CommonArgs,
}

#[derive(Subcommand)]
enum Verb {
    Run(Box<run::Args>),
    Order(Box<order::Args>),
    Decycle(decycle::Args),
    Verify(verify::Args),
    Convert(convert::Args),
    Info(info::Args),
    Generate(generate::Args),
    Curve(curve::Args),
    Compare(Box<compare::Args>),
    Ensemble(ensemble::Args),
    Predict(predict::Args),
    Clean(clean::Args),
    #[command(flatten)]
    Shell(shell::Verb),
}

const DONE: u8 = 0;
const SET_WANTING: u8 = 1;
const BAD_INPUT: u8 = 2;
const FAILURE: u8 = 3;

/// Runs the command line `arguments`, program name first, and returns the exit status.
pub fn main(arguments: impl IntoIterator<Item = OsString>) -> u8 {
    let cli = match Cli::try_parse_from(arguments) {
        Ok(cli) => cli,
        Err(usage) => {
            let _ = usage.print();
            return if usage.use_stderr() { BAD_INPUT } else { DONE };
        }
    };
    let signals = signals::Signals::install();
    Session::start(cli.common, signals.interrupt())
        .and_then(|session| dispatch(cli.verb, &session))
        .unwrap_or_else(|error| {
            let _ = writeln!(std::io::stderr(), "error: {error}");
            signals.exit_status().unwrap_or(if error.kind() == ErrorKind::Input {
                BAD_INPUT
            } else {
                FAILURE
            })
        })
}

fn dispatch(verb: Verb, session: &Session) -> Result<u8> {
    match verb {
        Verb::Run(args) => run::execute(*args, session)?,
        Verb::Order(args) => order::execute(*args, session)?,
        Verb::Decycle(args) => decycle::execute(args, session)?,
        Verb::Verify(args) => {
            return Ok(if verify::execute(args, session)? { DONE } else { SET_WANTING });
        }
        Verb::Clean(clean::Args) => clean::execute(session)?,
        Verb::Convert(args) => convert::execute(args, session)?,
        Verb::Info(args) => info::execute(args, session)?,
        Verb::Generate(args) => generate::execute(args, session)?,
        Verb::Curve(args) => curve::execute(args, session)?,
        Verb::Compare(args) => compare::execute(*args, session)?,
        Verb::Ensemble(args) => ensemble::execute(args, session)?,
        Verb::Predict(args) => predict::execute(args, session)?,
        Verb::Shell(verb) => shell::execute(verb, session)?,
    }
    Ok(DONE)
}
