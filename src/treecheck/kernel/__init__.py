"""Putting a certificate before the kernel, the checker that is proved sound in proof/.

`statement` writes what is claimed, and is trusted. `elaborator` and `steps` write the proof, and
are not: their mistakes can only make the kernel reject. `process` runs it. See docs/kernel.md.
"""
