//! A listed link's id, length and route, in the manifest.

use serde::{Deserialize, Serialize};

use crate::model::{self, Given};

#[derive(Debug, Serialize, Deserialize)]
pub struct LinkDetail {
    ends: (usize, usize),
    #[serde(default, skip_serializing_if = "Option::is_none")]
    id: Option<String>,
    /// Only where the file gives it.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    km: Option<f64>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    route: Vec<[f64; 2]>,
}

impl LinkDetail {
    pub fn all_of(live: &model::LinkDetails) -> Vec<Self> {
        let stored = |live: &model::LinkDetail| Self {
            ends: live.ends(),
            id: live.id().map(str::to_owned),
            km: live.given_length(),
            route: live.route().to_vec(),
        };
        live.all().iter().map(stored).collect()
    }

    pub fn all_into_live(stored: Vec<Self>) -> model::LinkDetails {
        let live = |Self { ends, id, km, route }| {
            model::LinkDetail::new(ends, id.as_deref(), km, route, Given { length: km.is_some(), ..Given::default() })
        };
        stored.into_iter().map(live).collect::<Vec<_>>().into()
    }
}
