//! `json`, against serde_json.

use serde_json::Value;

use crate::{Example, Profile, data};

#[test]
fn it_prints_the_value_or_draws_the_error() {
    let json = Example::build("json", Profile::Debug);
    assert_eq!(
        json.read(r#" {"a": [1, -0, 2.5e1, "\u00e9\ud83d\ude00\n", null]} "#).stdout,
        "{\"a\":[1,-0.0,25.0,\"é😀\\n\",null]}\n"
    );
    json.check_encodings("{\n  \"a\": \"é\"\n}\n");
    assert_eq!(json.read("[".repeat(2048) + &"]".repeat(2048)).status, 0);

    let refused = json.read("[1, ]");
    assert_eq!(
        (refused.status, refused.stderr.as_str()),
        (1, "error: expected a value, found `]`\n --> 1:5\n  |\n1 | [1, ]\n  |     ^\n")
    );
    assert!(json.run(&["no such file"], "").stderr.starts_with("error: cannot read no such file"));
}

#[test]
#[ignore = "needs the folder that FORETOKEN_DATA names"]
fn it_accepts_valid_documents_with_the_values_of_serde_json() {
    let (json, paths) = (
        Example::build("json", Profile::Release),
        [data("json-valid", "json"), data("json-bench", "json")].concat(),
    );
    assert_eq!(paths.len(), 98);
    for path in paths {
        let wanted: Value = serde_json::from_slice(&std::fs::read(&path).unwrap()).unwrap();
        assert!(
            serde_json::from_str(&json.run(&[&path], "").stdout).ok() == Some(wanted),
            "{}",
            path.display()
        );
    }
}

#[test]
#[ignore = "needs the folder that FORETOKEN_DATA names"]
fn it_judges_json_checker_right() {
    let (json, paths) = (Example::build("json", Profile::Release), data("json-checker", "json"));
    assert_eq!(paths.len(), 34);
    for path in paths {
        let must_fail = path.file_name().unwrap().to_string_lossy().starts_with("fail");
        assert_eq!(json.run(&[&path], "").status, i32::from(must_fail), "{}", path.display());
    }
}
