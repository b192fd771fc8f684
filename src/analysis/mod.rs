//! Reading code and graphs, for every format: instruction boundaries, dataflow and graph order.

mod dataflow;
mod graph;
mod scan;

pub(crate) use dataflow::Flow;
pub(crate) use graph::{Reachable, post_order, strong_components};
pub(crate) use scan::{Boundaries, Scanned, jump_off_boundary, scan, undecodable};
