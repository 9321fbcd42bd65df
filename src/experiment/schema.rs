//! The JSON Schema of a config. A key that is also a flag has the flag's type, choices and help.

use std::any::TypeId;

use schemars::JsonSchema;
use schemars::generate::SchemaSettings;
use serde_json::{Map, Value, json};

use super::axis::Range;
use super::config::SENSITIVITY_KEYS;
use super::searches::{BUDGET, StudyKeys};
use super::settings::{self, Group};
use super::sweep::{LIST_KEYS, TOGETHER};
use crate::formats::InputOptions;
use crate::generate::Recipe;
use crate::model::ProblemOptions;
use crate::reliability::ReliabilityOptions;
use crate::search::SearchSettings;
use crate::solve::SearchLimits;

type Keys = Map<String, Value>;

pub fn config_schema() -> String {
    let problem = swept(flags::<ProblemOptions>(&settings::problem_keys()));
    let mut sensitivity = problem.clone();
    sensitivity.retain(|key, _| SENSITIVITY_KEYS.contains(&key.as_str()));
    let seed = json!({ "type": "integer", "minimum": 0 });
    let seeds = json!({
        "master": described(sweep(&seed), "The seed of the study. A list repeats the whole study"),
        "per_rank": described(list(&seed), "A seed for each logical rank, to which the iterations are dealt in turn"),
    });
    let sections = json!({
        "name": { "description": "The study's name (default: the config's own)", "type": "string" },
        "output": { "description": "The results file (default: the name with .h5)", "type": "string" },
        "data_dir": {
            "description": "The last place to look for inputs, as a path from the config's folder",
            "type": "string",
        },
        "seeds": table(keys(seeds)),
        "instances": list(&table(instance_keys().into_iter().chain(problem.clone()).chain(together()).collect())),
        "problem": table(problem.into_iter().chain(together()).collect()),
        "search": { "anyOf": [reference("search"), list(&reference("search"))] },
        "reliability": table(flags::<ReliabilityOptions>(&settings::reliability_keys())),
        "sensitivity": table(sensitivity),
    });
    let mut schema = keys(json!({ "$schema": "http://json-schema.org/draft-07/schema#", "title": "A survnet config" }));
    schema.extend(keys(table(keys(sections))));
    schema.insert("required".to_owned(), json!(["instances"]));
    let definitions = json!({ "range": derived::<Range>(), "recipe": recipe(), "search": table(search_keys()) });
    schema.insert("definitions".to_owned(), definitions);
    format!("{:#}\n", Value::Object(schema))
}

fn instance_keys() -> Keys {
    let text = json!({ "type": "string" });
    let mut own = keys(json!({
        "file": described(sweep(&text), "The instance's file, or a pattern such as tsplib/kro*.tsp"),
        "generate": described(sweep(&reference("recipe")), "A seeded instance, in place of a file"),
        "name": described(sweep(&text), "What labels call the instance (default: its file's name)"),
    }));
    own.extend(swept(flags::<InputOptions>(&settings::input_keys())));
    own
}

fn recipe() -> Value {
    table(swept(flags::<Recipe>(&settings::group::<Recipe>(|_| Ok(())))))
}

fn search_keys() -> Keys {
    let [search, effort] = settings::search_keys();
    let mut own = keys(derived::<StudyKeys>()["properties"].take());
    let budget = json!({ "description": own[BUDGET]["description"], "type": "number" });
    let all = flags::<SearchSettings>(&search).into_iter().chain(flags::<SearchLimits>(&effort));
    own.extend(swept(all.chain([(BUDGET.to_owned(), budget)]).collect()).into_iter().chain(together()));
    own["iterations"]["description"] = "Independent iterations of each case".into();
    own["time_limit"]["description"] = "The most seconds for one iteration".into();
    own
}

fn together() -> [(String, Value); 1] {
    let names = list(&json!({ "type": "string" }));
    [(TOGETHER.to_owned(), described(sweep(&names), "Keys whose lists are paired up, and not crossed"))]
}

/// The schema of one value of each key.
fn flags<T: clap::Args>(group: &Group) -> Keys {
    let command = T::augment_args(clap::Command::new(""));
    let schema = |name: &String| {
        let Some(flag) = command.get_arguments().find(|flag| flag.get_id() == name.as_str()) else { return json!({}) };
        let is_any = |types: &[TypeId]| types.iter().any(|own| flag.get_value_parser().type_id() == *own);
        let choices = flag.get_value_parser().possible_values().into_iter().flatten().filter(|own| !own.is_hide_set());
        let choices: Vec<String> = choices.map(|choice| choice.get_name().to_owned()).collect();
        let value = match () {
            () if is_any(&[TypeId::of::<bool>()]) => json!({ "type": "boolean" }),
            () if is_any(&[TypeId::of::<f64>()]) => json!({ "type": "number" }),
            () if is_any(&[TypeId::of::<usize>(), TypeId::of::<u64>(), TypeId::of::<u32>()]) => {
                json!({ "type": "integer", "minimum": 0 })
            }
            () if !choices.is_empty() => json!({ "enum": choices }),
            () if LIST_KEYS.contains(&name.as_str()) => json!({ "type": ["string", "integer"] }),
            () => json!({ "type": "string" }),
        };
        let is_list = LIST_KEYS.contains(&name.as_str());
        let value = if is_list { json!({ "anyOf": [{ "type": "string" }, list(&value)] }) } else { value };
        described(value, &flag.get_help().map(ToString::to_string).unwrap_or_default())
    };
    group.names.iter().map(|name| (name.clone(), schema(name))).collect()
}

fn swept(all: Keys) -> Keys {
    let widen = |(key, value): (String, Value)| {
        let mut value = keys(value);
        let description = value.shift_remove("description").unwrap_or_default();
        (key, described(sweep(&value.into()), description.as_str().unwrap_or_default()))
    };
    all.into_iter().map(widen).collect()
}

/// One value or a list of them, and for numbers also ranges.
fn sweep(value: &Value) -> Value {
    // Only a list of lists sweeps a key whose value is text or a list.
    if let Some(own_list) = value["anyOf"].get(1) {
        return json!({ "anyOf": [value, list(own_list)] });
    }
    if value["type"] != "number" && value["type"] != "integer" {
        return json!({ "anyOf": [value, list(value)] });
    }
    json!({ "anyOf": [value, reference("range"), list(&json!({ "anyOf": [value, reference("range")] }))] })
}

fn derived<T: JsonSchema>() -> Value {
    let settings = SchemaSettings::draft07().with(|settings| settings.inline_subschemas = true);
    let mut schema = keys(settings.into_generator().into_root_schema_for::<T>().to_value());
    schema.shift_remove("$schema");
    schema.into()
}

fn described(schema: Value, description: &str) -> Value {
    [("description".to_owned(), description.into())].into_iter().chain(keys(schema)).collect::<Keys>().into()
}

fn table(properties: Keys) -> Value {
    json!({ "type": "object", "additionalProperties": false, "properties": properties })
}

fn list(item: &Value) -> Value {
    json!({ "type": "array", "minItems": 1, "items": item })
}

fn reference(name: &str) -> Value {
    json!({ "$ref": format!("#/definitions/{name}") })
}

fn keys(object: Value) -> Keys {
    if let Value::Object(keys) = object { keys } else { Keys::new() }
}
