//! The file in which a teacher says what is marked. Every mistake in it is found here, before anything is built.

use std::path::{Path, PathBuf};

use serde::Deserialize;

use super::rubrics::COURSES;
use super::toolchain::Described;
use super::waivers::Waiver;
use crate::courses::{Wanted, properties_of};
use crate::engine::{Oracle, Plan, random_cases};
use crate::generate::USUAL_SIZE;
use crate::notation::decode;
use crate::property::{Language, Property};
use crate::report::class::{Mark, Points, is_usual_column};
use crate::run::Budget;
use crate::subject::Subject;
use crate::term::ConstructorSet;
use crate::text::suggestion;

const MOST_POINTS: f64 = 1e6;

pub(crate) struct Assignment {
    pub(super) task: Task,
    pub seed: Option<u64>,
    pub cases: Option<u64>,
    pub(super) rows: Vec<Row>,
    /// All that it was read from, by which a resumed class knows that nothing has changed.
    pub text: String,
}

/// What the students hand in.
pub(super) enum Task {
    Course { lang: &'static Language, sources: Option<PathBuf> },
    Toolchain(Described),
}

/// Points for a property on a sub-language.
#[derive(Clone)]
pub(super) struct Row {
    pub name: String,
    pub points: Points,
    pub property: &'static dyn Property,
    pub without: ConstructorSet,
    /// Only those that bear on its property.
    pub waivers: Vec<Waiver>,
    /// For a toolchain.
    pub features: Vec<String>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Keys {
    course: Option<String>,
    sources: Option<PathBuf>,
    toolchain: Option<String>,
    setup: Option<String>,
    readable: Option<Vec<PathBuf>>,
    seed: Option<u64>,
    cases: Option<std::num::NonZeroU64>,
    #[serde(default)]
    waive: Vec<Waiver>,
    #[serde(default)]
    row: Vec<RowKeys>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct RowKeys {
    name: String,
    points: f64,
    property: Option<String>,
    features: Option<Features>,
    #[serde(default)]
    without: Vec<String>,
    #[serde(default)]
    waive: Vec<Waiver>,
}

#[derive(Deserialize)]
#[serde(untagged, expecting = "`features` must be \"all\", or a list of names")]
enum Features {
    One(String),
    Several(Vec<String>),
}

impl Assignment {
    pub const USUAL_SEED: u64 = 1;

    pub fn read(path: &Path) -> Result<Self, String> {
        let text = decode::read_file(path).map_err(|error| format!("cannot read {}: {error}", path.display()))?;
        let folder = path.parent().unwrap_or(path);
        Self::parse(&text, folder).map_err(|error| format!("{}: {}", path.display(), error.trim_end()))
    }

    /// The files that it names are found from `folder`.
    pub(super) fn parse(text: &str, folder: &Path) -> Result<Self, String> {
        // Curly quotes are mended only in a file that needs it, since a sound one may have them inside a name.
        let keys: Keys = toml::from_str(text)
            .or_else(|_| toml::from_str(&decode::plain(text)))
            .map_err(|error: toml::de::Error| error.to_string())?;
        let (task, mut rows) = (keys.task(folder)?, Vec::new());
        for (number, row) in (1..).zip(&keys.row) {
            let read = row.check_name_and_points(&rows).and_then(|()| row.read(&task, &keys.waive));
            rows.push(read.map_err(|error| format!("row {number} ({}): {error}", row.name))?);
        }
        if rows.is_empty() {
            return Err("there is no `[[row]]`, so nothing would be marked".to_owned());
        }
        if let Some(idle) = keys.waive.iter().find(|waiver| rows.iter().all(|row| !row.waivers.contains(waiver))) {
            return Err(format!("`waive`: no row has the rule `{idle}`"));
        }
        let text =
            if let Task::Toolchain(described) = &task { text.to_owned() + &described.text() } else { text.into() };
        Ok(Self { task, seed: keys.seed, cases: keys.cases.map(u64::from), rows, text })
    }

    pub fn toolchain(&self) -> Option<&Described> {
        if let Task::Toolchain(described) = &self.task { Some(described) } else { None }
    }

    pub fn usual_cases(&self) -> u64 {
        if self.toolchain().is_some() { 200 } else { 2000 }
    }

    pub fn wanted(&self) -> Wanted<'_> {
        match &self.task {
            Task::Course { lang, sources } => Wanted { course: Some(lang), sources: sources.as_deref() },
            Task::Toolchain(_) => Wanted::default(),
        }
    }
}

/// Refuses a key that belongs to the other kind of assignment.
fn only_with<T>(needed: &str, key: &str, value: &Option<T>) -> Result<(), String> {
    value.as_ref().map_or(Ok(()), |_| Err(format!("`{key}` is only for an assignment that has `{needed}`")))
}

impl Keys {
    fn task(&self, folder: &Path) -> Result<Task, String> {
        match (&self.course, &self.toolchain) {
            (Some(name), None) => {
                only_with("toolchain", "setup", &self.setup).and(only_with("toolchain", "readable", &self.readable))?;
                let lang = crate::languages::named(name).ok().filter(|lang| COURSES.contains(&lang.name));
                let unknown = || format!("`course`: there is no course `{name}`: {}", suggestion(name, COURSES));
                Ok(Task::Course { lang: lang.ok_or_else(unknown)?, sources: self.sources.clone() })
            }
            (None, Some(name)) => {
                only_with("course", "sources", &self.sources)?;
                let readable = self.readable.as_deref().unwrap_or_default();
                Described::new(folder, name, self.setup.clone(), readable).map(Task::Toolchain)
            }
            _ => Err("it needs either `course` or `toolchain`".to_owned()),
        }
    }
}

impl RowKeys {
    fn check_name_and_points(&self, earlier: &[Row]) -> Result<(), String> {
        if self.name.trim().is_empty() || earlier.iter().any(|row| row.name == self.name) {
            Err("`name`: each row needs a name of its own".to_owned())
        } else if is_usual_column(&self.name) {
            Err("`name`: class.csv already has a column of this name".to_owned())
        } else if !(0.0..=MOST_POINTS).contains(&self.points) {
            Err("`points` must be a number from 0 to a million".to_owned())
        } else {
            Ok(())
        }
    }

    fn read(&self, task: &Task, waived_for_all: &[Waiver]) -> Result<Row, String> {
        let features = match &self.features {
            Some(Features::One(name)) => vec![name.clone()],
            Some(Features::Several(names)) => names.clone(),
            None => Vec::new(),
        };
        let oracle = match task {
            Task::Course { lang, .. } => {
                only_with("toolchain", "features", &self.features)?;
                Oracle::new(self.property_of(lang)?, Subject::built_in(), Budget::campaign(Plan::USUAL_FUEL))
            }
            Task::Toolchain(described) => {
                only_with("course", "property", &self.property)?;
                described.idle_oracle(&features).map_err(|why| format!("`features`: {why}"))?
            }
        };
        let (property, lang) = (oracle.property, oracle.spec().lang);
        let named = |name: &String| {
            Some(lang.constructors_named(name)).filter(|set| !set.is_empty()).ok_or_else(|| {
                let known = lang.grammar().0.iter().chain(&lang.instructions().0).map(|it| it.name);
                format!("`without`: there is no constructor `{name}`: {}", suggestion(name, known))
            })
        };
        let (name, without) = (&property.spec().name, self.without.iter().map(named).collect::<Result<_, _>>()?);
        if !self.without.is_empty()
            && random_cases(&oracle.avoiding(without), 0, USUAL_SIZE).take(20).flatten().count() < 10
        {
            return Err(format!("`without` leaves too few cases of {name}"));
        }
        if let Some(idle) = self.waive.iter().find(|waiver| !waiver.bears_on(property.spec())) {
            return Err(format!("`waive`: {name} has no rule `{idle}`"));
        }
        let waivers = self.waive.iter().chain(waived_for_all).copied().filter(|it| it.bears_on(property.spec()));
        let (name, points) = (self.name.clone(), self.points.into());
        Ok(Row { name, points, property, without, waivers: waivers.collect(), features })
    }

    fn property_of(&self, course: &'static Language) -> Result<&'static dyn Property, String> {
        let (name, properties) = (self.property.as_deref().ok_or("`property` is missing")?, properties_of(course));
        properties.iter().copied().find(|property| property.spec().name == name).ok_or_else(|| {
            let hint = suggestion(name, properties.iter().map(|property| &*property.spec().name));
            format!("`property`: the course {} has no property `{name}`: {hint}", course.name)
        })
    }
}

impl Row {
    /// Not yet judged.
    pub fn mark(&self) -> Mark {
        let spec = self.property.spec();
        Mark {
            name: self.name.clone(),
            points: self.points,
            earned: None,
            reason: None,
            function: spec.short_name().to_owned(),
            properties: vec![spec.name.clone()],
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const SOUND: &str = "course = 'imp'\nseed = 1\ncases = 10\n[[row]]\nname = 'one'\nproperty = 'imp/compile'\n\
                         without = ['While']\npoints = 1.5\n";

    #[test]
    fn a_mistake_names_its_key() {
        assert_eq!(Assignment::parse(SOUND, Path::new("")).unwrap().rows[0].points, Points::from(1.5));
        let mistakes = [
            ("'imp'\n", "'imps'\n", "`course`: there is no course `imps`: did you mean `imp`?"),
            ("course = 'imp'", "", "`course`"),
            ("seed = 1", "toolchain = 'c'", "either `course` or `toolchain`"),
            ("seed = 1", "setup = 'make'", "`setup` is only for"),
            ("course = 'imp'", "toolchain = 'absent.toml'", "`toolchain`: cannot read"),
            ("course = 'imp'", "toolchain = 'c'", "`property` is only for"),
            ("course = 'imp'", "toolchain = 'c'\nreadable = ['absent']", "`readable`"),
            ("points", "features = 'all'\npoints", "`features` is only for"),
            ("seed", "sead", "unknown field `sead`"),
            ("seed = 1", "seed = -1", "seed = -1"),
            ("cases = 10", "cases = 0", "cases = 0"),
            ("cases = 10", "waive = ['jumps']", "`waive`: no row has the rule `jumps`"),
            ("cases = 10", "waive = ['stak']", "unknown variant `stak`"),
            ("'one'", "'status'", "`name`"),
            ("imp/compile", "sm/compile", "row 1 (one): `property`"),
            ("'While'", "'Whiel'", "`without`: there is no constructor `Whiel`: did you mean `While`?"),
            ("'While'", "'SKIP', 'Assign'", "`without` leaves too few cases"),
            ("1.5", "-1", "`points`"),
            ("1.5", "nan", "`points`"),
            ("points = 1.5", "", "missing field `points`"),
            ("1.5\n", "1\n[[row]]\nname = 'one'\npoints = 1\n", "row 2 (one): `name`"),
        ];
        for (old, new, message) in mistakes {
            let error = Assignment::parse(&SOUND.replacen(old, new, 1), Path::new(""))
                .err()
                .unwrap_or_else(|| panic!("{new} is read"));
            assert!(error.contains(message), "{error}");
        }
    }
}
