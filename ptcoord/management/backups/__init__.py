"""Backups: a site's tables and files in one ZIP, which either database can load."""
