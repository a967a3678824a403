"""The golden tables and example scenarios that ship with invsolve."""

from pathlib import Path

_PACKAGE = Path(__file__).resolve().parent
# A wheel carries them inside the package; in a checkout they stand beside it.
_ROOT = _PACKAGE / "_data" if (_PACKAGE / "_data").is_dir() else _PACKAGE.parent

GOLDEN_TABLES = _ROOT / "golden_tables"
SCENARIOS = _ROOT / "scenarios"
