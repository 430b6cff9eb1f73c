"""What every component builds on: its base class, settings, storage and threads."""
