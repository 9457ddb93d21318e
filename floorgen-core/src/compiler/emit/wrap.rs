//! Breaks long lines of prose and of C.

/// The most columns of a line.
const WIDTH: usize = 100;

/// What a continued statement is indented by.
const CONTINUATION: &str = "        ";

/// Prose in lines that leave room for a comment's mark. None starts with a sign or a digit, which
/// Markdown could take for a list.
pub fn prose(text: &str) -> Vec<String> {
    let mut lines: Vec<String> = Vec::new();
    let mut rest = text;
    while rest.len() > WIDTH - "/// ".len() {
        let spaces = rest.match_indices(' ').map(|(place, _)| place);
        let mut breaks = spaces.filter(|place| {
            rest[place + 1..].starts_with(|c: char| c.is_alphabetic() || "(`".contains(c))
        });
        let fitting = breaks.clone().take_while(|place| *place <= WIDTH - "/// ".len()).last();
        let Some(place) = fitting.or_else(|| breaks.next()) else { break };
        lines.push(rest[..place].to_owned());
        rest = &rest[place + 1..];
    }
    lines.push(rest.to_owned());
    lines
}

/// A line of C, broken in as few brackets as it can be. A comment at its end moves above it.
pub fn c_line(line: &str) -> Vec<String> {
    let indent = &line[..line.len() - line.trim_start().len()];
    if line.len() <= WIDTH {
        return vec![line.to_owned()];
    } else if let Some((code, comment)) = line.split_once(" // ") {
        return [vec![format!("{indent}// {comment}")], c_line(code)].concat();
    }
    let mut lines = Vec::new();
    let mut rest = line.to_owned();
    while let Some(place) = best_break(&rest).filter(|_| rest.len() > WIDTH) {
        lines.push(rest[..place].to_owned());
        rest = format!("{indent}{CONTINUATION}{}", &rest[place + 1..]);
    }
    lines.push(rest);
    lines
}

/// A space that follows a comma or precedes an operator, in the second half of the width if there is one there.
fn best_break(line: &str) -> Option<usize> {
    let mut depth = 0;
    let mut places = Vec::new();
    for (place, mark) in line.char_indices().take(WIDTH + 1) {
        depth += i32::from("([".contains(mark)) - i32::from(")]".contains(mark));
        let is_operator =
            |word: &str| !word.is_empty() && word.chars().all(|c| "+-*<>&|?:=".contains(c));
        if mark == ' '
            && !line[..place].trim().is_empty()
            && (line[..place].ends_with(',')
                || line[place + 1..].split(' ').next().is_some_and(is_operator))
        {
            places.push((place >= WIDTH / 2, -depth, place));
        }
    }
    places.into_iter().max().map(|(.., place)| place)
}
