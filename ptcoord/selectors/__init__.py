"""Every read, for a viewer: the one place that decides who sees what."""
