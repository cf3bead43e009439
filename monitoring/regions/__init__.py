"""Regions, and the accounts that carry site results up to them."""
