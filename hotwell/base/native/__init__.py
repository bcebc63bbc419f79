"""Machine code for the functions that are evaluated most. docs/performance.md describes its cache."""

from hotwell.base.native.routine import Composite, Routine, Source, digest, source_digest

__all__ = ["Composite", "Routine", "Source", "digest", "source_digest"]
