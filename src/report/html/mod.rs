//! `report.html`: one file that needs no network. All that it shows is escaped by the template engine, and its script
//! only moves between steps that are already in the page.

use minijinja::value::Serde;
use minijinja::{Environment, HtmlEscape, Value, context};
use serde::Serialize;

use crate::text::{count, printable};

pub(super) fn of_run(report: &impl Serialize) -> Result<String, String> {
    render("report.html", include_str!("page.html"), context! { report => Serde(report) })
}

/// Fills a `template`, which may import the macros of `parts.html`. A `name` that ends in `.html` turns escaping on.
pub(super) fn render(name: &str, template: &str, values: Value) -> Result<String, String> {
    let mut environment = Environment::new();
    environment.add_filter("count", count);
    environment.add_filter("printable", |text: &str| printable(text));
    environment.add_filter("prose", |text: &str| Value::from_safe_string(prose(text)));
    environment.add_filter("bucket", bucket);
    environment.add_function("style", || Value::from_safe_string(include_str!("style.css").to_owned()));
    environment.add_function("script", || Value::from_safe_string(include_str!("steps.js").to_owned()));
    environment
        .add_template("parts.html", include_str!("parts.html"))
        .and_then(|()| environment.render_named_str(name, template, values))
        .map_err(|error| format!("cannot make {name}: {error}"))
}

/// A message as HTML, with what stands between two backquotes as code.
fn prose(text: &str) -> String {
    let (mut rest, mut html) = (&*printable(text), String::new());
    while let [before, code, after] = rest.splitn(3, '`').collect::<Vec<_>>()[..] {
        html += &format!("{}<code>{}</code>", HtmlEscape(before), HtmlEscape(code));
        rest = after;
    }
    format!("{html}{}", HtmlEscape(rest))
}

/// The values that have this many binary digits.
fn bucket(digits: u32) -> String {
    if digits < 2 { digits.to_string() } else { format!("{}–{}", count(1 << (digits - 1)), count((1 << digits) - 1)) }
}

#[cfg(test)]
mod tests {
    #[test]
    fn backquotes_become_code_and_all_else_stays_text() {
        assert_eq!(super::prose("`a <b>` & `c"), "<code>a &lt;b&gt;</code> &amp; `c");
    }
}
