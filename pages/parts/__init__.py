"""The sidebar, state and widgets that the pages share."""
