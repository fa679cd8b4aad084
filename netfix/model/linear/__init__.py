"""The linear form, which serves networks with gains and models alike."""
