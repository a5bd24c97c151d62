"""JSON, and the shapes that trees take in it."""
