"""The comparison folder, read and written."""
