"""The soil carbon sink of an administrative unit, after QX/T 810—2025."""
