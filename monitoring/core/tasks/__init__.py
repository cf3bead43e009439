"""Background jobs, and their recovery."""
