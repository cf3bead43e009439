"""Pages of the installation itself, outside any programme."""
