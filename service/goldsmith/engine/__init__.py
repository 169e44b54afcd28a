"""Applies a model to whole clusters, as a pure function that threads share (docs/models.md).

Import the modules themselves: all but `contents` load Arrow, which a server may never need.
"""
