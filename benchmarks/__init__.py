"""Measurements of speed and quality. README.md in this folder says how to run them."""
