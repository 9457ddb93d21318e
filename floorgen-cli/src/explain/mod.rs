//! `floorgen explain`.

use floorgen_core::frontend::{Explanation, Snippet, one_range};
use serde_json::json;

use crate::arguments::Explain;
use crate::check::ends;
use crate::{Answer, Outcome};

pub fn explain(arguments: &Explain) -> Outcome {
    let snippet: Snippet = arguments.code.parse()?;
    let range = arguments.range.as_deref().map(one_range).transpose()?;
    let Some(Explanation { formula, valid_range }) = snippet.explain(range.as_ref())? else {
        let text = match range {
            Some(range) => format!(
                "No simple formula was found that this code computes on all of {range}. It may be wrong \
                 for some of those inputs: try it without the range.\n"
            ),
            None => "No simple formula was found that this code computes around 0. If you know its \
                inputs, give their range. If you have a formula in mind, use `floorgen check --code`.\n"
                .to_owned(),
        };
        let nothing = json!({ "formula": null, "valid_range": null });
        return Ok(Answer::in_format(arguments.format, text, &nothing).only_if(false));
    };
    let text = format!(
        "formula:   {formula}\n\
         right on:  {valid_range}\n\
         This is proved for every input of that range, provided that each value fits its type. Only the\n\
         types that the code names were checked.\n"
    );
    let object = json!({ "formula": formula, "valid_range": ends(&valid_range) });
    Ok(Answer::in_format(arguments.format, text, &object))
}
