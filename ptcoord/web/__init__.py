"""Pages. A view parses the request, calls a service or selectors, and presents the answer."""
