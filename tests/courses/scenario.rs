//! Plants a few bugs in a correct project, and matches its faults with them.

use std::fs;

use serde_json::Value;

use super::project::{Course, Edit, Workspace};

/// A bug: the property to blame, a text on the line to blame (if there is such a line), and the edit that plants it.
pub type Bug = (&'static str, Option<&'static str>, Edit);

/// The project's report if it has one fault for each bug, at its line; or else what is wrong with it.
pub fn diagnose(course: Course, bugs: &[Bug]) -> Result<Value, String> {
    let (workspace, edits) = (Workspace::new(), bugs.iter().map(|bug| bug.2).collect::<Vec<_>>());
    let project = workspace.check(course, &edits, "--cases 1500 --timeout 300ms", 1);
    let faults = project["faults"].as_array().unwrap();
    let line = |place: &Value| {
        let text = fs::read_to_string(workspace.path("project").join(place["file"].as_str()?)).unwrap();
        text.lines().nth(place["line"].as_u64()? as usize - 1).map(str::to_owned)
    };
    let mut left: Vec<_> = faults.iter().map(|fault| (&fault["property"], line(&fault["place"]))).collect();
    for (property, text, _) in bugs {
        let is_at = |line: &Option<String>| {
            line.as_ref().zip(*text).map_or(text.is_none() && line.is_none(), |(l, t)| l.contains(t))
        };
        let found = left.iter().position(|(blamed, line)| blamed == property && is_at(line));
        left.remove(found.ok_or_else(|| format!("no fault of {property} at {text:?}\n{faults:#?}"))?);
    }
    if left.is_empty() { Ok(project) } else { Err(format!("more faults than bugs\n{faults:#?}")) }
}
