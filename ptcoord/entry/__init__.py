"""A laboratory's result sheet as it is typed: its tables, their checks, pasting and uploads."""
