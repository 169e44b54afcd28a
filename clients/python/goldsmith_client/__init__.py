"""The Python client of Goldsmith."""
