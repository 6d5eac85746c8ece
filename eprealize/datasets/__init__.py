"""Public graphs: the `bundled` ones, a `made_up` firm, and random `families`."""
