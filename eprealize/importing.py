"""Libraries that are slow to import, and so are imported on first use."""

import threading

ONE_AT_A_TIME = threading.RLock()
"""Hold it for such an import: two threads that enter a package by different modules can each
find the other's half made, and fail."""
