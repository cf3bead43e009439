"""What the programme achieved, at a glance: the overview, each site's story, and the map."""
