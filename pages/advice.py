"""Advice: who gets it, and what must it keep?"""

from pages.bodies.adviser import adviser
from pages.bodies.frame import page

with page("Advice", "What should I release?") as session:
    adviser(session)
