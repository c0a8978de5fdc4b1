//! The tests of the command and the public API, as one program, which compiles once.

mod budget;
mod cluster;
mod common;
mod compare;
mod convert;
mod curve;
mod edges;
mod figures;
mod generate;
mod guide;
mod help;
mod inputs;
mod layers;
mod memory;
mod names;
mod node_files;
mod optimal;
mod order;
mod outputs;
mod resume;
mod sized_measures;
mod solve;
mod study;
mod theory;
mod viewers;
