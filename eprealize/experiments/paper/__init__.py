"""The paper's experiments, and its published figures to hold ours against."""
