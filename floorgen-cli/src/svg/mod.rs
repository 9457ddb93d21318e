//! Pictures as SVG files. They are narrow, so that their text can be read on a phone.

pub mod plot;
pub mod region;

const WIDTH: i64 = 400;
const MARGIN: i64 = 12;
const LINE_HEIGHT: i64 = 18;
/// The characters of 13-pixel monospace that fit between the margins.
const LINE_LENGTH: usize = 48;
/// The most lines of a title.
const TITLE_LINES: usize = 3;

const BLUE: &str = "#1f5fa8";
const RED: &str = "#c2372e";
const GREEN: &str = "#1d7a45";
const GREY: &str = "#555";

/// A picture that grows downwards.
#[derive(Default)]
struct Canvas {
    parts: Vec<String>,
    bottom: i64,
}

impl Canvas {
    fn text(&mut self, (x, y): (i64, i64), style: &str, content: &str) {
        let content =
            content.replace('&', "&amp;").replace('<', "&lt;").replace(char::is_control, " ");
        self.parts.push(format!(
            r#"<text x="{x}" y="{y}" xml:space="preserve" {style}>{content}</text>"#
        ));
    }

    /// Adds text below all else, in as many lines as it needs.
    fn styled(&mut self, style: &str, content: &str) {
        let letters: Vec<_> = content.chars().collect();
        let mut rest = &letters[..];
        while !rest.is_empty() {
            let last_gap =
                rest.get(..=LINE_LENGTH).map(|line| line.iter().rposition(|c| *c == ' '));
            let length = last_gap.map_or(rest.len(), |gap| {
                gap.filter(|gap| *gap > LINE_LENGTH / 2).map_or(LINE_LENGTH, |gap| gap + 1)
            });
            self.bottom += LINE_HEIGHT;
            self.text((MARGIN, self.bottom), style, &String::from_iter(&rest[..length]));
            rest = &rest[length..];
        }
    }

    fn line(&mut self, colour: &str, content: &str) {
        self.styled(&format!(r#"fill="{colour}""#), content);
    }

    fn title(&mut self, content: &str) {
        let mut title = content.split_whitespace().collect::<Vec<_>>().join(" ");
        if let Some((end, _)) = title.char_indices().nth(TITLE_LINES * LINE_LENGTH) {
            title.replace_range(end.., "…");
        }
        self.styled(r#"font-weight="bold""#, &title);
    }

    fn finish(self) -> String {
        let height = self.bottom + MARGIN;
        format!(
            "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{}\" height=\"{}\" \
             viewBox=\"0 0 {WIDTH} {height}\" font-family=\"monospace\" font-size=\"13\">\n<rect \
             width=\"100%\" height=\"100%\" fill=\"white\"/>\n{}\n</svg>\n",
            WIDTH * 5 / 4,
            height * 5 / 4,
            self.parts.join("\n")
        )
    }
}
