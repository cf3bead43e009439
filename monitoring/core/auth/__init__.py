"""Who may do what: the gate of every view, accounts, and sessions."""
