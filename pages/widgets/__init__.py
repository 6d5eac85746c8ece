"""What several pages show.

Controls go through `mirroring`, downloads through `saving`, and a user's text through
`elements.literal`. `live` shows results as they arrive, and `pulse` runs the page again for them.
"""
