"""Ids that outlast the matcher's cluster ids, and what changed since the last run."""
