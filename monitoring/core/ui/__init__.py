"""What every page shares: tables, the menu, and values as people read them."""
