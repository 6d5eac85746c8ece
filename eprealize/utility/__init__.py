"""What a synthetic graph keeps of the original: scalars, centralities, diffusion, the score."""
