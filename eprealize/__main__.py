"""`python -m eprealize` runs the command line."""

from eprealize.cli import main

main()
