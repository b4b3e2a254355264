"""The REST API. Like the pages, it parses, calls a service or a selector, and presents."""
