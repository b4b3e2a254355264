"""Charts, described once (`spec`) and drawn for the `screen`, `printed`, or given as `tables`."""
