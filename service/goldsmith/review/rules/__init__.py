"""Rule books: a session's verdicts as text, to start the next session with (docs/rule-books.md)."""
