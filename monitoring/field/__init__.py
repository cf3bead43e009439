"""Work in the field: entry without signal, the map, labels, and what is due."""
