//! Files in and out. Each format has a file of its own; all text passes through `text`.

mod builder;
mod csv_network;
mod csv_table;
mod design_file;
mod geojson;
mod gml;
mod graphml;
mod json;
mod layout;
mod load;
mod network_design;
mod number;
mod output;
mod record;
mod stp;
mod svg;
#[cfg(test)]
mod tests;
mod text;
mod tsplib;
mod xml;

pub use csv_table::text_cell;
pub use design_file::{Built, DesignFormat, read_design};
pub use json::{id_json, integer_id, pairs_json};
pub use load::{InputOptions, load_problem, read_instance, read_terminals};
pub use network_design::write_instance as network_design_xml;
pub use output::{
    check_writable, extension_of, folder_of, remove_partial_files, replace_file, write_failure, write_text,
};
pub use svg::draw as design_svg;
pub use text::{line_at, read_text};
pub use tsplib::write_points as tsplib_text;
