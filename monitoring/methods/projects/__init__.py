"""A project's net t CO₂e, after Verra's VM0042 v2.2, and the plan of its next round."""
