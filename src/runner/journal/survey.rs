//! What a journal says about itself.

use serde::Deserialize;

use super::Journal;
use crate::console::say;
use crate::error::{Error, Result};
use crate::experiment::Manifest;
use crate::results::stored::read_manifest;
use crate::runner::frame::Kind;

#[derive(Debug, Default)]
pub struct Survey {
    /// The one that it was last run under. `None` if it never got as far as one, or if every copy is damaged.
    pub manifest: Option<Manifest>,
    /// Whether the user has agreed that the run replaces what is at its output.
    pub may_replace: bool,
    /// Whether it holds intact work, and lost its manifest to damage.
    pub is_orphaned: bool,
    damage: Vec<(u64, u64)>,
}

impl Survey {
    /// Tells the user of any damage.
    pub fn of(journal: &mut Journal) -> Result<Self> {
        let (mut last, mut has_work) = (None, false);
        let damage = journal.scan(|header, offset| match header.kind {
            Kind::Manifest => last = Some(offset),
            kind => has_work |= kind != Kind::Start,
        })?;
        if let Some((first, _)) = damage.first() {
            let bytes: u64 = damage.iter().map(|stretch| stretch.1).sum();
            say(format_args!(
                "note: {} is damaged: {bytes} bytes from byte {first} on fail their checksums. Work that was stored there counts as not done",
                journal.path.display()
            ));
        }
        let Some(offset) = last else {
            return Ok(Self { is_orphaned: has_work && !damage.is_empty(), damage, ..Self::default() });
        };
        let frame = journal.read(offset)?;
        let manifest = read_manifest(frame.header.version.into(), &frame.payload).ok_or_else(|| {
            let path = journal.path.display();
            Error::Input(format!("{path}: its manifest cannot be read; a newer survnet may have written it"))
        })?;
        let may_replace = frame.header.block == 1;
        Ok(Self { manifest: Some(manifest), may_replace, is_orphaned: false, damage })
    }

    /// Whether what is left of a damaged manifest shows that the work belongs to this plan. A record names its
    /// case, so only the seeds and the way of judging are in doubt. The config's text and the fields both give them.
    pub fn vouches_for(&self, journal: &Journal, plan: &Manifest) -> bool {
        #[derive(Deserialize, PartialEq)]
        struct Terms {
            seeds: serde_json::Value,
            reliability: crate::reliability::ReliabilityOptions,
            scenarios: Vec<serde_json::Value>,
        }
        let terms = |json: &str| {
            let fields = &json[json.rfind("\"seeds\":{")?..];
            serde_json::from_str::<Terms>(&format!("{{{}}}", &fields[..fields.find(",\"shard\":")?])).ok()
        };
        let planned = terms(&crate::results::stored::manifest_json(plan));
        let config = format!("\"config\":{},", serde_json::Value::from(plan.config.as_str()));
        self.damage.iter().any(|&(offset, length)| {
            let remains = String::from_utf8_lossy(&journal.bytes(offset, length.min(1 << 26))).into_owned();
            remains.contains(&config) || terms(&remains).is_some_and(|stored| Some(stored) == planned)
        })
    }
}
