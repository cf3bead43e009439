"""HTTPS without a proxy or a domain name: a local certificate authority, and the server that uses it."""
