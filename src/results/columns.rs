//! A table of a results file as whole columns, the same as those of its export.

use super::ResultsFile;
use super::export::{TIMES, case_seconds, header, stored_as, stored_tables};
use super::store::Kind;
use crate::error::{Result, refuse, suggestion};

/// The values of one column.
#[derive(Debug, Clone, PartialEq)]
#[expect(missing_docs, reason = "the names say it")]
pub enum Column {
    Floats(Vec<f64>),
    Integers(Vec<i64>),
    Flags(Vec<bool>),
    Texts(Vec<String>),
    /// Places in a list of names.
    Codes(Vec<i64>, Vec<String>),
}

impl ResultsFile {
    pub fn table_names(&self) -> Vec<&'static str> {
        stored_tables(self).map(|table| table.0).collect()
    }

    pub fn columns(&self, name: &str) -> Result<Vec<(String, Column)>> {
        let Some((group, number, first)) = stored_tables(self).find(|table| table.0 == name) else {
            refuse!("there is no table `{name}`; {}", suggestion(name, self.table_names()))
        };
        let own = self.store.column_names(stored_as(group))?;
        let rows =
            own.first().map_or(Ok(0), |name| self.store.read_column(stored_as(group), name).map(|own| own.len))?;
        let column = |name: &str| match (group, name) {
            _ if number == Some(name) => Ok(Column::Integers((0..rows as i64).collect())),
            ("links", "design") => self.designs_of_links(rows),
            ("cases", "seconds") => case_seconds(self).map(Column::Floats),
            _ if own.iter().any(|own| own == name) => self.column(stored_as(group), name, rows),
            _ => self.column(TIMES, name, rows),
        };
        header(self, group, number, first)?.into_iter().map(|name| column(&name).map(|own| (name, own))).collect()
    }

    fn column(&self, group: &str, name: &str, rows: usize) -> Result<Column> {
        let (mut reader, mut numbers) = (self.store.read_column(group, name)?, Vec::new());
        if reader.is_text {
            return (0..rows).map(|_| reader.next_text()).collect::<Result<_>>().map(Column::Texts);
        }
        reader.next_numbers(rows, &mut numbers)?;
        let integers = || numbers.iter().map(|&number| number as i64).collect();
        Ok(match (self.store.code_names(group, name), reader.kind()?) {
            (Ok(names), _) => Column::Codes(integers(), names),
            (_, Kind::Float) => Column::Floats(numbers),
            (_, Kind::Flag) => Column::Flags(numbers.iter().map(|&number| number != 0.0).collect()),
            _ => Column::Integers(integers()),
        })
    }

    fn designs_of_links(&self, links: usize) -> Result<Column> {
        let (mut counts, mut designs) = (self.store.read_column("designs", "link_count")?, Vec::new());
        for design in 0..counts.len {
            let count = (counts.next_number()? as usize).min(links - designs.len());
            designs.extend(std::iter::repeat_n(design as i64, count));
        }
        if designs.len() < links {
            return Err(self.store.damaged("some links belong to no design"));
        }
        Ok(Column::Integers(designs))
    }
}
