//! The one error type, and how it points into a formula.

use std::fmt;

/// The result of anything in floorgen that can fail.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// What went wrong, for programs. [`Error`]'s message says it for people.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The text is not a formula, a range, a type or a name.
    Syntax,
    /// The value does not exist, as with `1/0` and `sqrt(-1)`.
    Domain,
    /// One of the [`limits`](crate::limits) is passed.
    Limit,
    /// The answer could be neither proved nor refuted.
    Undecided,
    /// The range is empty, lacks an end, or does not fit the input type.
    Range,
    /// A result does not fit the output type.
    Output,
    /// No constants fit the word that was asked for.
    Word,
    /// No constants exist at the shift that was asked for.
    Shift,
    /// No constants exist without an addend.
    Addend,
    /// A macro needs the value of a Rust constant, which it cannot read.
    Unstated,
    /// A file or an environment variable is out of reach.
    Io,
    /// The solver and the proof disagree. This is a bug in floorgen.
    Internal,
}

/// A stretch of the source: bytes of a text, or the tokens of a macro's input by number.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Span {
    /// The first position.
    pub start: usize,
    /// One past the last position.
    pub end: usize,
}

impl Span {
    /// From the start of this span to the end of `last`.
    #[must_use]
    pub fn to(self, last: Self) -> Self {
        Self { start: self.start, end: last.end }
    }
}

/// A change that mends an error, as data that a program can apply.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Fix {
    /// Put this text in the place of a stretch of the source.
    Replace(Span, String),
    /// Give the option of this name a value.
    Set(&'static str, String),
}

/// An error with its cause, its numbers and, where there is one, the fix.
///
/// `Display` and `Debug` both print it for a person, with a caret under the fault in a formula,
/// so returning it from a build script's `main` reads well.
#[derive(Clone, PartialEq, Eq)]
pub struct Error {
    kind: ErrorKind,
    message: String,
    /// The bytes of the message that stay when it gets another fix.
    cause_length: usize,
    span: Option<Span>,
    excerpt: Option<Box<str>>,
    fixes: Vec<Fix>,
}

impl Error {
    pub(crate) fn new(kind: ErrorKind, message: impl Into<String>) -> Self {
        let message: String = message.into();
        Self {
            kind,
            cause_length: message.len(),
            message,
            span: None,
            excerpt: None,
            fixes: Vec::new(),
        }
    }

    #[doc(hidden)]
    pub fn syntax(span: Span, message: impl Into<String>) -> Self {
        Self::new(ErrorKind::Syntax, message).at(span)
    }

    /// An error that `text` mends, in the place of `span`.
    pub(crate) fn rewrite(span: Span, cause: impl fmt::Display, text: impl fmt::Display) -> Self {
        Self::syntax(span, format!("{cause}; write `{text}`")).mended_by(text)
    }

    pub(crate) fn domain(message: impl Into<String>) -> Self {
        Self::new(ErrorKind::Domain, message)
    }

    pub(crate) fn internal(what: impl fmt::Display) -> Self {
        let message = format!("floorgen failed its own check: {what}; please report this as a bug");
        Self::new(ErrorKind::Internal, message)
    }

    #[doc(hidden)]
    pub fn limit(what: &str, limit: impl fmt::Display, fix: &str) -> Self {
        Self::new(ErrorKind::Limit, format!("{what} is past the limit of {limit}")).with_fix(fix)
    }

    /// What went wrong.
    #[must_use]
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }

    /// The cause and the fix, without the excerpt of the formula.
    #[must_use]
    pub fn message(&self) -> &str {
        &self.message
    }

    #[doc(hidden)]
    #[must_use]
    pub fn span(&self) -> Option<Span> {
        self.span
    }

    /// The ways to mend it, the likeliest first.
    #[doc(hidden)]
    #[must_use]
    pub fn fixes(&self) -> &[Fix] {
        &self.fixes
    }

    pub(crate) fn offering(mut self, fix: Fix) -> Self {
        self.fixes.push(fix);
        self
    }

    /// Offers `text` for the place that is blamed, now or later.
    pub(crate) fn mended_by(self, text: impl fmt::Display) -> Self {
        let span = self.span.unwrap_or_default();
        self.offering(Fix::Replace(span, text.to_string()))
    }

    /// Blames `span`, unless a narrower culprit is already known.
    pub(crate) fn at(mut self, span: Span) -> Self {
        if self.span.is_none() && span != Span::default() {
            self.span = Some(span);
            for fix in &mut self.fixes {
                if let Fix::Replace(place, _) = fix {
                    *place = span;
                }
            }
        }
        self
    }

    /// The error with any excerpt that it has, and no place in other text.
    pub(crate) fn without_place(mut self) -> Self {
        self.fixes.retain(|fix| matches!(fix, Fix::Set(..)));
        Self { span: None, ..self }
    }

    /// The same cause with this fix, in the place of any that this method gave it before.
    pub(crate) fn with_fix(mut self, fix: &str) -> Self {
        self.message = format!("{}; {fix}", &self.message[..self.cause_length]);
        self.fixes.clear();
        self
    }

    pub(crate) fn context(mut self, context: impl fmt::Display) -> Self {
        let prefix = format!("{context}: ");
        self.message.insert_str(0, &prefix);
        self.cause_length += prefix.len();
        self
    }

    /// Quotes `text`, whose first byte has position `origin`, if the blame falls in it.
    #[doc(hidden)]
    #[must_use]
    pub fn quoting(mut self, text: &str, origin: usize) -> Self {
        const MARGIN: usize = 60;
        let Some(span) = self.span.filter(|span| span.start >= origin) else { return self };
        let start = span.start - origin;
        let end = span.end.saturating_sub(origin).min(text.len());
        let (Some(before), Some(guilty)) = (text.get(..start), text.get(start..end)) else {
            return self;
        };
        let column = before.chars().count();
        let width = guilty.chars().count().clamp(1, MARGIN);
        let skipped = column.saturating_sub(MARGIN);
        let visible = text.chars().skip(skipped).take(column - skipped + width + MARGIN);
        let line: String = visible.map(|c| if c.is_control() { ' ' } else { c }).collect();
        let line = line.trim_end();
        let indent = " ".repeat(column - skipped);
        self.excerpt = Some(format!("    {line}\n    {indent}{}", "^".repeat(width)).into());
        self
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.message)?;
        self.excerpt.iter().try_for_each(|excerpt| write!(f, "\n{excerpt}"))
    }
}

impl fmt::Debug for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl std::error::Error for Error {}
