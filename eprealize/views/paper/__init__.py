"""The page that sets our figures beside the paper's."""
