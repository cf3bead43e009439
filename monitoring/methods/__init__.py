"""The science: pure functions and frozen dataclasses, without Django or I/O."""
