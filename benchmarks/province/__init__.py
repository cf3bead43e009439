"""A province's worth of invented data, and the measurements of docs/performance.md that need it."""
