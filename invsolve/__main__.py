"""``python -m invsolve``."""

from invsolve.cli import main

main()
