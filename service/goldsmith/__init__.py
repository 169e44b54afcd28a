"""Goldsmith standardizes clustered records and builds their golden records."""
