"""From bytes to text and back: encodings, places, limits and atomic writes."""
