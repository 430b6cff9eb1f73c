"""Thinc architectures, feature templates and learners. Private."""
