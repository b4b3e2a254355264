"""How templates show dates. Django prefers its own English formats to any in the settings."""
