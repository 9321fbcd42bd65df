//! What a column can mean. A new role is a constant here, and its place in a kind's list.

use crate::limits;

#[derive(Debug, PartialEq, Eq)]
pub struct Role {
    /// As `--column` and messages name it.
    pub name: &'static str,
    /// The headings that have it, normalised, the preferred one first.
    pub headings: &'static [&'static str],
    /// Whether its values show the table's decimal mark.
    pub is_decimal: bool,
    /// Stands for its name, by which each cell of a table is looked up.
    pub key: u128,
}

const fn role(name: &'static str, headings: &'static [&'static str]) -> Role {
    let mut bytes = [0; 16];
    bytes.split_at_mut(name.len()).0.copy_from_slice(name.as_bytes());
    Role { name, headings, is_decimal: false, key: u128::from_le_bytes(bytes) }
}

const fn decimal(name: &'static str, headings: &'static [&'static str]) -> Role {
    Role { is_decimal: true, ..role(name, headings) }
}

pub const ID: &Role = &role("id", &["id", "nodeid", "siteid", "node", "code", "vertexid"]);
pub const NAME: &Role = &role("name", &["name", "label", "site", "sitename", "city", "nodename"]);
pub const X: &Role = &decimal("x", &["x", "easting", "xcoord", "pointx"]);
pub const Y: &Role = &decimal("y", &["y", "northing", "ycoord", "pointy"]);
pub const LONGITUDE: &Role = &decimal("longitude", &["longitude", "lon", "lng", "long"]);
pub const LATITUDE: &Role = &decimal("latitude", &["latitude", "lat"]);
pub const GEOMETRY: &Role = &role("geometry", &["wkt", "geometry", "geom", "thegeom", "wktgeom", "route", "location"]);
pub const CRS: &Role = &role("crs", &["crs"]);
pub const TERMINAL: &Role = &role("terminal", &["terminal", "isterminal"]);
pub const LEVEL: &Role = &role("level", &["level"]);
pub const NODE_COST: &Role = &decimal("cost", &["cost", "nodecost", "sitecost"]);
pub const RELIABILITY: &Role = &decimal("reliability", &["reliability", "r", "availability"]);
pub const ENABLED: &Role = &role("enabled", &["enabled"]);
/// Tells apart equal ids in a file of several networks.
pub const NETWORK: &Role = &role("network", &[]);
pub const FROM: &Role =
    &role("from", &["from", "source", "node1id", "node1", "site1", "u", "fromid", "fromnode", "origin", "start"]);
pub const TO: &Role =
    &role("to", &["to", "target", "node2id", "node2", "site2", "v", "toid", "tonode", "destination", "end"]);
pub const FROM_NAME: &Role = &role("from_name", &["fromname"]);
pub const TO_NAME: &Role = &role("to_name", &["toname"]);
pub const LINK_ID: &Role = &role("id", &["id", "linkid", "edgeid", "spanid", "name", "label", "key"]);
pub const LINK_COST: &Role = &decimal("cost", &["cost", "linkcost", "weight"]);
pub const LENGTH: &Role = &decimal("length", &["length", "distance", "dist", "km"]);
pub const EXISTING: &Role = &role("existing", &["existing", "exists", "built"]);
pub const RELIABLE: &Role = &role("reliable", &["reliable"]);
pub const UPGRADED: &Role = &role("upgraded", &["upgraded"]);
pub const STRANDS: &Role = &role("strands", &["strands"]);
/// Set by the readers of graph files. In a table, a link's direction means nothing.
pub const ARC: &Role = &role("arc", &[]);
pub const MTBF: &Role = &decimal("mtbf", &["mtbf"]);
pub const MTTR: &Role = &decimal("mttr", &["mttr"]);
/// In a design: which of the links between two sites is meant, counted from 1.
pub const PARALLEL: &Role = &role("parallel_link", &["parallellink"]);
pub const RISK: &Role = &role("risk", &["risk", "riskid", "srlg", "srlgid"]);
pub const UNAVAILABILITY: &Role = &decimal("unavailability", &["unavailability", "unreliability"]);
pub const MEMBER_LINK: &Role = &role("link", &["link", "linkid"]);
pub const MEMBER_SITE: &Role = &role("site", &["site", "siteid", "node", "nodeid"]);
pub const RADIUS: &Role = &decimal("radius", &["radius"]);
pub const PATHS: &Role = &role("paths", &["paths", "requirement", "value", "connectivity", "r"]);

/// A kind of table.
#[derive(Debug, PartialEq, Eq)]
pub struct Kind {
    /// In the plural.
    pub name: &'static str,
    pub roles: &'static [&'static Role],
    /// A table needs every role of one of these sets.
    pub needs: &'static [&'static [&'static Role]],
    /// The names, normalised, of a workbook's sheet for it.
    pub sheets: &'static [&'static str],
    pub most_rows: usize,
    /// What the limit calls the rows.
    pub rows: &'static str,
}

pub const SITES: &Kind = &Kind {
    name: "sites",
    roles: &[
        ID,
        NAME,
        X,
        Y,
        LONGITUDE,
        LATITUDE,
        GEOMETRY,
        CRS,
        TERMINAL,
        LEVEL,
        NODE_COST,
        RELIABILITY,
        MTBF,
        MTTR,
        ENABLED,
        NETWORK,
    ],
    needs: &[&[ID], &[NAME], &[X, Y], &[LONGITUDE, LATITUDE], &[GEOMETRY]],
    sheets: &["sites", "nodes", "vertices", "locations"],
    most_rows: limits::NODES,
    rows: "nodes",
};

pub const LINKS: &Kind = &Kind {
    name: "links",
    roles: &[
        FROM,
        TO,
        FROM_NAME,
        TO_NAME,
        LINK_ID,
        LINK_COST,
        LENGTH,
        GEOMETRY,
        CRS,
        RELIABILITY,
        MTBF,
        MTTR,
        PARALLEL,
        EXISTING,
        RELIABLE,
        UPGRADED,
        STRANDS,
        ENABLED,
        NETWORK,
        ARC,
    ],
    needs: &[&[FROM, TO], &[GEOMETRY]],
    sheets: &["links", "edges", "spans", "cables"],
    most_rows: limits::LINKS,
    rows: "links",
};

pub const REQUIREMENTS: &Kind = &Kind {
    name: "requirements",
    roles: &[FROM, TO, PATHS],
    needs: &[&[FROM, TO, PATHS]],
    sheets: &["requirements", "pairs", "demands", "connectivities"],
    most_rows: limits::PAIRS,
    rows: "pairs with a requirement of their own",
};

pub const RISKS: &Kind = &Kind {
    name: "risks",
    roles: &[
        RISK,
        RELIABILITY,
        UNAVAILABILITY,
        MTBF,
        MTTR,
        MEMBER_LINK,
        FROM,
        TO,
        MEMBER_SITE,
        X,
        Y,
        LONGITUDE,
        LATITUDE,
        RADIUS,
    ],
    needs: &[&[RISK]],
    sheets: &["risks", "srlgs"],
    most_rows: limits::PAIRS,
    rows: "members of risks",
};

pub const KINDS: &[&Kind] = &[SITES, LINKS, REQUIREMENTS, RISKS];

impl Kind {
    /// Such as "`from` and `to`, or `geometry`".
    pub fn needed(&self) -> String {
        let set =
            |roles: &&[&Role]| roles.iter().map(|role| format!("`{}`", role.name)).collect::<Vec<_>>().join(" and ");
        self.needs.iter().map(set).collect::<Vec<_>>().join(", or ")
    }
}
