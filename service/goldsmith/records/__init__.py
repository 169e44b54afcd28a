"""Tables of clustered records, the spec that says what to do with them, and refusals."""
