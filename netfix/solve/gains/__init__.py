"""Networks with gains and losses. They are no flow problems in whole numbers, so they have a run of their own."""
