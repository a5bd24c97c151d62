"""Shows answers, runs and searches as text, pictures and report files. Start with picture.py.

A `Picture` says what to show of one answer, and `terminal` and `svg` draw it. `run`, `html` and
`junit` report a whole run, and `matches` a search.

Reports decide nothing: each shows the same answer or verdict that it was given. Labels, names and a
solver's output are untrusted, so they must be made printable, and escaped in SVG and HTML.
"""
