"""Report content, its renderers and verification packages."""
