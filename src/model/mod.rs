//! One problem model for every variant: a network of candidate links, requirements, and a design.

mod cautions;
mod design;
mod instance;
mod link_index;
mod metric;
mod names;
mod network;
mod options;
mod parallel;
mod problem;
mod rates;
mod requirements;
mod risk;
mod route;
mod rules;
mod service;

pub use design::Design;
pub use instance::{Instance, Origins};
pub use metric::{Distance, MEAN_EARTH_RADIUS_KM, Metric};
pub use names::{Names, compact_spelling, spelling};
pub use network::{Link, Network, Node, Pair, pair};
pub use options::{Disjoint, ProblemOptions, Shape, check_amount, check_cost, check_probability};
pub use parallel::{Waypoint, split_links, whole_link};
pub use problem::Problem;
pub use rates::{CutRate, HOURS_A_YEAR, MINUTES_A_YEAR, MetricRates, availability};
pub use requirements::{Demand, Requirements};
pub use risk::{Disc, Risk};
pub use route::{Given, LinkDetail, LinkDetails, Point, distance_between, on_unit_sphere, route_length};
pub use service::{Service, Target};
