"""Words, colours, charts and reports, for the pages and the commands alike.

Nothing here knows Streamlit, and each quantity has one name, in `words`. `verdict` and `answers`
say whether a release may leave. `record`, `datasheet` and `person` are the documents, from
`templates`. `drawing` and the `*_charts` are the pictures. Any of it may hold a user's text, which
must stay text.
"""
