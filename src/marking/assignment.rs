//! The file in which a teacher says what is marked. Every slip in it is found here, before anything is built.

use std::path::{Path, PathBuf};

use serde::Deserialize;

use super::rubrics::COURSES;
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
    pub(super) course: &'static Language,
    sources: Option<PathBuf>,
    pub seed: Option<u64>,
    pub cases: Option<u64>,
    pub(super) rows: Vec<Row>,
    /// All that it was read from, by which a resumed class knows that nothing has changed.
    pub text: String,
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
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Keys {
    course: Option<String>,
    sources: Option<PathBuf>,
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
    #[serde(default)]
    without: Vec<String>,
    #[serde(default)]
    waive: Vec<Waiver>,
}

impl Assignment {
    pub const USUAL_SEED: u64 = 1;
    pub const USUAL_CASES: u64 = 2000;

    pub fn read(path: &Path) -> Result<Self, String> {
        let text = decode::read_file(path).map_err(|error| format!("cannot read {}: {error}", path.display()))?;
        Self::parse(&text).map_err(|error| format!("{}: {}", path.display(), error.trim_end()))
    }

    pub(super) fn parse(text: &str) -> Result<Self, String> {
        // Curly quotes are mended only in a file that needs it, since a sound one may have them inside a name.
        let keys: Keys = toml::from_str(text)
            .or_else(|_| toml::from_str(&decode::plain(text)))
            .map_err(|error: toml::de::Error| error.to_string())?;
        let name = keys.course.as_deref().ok_or("`course` is missing")?;
        let course = crate::languages::named(name).ok().filter(|lang| COURSES.contains(&lang.name));
        let course =
            course.ok_or_else(|| format!("`course`: there is no course `{name}`: {}", suggestion(name, COURSES)))?;
        let mut rows: Vec<Row> = Vec::new();
        for (number, row) in (1..).zip(&keys.row) {
            let read = row.check_name_and_points(&rows).and_then(|()| row.of_course(course, &keys.waive));
            rows.push(read.map_err(|error| format!("row {number} ({}): {error}", row.name))?);
        }
        if rows.is_empty() {
            return Err("there is no `[[row]]`, so nothing would be marked".to_owned());
        }
        if let Some(idle) = keys.waive.iter().find(|waiver| rows.iter().all(|row| !row.waivers.contains(waiver))) {
            return Err(format!("`waive`: no row has the rule `{idle}`"));
        }
        let cases = keys.cases.map(u64::from);
        Ok(Self { course, sources: keys.sources, seed: keys.seed, cases, rows, text: text.to_owned() })
    }

    pub(super) fn wanted(&self) -> Wanted<'_> {
        Wanted { course: Some(self.course), sources: self.sources.as_deref() }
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

    fn of_course(&self, course: &'static Language, waived_for_all: &[Waiver]) -> Result<Row, String> {
        let (name, properties) = (self.property.as_deref().ok_or("`property` is missing")?, properties_of(course));
        let property = *properties.iter().find(|property| property.spec().name == name).ok_or_else(|| {
            let hint = suggestion(name, properties.iter().map(|property| &*property.spec().name));
            format!("`property`: the course {} has no property `{name}`: {hint}", course.name)
        })?;
        let named = |name: &String| {
            Some(course.constructors_named(name)).filter(|set| !set.is_empty()).ok_or_else(|| {
                let known = course.grammar().0.iter().chain(&course.instructions().0).map(|it| it.name);
                format!("`without`: there is no constructor `{name}`: {}", suggestion(name, known))
            })
        };
        let without = self.without.iter().map(named).collect::<Result<_, _>>()?;
        let oracle = Oracle::new(property, Subject::built_in(), Budget::campaign(Plan::USUAL_FUEL)).avoiding(without);
        if random_cases(&oracle, 0, USUAL_SIZE).take(20).flatten().count() < 10 {
            return Err(format!("`without` leaves too few cases of {name}"));
        }
        if let Some(idle) = self.waive.iter().find(|waiver| !waiver.bears_on(property.spec())) {
            return Err(format!("`waive`: {name} has no rule `{idle}`"));
        }
        let waivers = self.waive.iter().chain(waived_for_all).copied().filter(|it| it.bears_on(property.spec()));
        Ok(Row { name: self.name.clone(), points: self.points.into(), property, without, waivers: waivers.collect() })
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
    fn a_slip_names_its_key() {
        assert_eq!(Assignment::parse(SOUND).unwrap().rows[0].points, Points::from(1.5));
        let slips = [
            ("'imp'\n", "'imps'\n", "`course`: there is no course `imps`: did you mean `imp`?"),
            ("course = 'imp'", "", "`course`"),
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
        for (old, new, message) in slips {
            let error =
                Assignment::parse(&SOUND.replacen(old, new, 1)).err().unwrap_or_else(|| panic!("{new} is read"));
            assert!(error.contains(message), "{error}");
        }
    }
}
