"""What may stand before the label on a line of an outline, as regular expressions."""

#: Trunks, a corner or a tee, and its arm: in box characters, or as |--, `--, +-- and \\---.
BRANCH = (
    r"[\s\u2502\u2503\u2551]*+[\u2514\u251c\u2570\u2517\u2523\u255a\u2560\u2559\u255f]"
    r"[\u2500\u2501\u2550\u257c]++ ?"
    r"|[\s|]*?[|`+\\]--++(?![-+|=]) ?(?=\s*+[^\s|+-])"
)
BULLET = r"(?:[-*+\u2022\u25e6\u2023\u2013]|\d{1,4}[.)])(?:[ \t]|$)"
#: Markdown's.
HEADING = r"#{1,6}[ \t]"
