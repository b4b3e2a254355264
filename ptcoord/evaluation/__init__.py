"""Plain immutable inputs in, an evaluation out."""
