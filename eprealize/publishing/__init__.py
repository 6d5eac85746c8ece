"""The way out: what is checked, pseudonymized, handed over and kept on record."""
