"""What an owner decided, as a file, and the `ledger` of the budget that was spent."""
