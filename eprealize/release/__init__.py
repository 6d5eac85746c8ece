"""What leaves the owner's hands: the two kinds of release, their file, and pseudonyms."""
