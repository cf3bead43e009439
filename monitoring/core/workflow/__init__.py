"""A record's life: changing it, reviewing it, and its history."""
