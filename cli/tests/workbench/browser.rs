//! The report in a real browser.

use std::fs;
use std::process::Command;

use serde_json::{Value, json};

use crate::support::{AWKWARD, DANGLING_ELSE, Grammar, LEFT_RECURSIVE, SUMS, feed};

/// Presses the buttons, and leaves what it saw as the only text of the page.
const PROBE: &str = r##"<script type="module">
const all = (selector) => [...document.querySelectorAll(selector)];
const look = () => ({
  counter: all("#counter")[0].textContent,
  action: all("#rows .current td")[2]?.textContent ?? null,
  tree: all("#tree text").map((text) => text.textContent).join(" "),
});
const steps = [look()];
for (const _ of all("#rows tr")) { all("#next")[0].click(); steps.push(look()); }
document.dispatchEvent(new KeyboardEvent("keydown", { key: "ArrowLeft" }));
const seen = {
  steps,
  back: look(),
  paper: getComputedStyle(document.body).backgroundColor,
  ink: getComputedStyle(all("svg.railroad text")[0]).fill,
  injected: all("img, b").length,
  deadLinks: all("a").map((link) => link.getAttribute("href") ?? link.getAttribute("xlink:href"))
    .filter((target) => !document.getElementById(target.slice(1))),
};
document.body.textContent = "SEEN" + [...new TextEncoder().encode(JSON.stringify(seen))] + "SEEN";
</script></body>"##;

/// What the probe sees of a report. `scheme` is Chromium's number: 0 is dark and 1 light.
fn open(text: &str, input: &str, scheme: u8) -> Value {
    let grammar = Grammar::new(text);
    fs::write(grammar.folder().join("input"), input).unwrap();
    grammar.output(&["report", "--input", "input", "-o", "page.html"]);
    let page = grammar.folder().join("page.html");
    fs::write(&page, fs::read_to_string(&page).unwrap().replace("</body>", PROBE)).unwrap();

    let mut chromium = Command::new("chromium");
    chromium.args(["--headless", "--disable-gpu", "--disable-quic", "--no-first-run"]);
    chromium.args([
        "--disable-background-networking",
        "--disable-component-update",
        "--disable-sync",
    ]);
    chromium.arg(format!("--user-data-dir={}", grammar.folder().join("profile").display()));
    chromium.arg(format!("--blink-settings=preferredColorScheme={scheme}"));
    // Chromium has no sandbox for root.
    if cfg!(unix) && feed(Command::new("id").arg("-u"), "").out.trim() == "0" {
        chromium.arg("--no-sandbox");
    }
    let outcome = feed(chromium.arg("--dump-dom").arg(page), "");
    let numbers = outcome.out.split("SEEN").nth(1).unwrap_or_else(|| panic!("{}", outcome.err));
    let bytes: Vec<u8> =
        numbers.split(',').map(|number| number.parse().expect("the probe failed")).collect();
    let seen: Value = serde_json::from_slice(&bytes).unwrap();
    assert_eq!((&seen["injected"], &seen["deadLinks"]), (&json!(0), &json!([])));
    seen
}

/// The labels of the tree after each step, level by level.
fn trees(seen: &Value) -> Vec<&str> {
    seen["steps"].as_array().unwrap().iter().map(|step| step["tree"].as_str().unwrap()).collect()
}

#[test]
#[ignore = "needs `chromium` on PATH"]
fn the_tree_grows_with_each_step_in_light_and_dark() {
    let light = open(SUMS, "id", 1);
    let dark = open(SUMS, "id", 0);
    assert_eq!(
        trees(&light),
        ["E", "E T E'", "E T E' id", "E T E' id", "E T E' id ε", "E T E' id ε"]
    );
    assert_eq!(light["steps"][5]["action"], "accept");
    assert_eq!(light["back"]["counter"], "step 4 of 5");
    assert_eq!([&light["paper"], &light["ink"]], ["rgb(253, 253, 251)", "rgb(30, 34, 39)"]);
    assert_eq!([&dark["paper"], &dark["ink"]], ["rgb(22, 25, 29)", "rgb(226, 229, 233)"]);
}

#[test]
#[ignore = "needs `chromium` on PATH"]
fn other_engines_grow_it_upwards_or_take_parts_back() {
    let reduced = open(LEFT_RECURSIVE, "id + id", 1);
    assert_eq!(trees(&reduced)[..6], ["", "id", "E id", "E + id", "E + id id", "E E + id id"]);
    assert_eq!(trees(&open(DANGLING_ELSE, "go", 1))[..4], ["S", "S if S R", "S", "S go"]);
}

#[test]
#[ignore = "needs `chromium` on PATH"]
fn the_links_of_helper_rules_lead_somewhere() {
    let seen = open("s -> n { + n }", "n", 1);
    assert_eq!(trees(&seen).last().unwrap(), &"s n s_list ε");
}

#[test]
#[ignore = "needs `chromium` on PATH"]
fn names_stay_text() {
    let seen = open(AWKWARD, "</script><img> <!--", 1);
    assert_eq!(trees(&seen).last().unwrap(), &"<b> </script><img> fn <!--");
}
