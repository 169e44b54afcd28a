"""How a review changes data: records, groups, verdicts and their log. No I/O happens here."""
