"""Monitoring columns: fill soil, deployments, laboratory results and Table 1."""
