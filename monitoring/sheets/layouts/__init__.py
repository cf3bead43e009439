"""The sheets that the product reads, each described once."""
