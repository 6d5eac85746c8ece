"""Blur: small random changes, so that no number of a crowds release is exact.

Exact numbers can be subtracted and solved. The noise looks like a few people more or fewer, and is
larger where one person's leaving would change a number by much. It is no guarantee.

`noise` is one secret draw. `totals` blurs the counts of crowds, and `tables` those of groups. Each
part of a release blurs its own numbers with these.
"""
