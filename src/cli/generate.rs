//! `survnet generate`.

use std::path::PathBuf;

use super::shared::write_or_emit;
use crate::error::{Result, refuse};
use crate::formats::{check_writable, extension_of, network_design_xml, tsplib_text};
use crate::generate::{Kind, Recipe};
use crate::limits;

#[derive(Debug, clap::Args)]
pub struct Arguments {
    #[command(flatten)]
    recipe: Recipe,
    /// TSPLIB (.tsp), which holds only points, or NetworkDesign XML (.xml). The default is standard output
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
}

pub fn run(Arguments { recipe, output }: &Arguments) -> Result<()> {
    let is_only_points = recipe.kind == Kind::Points && recipe.terminal_percent.is_none() && recipe.paths == 2;
    let as_tsplib = match output.as_ref().map(|path| (path, extension_of(path))) {
        None => is_only_points,
        Some((path, extension)) => {
            check_writable(path, &[])?;
            if extension != "xml" && (extension != "tsp" || !is_only_points) {
                refuse!(
                    "{}: the name must end in .xml or, for plain points with no terminals, in .tsp",
                    path.display()
                );
            }
            extension == "tsp"
        }
    };
    let instance = recipe.generate()?;
    if as_tsplib {
        return write_or_emit(output.as_deref(), &tsplib_text(&recipe.name(), &instance.network));
    }
    let problem = instance.problem(&Default::default())?;
    limits::at_most(
        problem.network.link_count() + problem.requirements.demand_count(),
        (limits::FILE_BYTES / 128) as usize,
        "links and pairs in an XML file",
    )?;
    write_or_emit(output.as_deref(), &network_design_xml(&problem))
}
