"""What each kind of result says. The module `<kind>` here has `build(snapshot, language) -> Content`.

`language` is "zh" or "en". Content reads only the snapshot, so that a verifier can rebuild it from a
package; it shows the calculation's numbers and computes none of its own.
"""

from importlib import import_module

from monitoring.calculations import calculation
from reports.document import Content, Snapshot


def build(snapshot: Snapshot, language: str) -> Content:
    """Raises LookupError for a kind that this version does not have."""
    module = import_module(f"{__name__}.{calculation(snapshot.kind).kind}")
    content: Content = module.build(snapshot, language)
    return content
