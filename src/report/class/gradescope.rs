//! Gradescope's `results.json`, which the student reads.

use serde_json::{Value, json};

use super::{Mark, Points, ProjectReport};
use crate::report::terminal::{self, Paint};
use crate::report::{PropertyReport, Status, files};
use crate::text::{join, printable};

const NO_SCORE: &str = "This submission has no score, because it could not be judged. Please tell the course staff.";

impl ProjectReport {
    pub fn gradescope(&self, seed: u64) -> String {
        let mut tests: Vec<Value> = self.marks.iter().map(|mark| self.test(mark)).collect();
        if tests.is_empty() {
            tests.push(test("build", false, 1.0.into(), &self.errors.join("\n")));
        }
        let unjudged = self.marks.iter().filter(|mark| mark.earned.is_none() && self.errors.is_empty());
        let unjudged = unjudged.map(|mark| format!("{}: {}", mark.name, mark.reason.as_deref().unwrap_or_default()));
        let trouble = [NO_SCORE.to_owned()].into_iter().chain(self.errors.iter().cloned()).chain(unjudged);
        let warnings = self.warnings.iter().map(|warning| format!("warning: {warning}"));
        let lines = trouble.filter(|_| self.score.is_none()).chain(warnings).chain([format!("seed {seed}")]);
        let output = terminal::fault_list(&self.properties, Paint::NONE) + &join(lines, "\n");
        let mut results = json!({
            "output": printable(&output),
            "output_format": "text",
            "execution_time": self.seconds.ceil() as u64,
            "extra_data": {"seed": seed, "version": env!("CARGO_PKG_VERSION")},
        });
        // With neither a score nor tests, Gradescope reports a failure of the grader. Leaving out only the tests that
        // were not judged would cost the student their points.
        if let Some(score) = self.score {
            (results["score"], results["tests"]) = (score.into(), tests.into());
        }
        files::pretty(&results)
    }

    fn test(&self, mark: &Mark) -> Value {
        let is_earned = mark.earned == Some(true);
        // A toolchain has one report for all its rows.
        let is_about = |it: &&PropertyReport| mark.properties.contains(&it.name) || it.name.ends_with("/toolchain");
        let properties = || self.properties.iter().filter(is_about);
        let account = |it: &PropertyReport| terminal::counterexamples(std::slice::from_ref(it), Paint::NONE);
        let was_run = properties().any(|property| property.status != Status::Skipped);
        let why = mark.reason.iter().chain(self.errors.iter().filter(|_| !was_run)).cloned();
        let output =
            if is_earned { "All cases pass.".to_owned() } else { join(why.chain(properties().map(account)), "\n") };
        let mut test = test(&mark.name, is_earned, mark.points, &output);
        test["tags"] = json!(mark.properties);
        test
    }
}

fn test(name: &str, is_earned: bool, points: Points, output: &str) -> Value {
    json!({
        "name": name,
        "status": if is_earned { "passed" } else { "failed" },
        "score": if is_earned { points } else { Points::default() },
        "max_score": points,
        "output": printable(output),
        "output_format": "text",
    })
}
