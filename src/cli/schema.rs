//! `survnet schema`.

use crate::console::emit;
use crate::error::Result;
use crate::experiment::config_schema;

pub fn run() -> Result<()> {
    emit(&config_schema())
}
