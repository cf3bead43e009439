"""Users' files → typed rows or located errors."""
