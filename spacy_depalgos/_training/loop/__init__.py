"""Training one config, and scoring and calibrating the result."""
