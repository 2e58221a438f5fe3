//! The assignments that ship, for a teacher to start from.

use crate::text::suggestion;

pub(crate) const COURSES: [&str; 5] = ["imp", "while", "b", "sm", "sm-flow"];
/// Stands for any other course.
const TOOLCHAIN: &str = "toolchain";
const HEADING: &str = include_str!("rubrics/heading.toml");
const TEXTS: [&str; 5] = [
    include_str!("rubrics/imp.toml"),
    include_str!("rubrics/while.toml"),
    include_str!("rubrics/b.toml"),
    include_str!("rubrics/sm.toml"),
    include_str!("rubrics/sm-flow.toml"),
];

pub(crate) fn rubric(course: &str) -> Result<String, String> {
    match COURSES.iter().position(|name| name.eq_ignore_ascii_case(course)) {
        Some(at) => Ok(format!("{HEADING}\n{}", TEXTS[at])),
        None if course == TOOLCHAIN => Ok(format!("{HEADING}\n{}", include_str!("rubrics/toolchain.toml"))),
        None => {
            let hint = suggestion(course, COURSES.into_iter().chain([TOOLCHAIN]));
            Err(format!("there is no course `{course}`: {hint}"))
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::courses::properties_of;
    use crate::marking::Assignment;

    #[test]
    fn the_one_for_toolchains_suits_a_language_that_has_every_feature() {
        let text = rubric(TOOLCHAIN).unwrap().replace("language.toml", "c");
        assert_eq!(Assignment::parse(&text, "".as_ref()).unwrap().rows.len(), 5);
    }

    #[test]
    fn each_rubric_has_a_whole_row_for_every_function_and_partial_credit() {
        for course in COURSES {
            let rows = Assignment::parse(&rubric(course).unwrap(), "".as_ref()).unwrap().rows;
            let course = crate::languages::named(course).unwrap();
            for spec in properties_of(course).iter().map(|it| it.spec()).filter(|spec| spec.only_fault.is_none()) {
                let is_whole = |row: &&super::super::assignment::Row| row.without.is_empty();
                assert!(rows.iter().filter(is_whole).any(|row| row.property.spec().name == spec.name), "{}", spec.name);
            }
            assert!(rows.iter().filter(|row| !row.without.is_empty()).count() >= 3, "{}", course.name);
        }
    }
}
