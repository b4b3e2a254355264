"""The operations, one module a subject, each with its own routes."""
