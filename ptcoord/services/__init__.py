"""Every write: rules, audit entry and queued work in one transaction."""
