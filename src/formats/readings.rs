//! What was read for a study, which may have thousands of instances.

use std::path::Path;

use crate::console::counted;
use crate::model::{Instance, Problem, ProblemOptions};

const SHOWN_INSTANCES: usize = 5;
const SHOWN_NOTES: usize = 30;

#[derive(Debug, Default)]
pub struct Readings {
    summaries: Vec<String>,
    notes: Vec<String>,
    instances: usize,
    /// Each once, with the first case that has it.
    warnings: Vec<(String, String)>,
}

impl Readings {
    /// With the first problem that is made of the instance.
    pub fn add(&mut self, file: &Path, instance: &Instance, problem: &Problem, options: &ProblemOptions) {
        self.instances += 1;
        if self.instances <= SHOWN_INSTANCES {
            self.summaries.push(format!("read {}: {}", file.display(), instance.summary(problem, options)));
        }
        self.notes.extend(instance.notes.iter().cloned());
    }

    pub fn warn(&mut self, case: &str, warnings: Vec<String>) {
        for warning in warnings {
            if self.warnings.len() < SHOWN_NOTES && self.warnings.iter().all(|known| known.1 != warning) {
                self.warnings.push((case.to_owned(), warning));
            }
        }
    }

    pub fn lines(mut self) -> Vec<String> {
        let (instances, notes) = (self.instances - self.summaries.len(), self.notes.len().saturating_sub(SHOWN_NOTES));
        self.summaries.extend((instances > 0).then(|| format!("and read {}", counted(instances, "more instance"))));
        self.summaries.extend(self.notes.into_iter().take(SHOWN_NOTES));
        let more = format!("and {}; `survnet reliability FILE` shows those of one file", counted(notes, "more note"));
        self.summaries.extend((notes > 0).then_some(more));
        self.summaries.extend(self.warnings.iter().map(|(case, warning)| format!("{case}: {warning}")));
        self.summaries
    }
}
