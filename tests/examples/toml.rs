//! `toml`, against toml-test.

use serde_json::{Value, json};

use crate::{Example, Profile, data};

#[test]
fn it_reads_standard_input() {
    let toml = Example::build("toml", Profile::Debug);
    let text = "1.true = [[0x1f], 1979-05-27] # note\n[[a]]\nb = \"\"\"\nx\ny\"\"\"\n";
    let wanted = json!({
        "1": {"true": [[{"type": "integer", "value": "31"}], {"type": "date-local", "value": "1979-05-27"}]},
        "a": [{"b": {"type": "string", "value": "x\ny"}}],
    });
    assert_eq!(serde_json::from_str::<Value>(&toml.read(text).stdout).unwrap(), wanted);
    toml.check_encodings(text);
    assert!(
        toml.read("a = 1\n[a]\n").stderr.starts_with("error: `a` is already defined\n --> 2:1")
    );
    assert!(
        toml.read(format!("a{} = 1", ".a".repeat(100_000))).stderr.contains("at most 32 parts")
    );
}

/// Spells floats and fractions of seconds in one way, as toml-test compares them by value.
fn canonical(value: Value) -> Value {
    match (value["type"].as_str(), value["value"].as_str(), &value) {
        (Some("float"), Some(text), _) => {
            json!(["float", format!("{:?}", text.parse::<f64>().unwrap())])
        }
        (Some(tag), Some(text), _) if tag.contains("time") && text.contains('.') => {
            let (clock, rest) = text.split_once('.').unwrap();
            let offset = rest.trim_start_matches(|digit: char| digit.is_ascii_digit());
            json!([tag, clock, rest[..rest.len() - offset.len()].trim_end_matches('0'), offset])
        }
        (.., Value::Array(items)) => items.iter().cloned().map(canonical).collect(),
        (.., Value::Object(members)) => {
            members.iter().map(|(key, value)| (key.clone(), canonical(value.clone()))).collect()
        }
        _ => value,
    }
}

#[test]
#[ignore = "needs the folder that FORETOKEN_DATA names"]
fn it_passes_toml_test() {
    let toml = Example::build("toml", Profile::Release);
    let valid = data("toml-test/valid", "toml");
    let invalid = data("toml-test/invalid", "toml");
    assert_eq!((valid.len(), invalid.len()), (210, 499));
    for path in valid {
        let outcome = toml.run(&[&path], "");
        let wanted = std::fs::read(path.with_extension("json")).unwrap();
        let found = serde_json::from_str(&outcome.stdout).map(canonical).ok();
        assert_eq!(
            found,
            Some(canonical(serde_json::from_slice(&wanted).unwrap())),
            "{}\n{}",
            path.display(),
            outcome.stderr
        );
    }
    for path in invalid {
        assert_eq!(toml.run(&[&path], "").status, 1, "{}", path.display());
    }
}
