"""The files that leave the program: to share, and to keep."""
