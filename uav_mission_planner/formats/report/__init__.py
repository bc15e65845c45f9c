"""The briefing: one page that works with no network."""
