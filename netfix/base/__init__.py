"""Small helpers that know nothing of networks: exact numbers, vectors, errors, text, files and processes."""
