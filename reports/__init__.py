"""Report content, its renderers and verification packages."""

import monitoring  # noqa: F401 - it installs the earlier import paths
