//! Files in and out. A reader turns its format into tables, and `assemble` turns tables into an instance. All text
//! passes through `text`.

mod archive;
mod assemble;
mod built;
mod census;
mod csv_design;
mod design_file;
mod detect;
mod edge_list;
mod features;
mod geojson;
mod geometry;
mod gexf;
mod gml;
mod graphml;
mod json;
mod json_network;
mod json_stream;
mod kml;
mod layout;
mod load;
mod memory;
mod network_design;
mod number;
mod options;
mod output;
mod parallel_choice;
mod readings;
mod risks;
mod sheets;
mod source;
mod spreadsheet;
mod stp;
mod svg;
mod table;
#[cfg(test)]
mod tests;
mod text;
mod tsplib;
mod workbook;
mod xml;

pub use built::Built;
pub use design_file::{DesignFile, DesignFormat, read_design};
pub use geometry::line_wkt;
pub use json::{design_extras, id_json, integer_id, link_json, pairs_json};
pub use load::{load_problem, pose, read_instance, read_terminals};
pub use memory::{Memory, Sheet};
pub use network_design::write_instance as network_design_xml;
pub use options::{Crs, InputOptions, NodeKey};
pub use output::{
    Content, check_place, check_replaces, check_writable, extension_of, folder_of, force_outputs, is_forced,
    make_folder, remove_partial_files, replace_file, write_failure, write_text,
};
pub use readings::Readings;
pub use risks::add_risks;
pub use svg::{draw as design_svg, draw_naming as design_svg_naming};
pub use table::text_cell;
pub use text::{line_at, read_text};
pub use tsplib::write_points as tsplib_text;
