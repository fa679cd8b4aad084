"""From an input to a proved result. `run` leads, through the steps of `flows` or of `linear`."""
