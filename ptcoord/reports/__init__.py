"""Documents and tables made from an evaluation."""
