"""What a visitor has chosen and opened. Only `browser` calls Streamlit.

The `session` holds it all. Its `view` is the choices, one frozen value that controls show and
replace, and that `links` carry in the URL. What has left is no choice, and is kept apart, in
`trails`. From the two, the session makes its decision just as Python and the commands do.

A file comes in through `upload` and `own_file`, and a record through `opening`. Before anything
leaves, the `questions` must be settled; `archives` then says what each download is made from.
"""
