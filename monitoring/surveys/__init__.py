"""Survey rounds, soil profiles and quadrats; stocks, rates and restoration outcomes."""
