"""Pieces that several pages show: the sidebar, figures, plots, the verdict and downloads."""
