"""What an owner decided: the `model`, its `file`, and the `record` that opens it again.

A `fingerprint` knows a graph by its content, and the `ledger` has what was spent and what left.
The `history` is the earlier releases, from their records.
"""
