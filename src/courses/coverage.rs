//! A second build of a project, which tells the branches that each request runs. It is made only once a fault is to
//! be placed, and no verdict rests on it.

use std::sync::OnceLock;
use std::time::Instant;

use super::workshop::Workshop;
use super::{Built, Layout, Project, native};
use crate::notation::json;
use crate::property::{Part, Spec};
use crate::subject::confine::Confinement;
use crate::subject::{Answer, Branch, Request, decode_reply, encode_request};
use crate::term::{Case, Term};
use crate::text::written;

pub(super) struct Coverage {
    project: Project,
    confinement: Confinement,
    deadline: Option<Instant>,
    /// `None` inside if the project does not build in this way.
    build: OnceLock<Option<(Workshop, Built)>>,
}

impl Coverage {
    pub fn new(project: &Project, confinement: Confinement, deadline: Option<Instant>) -> Self {
        Self { project: project.clone(), confinement, deadline, build: OnceLock::new() }
    }

    /// For each request, the branches that it runs in the files of the assignment.
    pub fn branches(&self, requests: &[Request<'_>]) -> Option<Vec<Vec<Branch>>> {
        // A back end's driver takes other requests, and Haskell is not instrumented.
        let part = requests.first()?.property.spec().part;
        if part == Part::Toolchain || matches!(self.project.layout, Layout::Imp { .. }) {
            return None;
        }
        let (workshop, built) = self.build.get_or_init(|| self.built()).as_ref()?;
        let driver = built.drivers.iter().find(|(other, _)| *other == part)?.1.as_ref().ok()?;
        let mut lines = String::new();
        requests.iter().for_each(|request| encode_request(&mut lines, request));
        let branch = |(file, line, number): (String, usize, usize)| {
            let mut files = built.tasks.0.iter().filter_map(|task| task.file.as_ref());
            let home = files.find(|home| home.file.rsplit('/').next() == Some(&file))?;
            Some(Branch { place: home.place(line).filter(|_| !home.is_list_helper(line, built.lang))?, number })
        };
        let branches = |reply: &serde_json::Value| {
            let run: Vec<_> = serde_json::from_value(reply["branches"].clone()).unwrap_or_default();
            run.into_iter().filter_map(branch).collect()
        };
        let replies = workshop.probe(driver, &lines).ok()?.ok()?;
        (replies.len() == requests.len()).then(|| replies.iter().map(branches).collect())
    }

    /// The stack instruction from which the back end made this `line`, in the assembly for a case of `spec`.
    pub fn origin(&self, spec: &Spec, case: &Case<Term>, line: &str) -> Option<Term> {
        let (workshop, built) = self.build.get_or_init(|| self.built()).as_ref()?;
        let driver = built.drivers.iter().find(|(part, _)| *part == Part::Toolchain)?.1.as_ref().ok()?;
        let program = written(|out| json::write(out, &native::closed(spec, case)));
        let request = format!(r#"{{"op":"origin","program":{program},"line":{}}}"#, serde_json::Value::from(line));
        let replies = workshop.probe(driver, &(request + "\n")).ok()?.ok()?;
        match decode_reply(spec.lang.theorem().spec(), &replies.first()?.to_string()) {
            Answer::Code(code) => code.children().first().cloned(),
            _ => None,
        }
    }

    fn built(&self) -> Option<(Workshop, Built)> {
        let mut workshop = Workshop::new(self.confinement, self.deadline).ok()?;
        workshop.measures_coverage = true;
        let built = self.project.build(&workshop).ok()?;
        Some((workshop, built))
    }
}
