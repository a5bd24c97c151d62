"""What all readers and writers need: decoding, positions for errors, limits and atomic writes.

Start with `document`, which defines what a reader is given, then `files`. A reader sees only
decoded text in which every line ends with a line feed. Check the `limits` before building anything
large, by counting characters where that is possible.
"""
