"""A project's strata, yearly records, accounts in t CO₂e, and the plans of its next rounds."""
