"""What an owner decided, from their choices to the record that opens it again.

Python, the commands and the pages all fill in `Choices`. `building.decide` makes a `Decision` of
them, and `checking` refuses a bad one, so the three cannot disagree. `judging` gives its verdict.

A decision is saved as a `file` inside a `record`, with the `key` to the pseudonyms, and knows its
graph by a `fingerprint`. What has left before it is its `history`: earlier releases, and a
`ledger` of downloads and of the `draws` that spent a budget.
"""
