"""The kinds of release, each a class of counts. Other code asks what a class can do.

A `profile` has each node's number of neighbours in each role, and a `quotient` only the roles'
averages. Between them, `crowds` has the totals of like nodes. `base` is their interface.
"""

from eprealize.release.counts.base import Counts
from eprealize.release.counts.crowds import CrowdCounts
from eprealize.release.counts.profile import ProfileCounts
from eprealize.release.counts.quotient import QuotientCounts

COUNTS: dict[str, type[Counts]] = {
    kind.name: kind for kind in (ProfileCounts, QuotientCounts, CrowdCounts)
}
