"""The fields that a programme adds to its own sites, quadrats, profiles and layers."""
