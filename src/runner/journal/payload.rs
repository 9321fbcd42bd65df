//! What the records of each version hold.

use crate::error::{Error, Result};
use crate::experiment::CaseInfo;
use crate::reliability::{SamplingPlan, Tally};
use crate::results::stored::{design_from_v1, failure_from_v1};
use crate::results::{DesignRecord, Failure};
use crate::runner::frame::{Frame, SAMPLING_VERSION, decode};

fn not_understood() -> Error {
    Error::Input("a record of the journal cannot be understood; a newer survnet may have written it".to_owned())
}

impl Frame {
    /// Of a `Finished` or a `Searched` record.
    pub fn design(&self, case: &CaseInfo) -> Result<DesignRecord> {
        match self.header.version {
            1 => design_from_v1(&self.payload, case),
            _ => decode(&self.payload).ok(),
        }
        .ok_or_else(not_understood)
    }

    pub fn failure(&self) -> Result<Failure> {
        match self.header.version {
            1 => failure_from_v1(&self.payload),
            _ => decode(&self.payload).ok(),
        }
        .ok_or_else(not_understood)
    }

    /// Of a `Searched` record. `None` if other samplers than this build's made it.
    pub fn sampling_plan(&self) -> Option<SamplingPlan> {
        decode::<(DesignRecord, _)>(self.sampling_work()?).ok().map(|searched| searched.1)
    }

    /// Of a `Block` record, on the same terms.
    pub fn tallies(&self) -> Option<Vec<Tally>> {
        decode(self.sampling_work()?).ok()
    }

    fn sampling_work(&self) -> Option<&[u8]> {
        self.payload.strip_suffix(&[SAMPLING_VERSION]).filter(|_| self.header.version > 1)
    }
}
