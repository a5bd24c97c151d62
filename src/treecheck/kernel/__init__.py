"""Submits a certificate to the kernel, the checker that is proved sound in proof/.

Read `process` first: it runs the kernel, and sends it a claim written by `statement` and a proof
written by `elaborator`. That gets its upper bound from `steps` or, for order, descendants and
distance, from `weighings` and `cases`. See docs/kernel.md.

`statement`, and the comparison of the kernel's reply in `process`, are trusted and must stay small.
The rest is not trusted: a mistake there can only make the kernel reject.
"""
