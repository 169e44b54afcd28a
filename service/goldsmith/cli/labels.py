"""The labels by which a session remembers its file. They are stored, so they cannot change."""

FILE_LABEL = "goldsmith.file"
TYPES_LABEL = "goldsmith.types"
