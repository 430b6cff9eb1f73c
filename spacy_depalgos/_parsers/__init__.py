"""The pipeline components: the only code that writes predictions to a Doc. Private."""
