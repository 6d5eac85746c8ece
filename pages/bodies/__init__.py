"""The larger parts of pages: the `frame` around each, and forms and tabs.

A body lays out widgets and calls the session. It works nothing out itself.
"""
