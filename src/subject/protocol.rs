//! The requests that a long-running subject is sent, and the replies that it gives. See docs/protocol.md.

use super::{Answer, Request};
use crate::limits;
use crate::notation::Parsed;
use crate::notation::json::{self, CaseFields, Document};
use crate::property::{Against, Kind, Operation, Part, Spec};
use crate::run::Run;
use crate::text::clip;

/// Appends one request, with its line end.
pub(crate) fn encode_request(out: &mut String, request: &Request<'_>) {
    let (spec, case) = (request.property.spec(), request.case);
    out.extend([r#"{"lang":""#, spec.lang.name, r#"","op":""#, spec.op.name(), "\","]);
    if spec.part == Part::Compiler {
        // A compiler is not shown the state or the input, so it cannot answer with code for this one run.
        out.extend(["\"", spec.content.key(), "\":"]);
        json::write(out, &case.program);
        if let Some(jump) = case.jump {
            out.push_str(&format!(r#","jump_if":{},"offset":{}"#, jump.when, jump.offset));
        }
    } else {
        json::case_fields(out, case, spec.content);
    }
    if spec.op == Operation::Iexec {
        out.push_str(&format!(r#","steps":{}"#, request.steps));
    }
    out.push_str("}\n");
}

pub(crate) fn decode_reply(spec: &Spec, line: &str) -> Answer {
    read_reply(spec, Document { text: line, most_depth: limits::REPLY_NESTING })
        .unwrap_or_else(|error| Answer::Broke(Kind::Nonsense, format!("its reply cannot be read: {error}")))
}

fn read_reply(spec: &Spec, reply: Document<'_>) -> Parsed<Answer> {
    let fields: CaseFields<'_> = reply.read(reply.text)?;
    let missing =
        |member: &str| reply.error(reply.text, format!("a reply to `{}` needs {member} or `error`", spec.op.name()));
    if fields.unsupported == Some(true) {
        return Ok(Answer::Unsupported);
    }
    if fields.skip == Some(true) {
        return Ok(Answer::Skipped);
    }
    if let Some(error) = fields.error {
        let text = reply.read::<String>(error.get()).unwrap_or_else(|_| error.get().to_owned());
        return Ok(Answer::Refused(Kind::Error, clip(&text, 2000)));
    }
    if spec.part == Part::Compiler {
        let code = fields.code.ok_or_else(|| missing("`code`"))?;
        return reply.term(code.get(), (spec.lang.its_machine().code)()).map(Answer::Code);
    }
    fields.state.or(fields.value).ok_or_else(|| missing("`state`, `value`"))?;
    Ok(Answer::Ran(Box::new(Run {
        state: reply.state(fields.state)?,
        stack: reply.stack(fields.stack)?,
        output: reply.ints(fields.output)?,
        value: fields.value.map(|value| reply.value(value)).transpose()?,
        exit: if spec.against == Against::Courses { reply.read::<Counter>(reply.text)?.exit } else { 0 },
        ..Run::default()
    })))
}

/// Where a course project's machine left its program counter, counted from the end of the code.
#[derive(serde::Deserialize)]
struct Counter {
    #[serde(default)]
    exit: i64,
}
