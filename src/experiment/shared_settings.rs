//! The settings that a manifest keeps of each case. A sweep has many cases but few distinct values, so cases share them.

use std::sync::Arc;

use rustc_hash::FxHashMap;
use serde_json::Value;

use super::settings::Settings;

type Setting = Arc<(String, Value)>;

/// In the order of their keys.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct SharedSettings(Box<[Setting]>);

impl SharedSettings {
    pub fn iter(&self) -> impl Iterator<Item = (&String, &Value)> {
        self.0.iter().map(|setting| (&setting.0, &setting.1))
    }

    pub fn values(&self) -> impl Iterator<Item = &Value> {
        self.0.iter().map(|setting| &setting.1)
    }

    pub fn get(&self, key: &str) -> Option<&Value> {
        self.0.iter().find(|setting| setting.0 == key).map(|setting| &setting.1)
    }

    pub fn contains_key(&self, key: &str) -> bool {
        self.get(key).is_some()
    }

    pub fn insert(&mut self, key: &str, value: Value) {
        let others = self.0.iter().filter(|setting| setting.0 != key).cloned();
        self.0 = others.chain([Arc::new((key.to_owned(), value))]).collect();
        self.0.sort_by(|a, b| a.0.cmp(&b.0));
    }

    pub fn to_map(&self) -> Settings {
        self.0.iter().map(|setting| (**setting).clone()).collect()
    }
}

/// Each distinct setting once. They go by their text, since equal values may be written differently.
#[derive(Default)]
pub struct SettingPool(FxHashMap<String, Setting>);

impl SettingPool {
    pub fn share(&mut self, settings: Settings) -> SharedSettings {
        let shared =
            |(key, value)| Arc::clone(self.0.entry(format!("{key}={value}")).or_insert_with(|| Arc::new((key, value))));
        SharedSettings(settings.into_iter().map(shared).collect())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn cases_share_what_is_written_alike_and_nothing_else() {
        let mut pool = SettingPool::default();
        let texts = [r#"{"generate":{"nodes":9,"seed":1},"k":5}"#, r#"{"generate":{"seed":1,"nodes":9},"k":5}"#];
        let [first, mut second] = texts.map(|text| pool.share(serde_json::from_str(text).unwrap()));
        assert!(Arc::ptr_eq(&first.0[1], &second.0[1]));
        assert_eq!([&first, &second].map(|own| serde_json::to_string(&own.to_map()).unwrap()), texts);
        second.insert("generate", 3.into());
        assert_eq!(second.values().collect::<Vec<_>>(), [3, 5]);
    }
}
