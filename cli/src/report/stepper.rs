//! The trace as data. `stepper.js` replays its moves to draw the tree at any step.

use serde_json::{Value, json};

use crate::engine::{Move, Outcome, Run};
use crate::page::printable;

/// The tree is drawn anew at each step, which must stay quick.
pub const MAX_STEPS: usize = 2000;

pub struct Trace<'a> {
    pub run: Run<'a>,
    /// What sort of parser made it.
    pub method: String,
}

/// The code that brings a trace to life in the report, at the step that the address names.
pub fn script() -> String {
    let start = r"startStepper(document, Number(/^#step-(\d+)$/.exec(location.hash)?.[1] ?? 0));";
    format!("<script type=\"module\">\n{}{start}\n</script>\n", include_str!("stepper.js"))
}

impl Trace<'_> {
    /// The controls and the data for `startStepper`.
    pub fn html(&self) -> String {
        let Self { run, method } = self;
        let cfg = run.cfg;
        let steps = run.steps.iter().take(MAX_STEPS).map(|step| {
        let token = || printable(&run.tokens[step.position]);
        let change = match step.action {
            Move::Predict(id) => {
                let names: Vec<&str> = cfg.productions[id].body.iter().map(|&symbol| cfg.name(symbol)).collect();
                json!({ "expand": names })
            }
            Move::Reduce(id) => {
                let production = &cfg.productions[id];
                json!({ "reduce": cfg.nonterminals[production.head].name, "count": production.body.len() })
            }
            Move::Match => json!({ "match": token() }),
            Move::Shift(_) => json!({ "shift": token() }),
            Move::Retreat { kept, .. } => json!({ "keep": kept }),
            Move::Accept | Move::Error => json!({}),
        };
        let mut row = run.row(step);
        if let Move::Error = step.action {
            // The summary above the table has the whole message.
            row[2] = "error".to_string();
        }
        json!({ "row": row, "change": change })
    });
        let start = (!run.is_bottom_up()).then(|| &cfg.nonterminals[cfg.start].name);
        // With no `<` in it, the data cannot end its element.
        let data = json!({ "start": start, "steps": steps.collect::<Value>() })
            .to_string()
            .replace('<', "\\u003c");

        let mut summary = match &run.outcome {
            Outcome::Accepted => format!("The {method} parser accepts the text."),
            Outcome::Refused(message) => {
                format!("The {method} parser refuses the text: {}.", message.title)
            }
            Outcome::OutOfSteps => format!("The {method} parser reaches its step limit."),
        };
        if run.steps.len() > MAX_STEPS {
            summary +=
                &format!(" These are the first {MAX_STEPS} of its {} steps.", run.steps.len());
        }
        format!(
            "<p>{}</p>\n{}<script type=\"application/json\" id=\"steps\">{data}</script>\n",
            super::prose(&summary),
            include_str!("stepper.html")
        )
    }
}
