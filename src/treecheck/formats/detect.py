"""Which format a text is in, and whether an argument is a tree or the name of a file."""

from __future__ import annotations

import re

from treecheck.formats.registry import BY_SUFFIX, FORMATS
from treecheck.formats.text.document import Document
from treecheck.formats.text.outline_marks import is_indented_outline, is_marked_outline
from treecheck.model import InputError
from treecheck.model.errors import brief

_SAMPLE_LENGTH = 1 << 16
# Beginnings that no other format has, which overrule the extension. In order: "#NEXUS" or a NEXUS
# block, `graph [ key`, an XML prologue, ">>graph6<<", `{"key":` and `digraph name {`.
_SIGNATURES = (
    (r"(?i)#nexus\b|begin\s+\w+\s*;\s*(?:translate|tree|dimensions|title)\b", "nexus"),
    (r'(?i)(?:(?:#.*|(?:creator|version)\s++(?:"[^"]*+"|\S++))\s*+)*+graph\s*+\[\s*+[a-z#]', "gml"),
    (r"<\?xml|<!--|<!DOCTYPE|<(?:\w+:)?graphml", "graphml"),
    (r""">>(?:graph|sparse)6<<""", "graph6"),
    (r"""(?:\[\s*)?\{\s*["'\u201c](?:[^"'\\\n\u201d]|\\.)*["'\u201d]\s*:""", "json"),
    (r'(?:strict\s+)?(?:di)?graph\s*(?:\w+|"[^"]*")?\s*\{', "dot"),
)
# After comments: CoNLL-U Plus's line of columns, or a row of ten fields for word 1.
_CONLLU = (
    r"(?:#.*\n\s*+)*?#\s*global\.columns\s*="
    r"|(?:#.*\n\s*+)*+(?:\d[-.]\d.*\n)*+1(?:\t[^\t\n]+){5}\t\d+(?:\t[^\t\n]+){3}\n"
)
# Skips XML's declaration, comments and DOCTYPE, and captures the root's name without its prefix.
_XML_ROOT = (
    r"(?s)(?:<\?.*?\?>|<!--.*?-->|<!DOCTYPE[^\[>]*+(?:\[.*?\])?\s*+>|\s)*+"
    r"<(?:[\w.-]+:)?([\w.-]+)[\s>/]"
)
# A "(", perhaps after a sentence's number.
_TREEBANK = r"(?:\d+[.:)]?\s+)?\("
_NUMBER = r"[ \t]+[-+]?[\d.]+(?:[eE][-+]?\d+)?"
# A row of SWC up to its last column, the parent: id, type, x, y, z and radius.
_POINT = rf"\d+[ \t]+\d+(?:{_NUMBER}){{4}}[ \t]+"
# Two adjacent lines that are paths with the same first step, such as "a/b" and "a/c".
_PATHS = r"(?m)^([/\\]?[^\s/\\.:>]++|[./])(?:[/\\.:>].*+)?\n\1[/\\.:>]"
# After comments: a point whose parent is -1, then another point.
_SWC = rf"(?:#.*\n\s*+)*+{_POINT}-1[ \t]*\n\s*+{_POINT}-?\d+\s"
# XML dialects that are not read, by root element: (the dialect's name, what to do instead).
_OTHER_XML = {
    "gexf": ("GEXF", "Gephi exports GraphML"),
    "gxl": ("GXL", "convert it to GraphML"),
    "graph": ("XGMML", "Cytoscape exports GraphML"),
    "orthoXML": ("OrthoXML", "convert it to phyloXML or Newick"),
    "beast": ("a BEAST input file", "give its .trees output"),
    "corpus": ("TIGER-XML", "convert it to a Penn treebank"),
    "opml": ("OPML", "convert it to nested JSON"),
    "map": ("a FreeMind map", "convert it to nested JSON"),
    "RDF": ("RDF or OWL", "export a table of ids and parents"),
    "html": ("a web page", "download the raw file"),
    "svg": ("an SVG picture", "give the file that it was drawn from"),
}
# The same for other formats, by a pattern for their beginning.
_NOT_READ = {
    r"(?i)(?:%.*\n\s*+)*+\*(?:vertices|network)\b": ("Pajek's format", "export GraphML or GML"),
    r"\d+(?:\n|[ \t]+[^\d\s].*\n)(?:\d+(?:[ \t].*)?\n)*+#[ \t]*\n\d+[ \t]+\d": (
        "the Trivial Graph Format",
        "export GraphML or GML",
    ),
    r"format-version:": ("an OBO ontology", "export a table of ids and parents"),
    r"0 HEAD\b": ("GEDCOM", "export a table of ids and parents"),
    r"# STOCKHOLM": ("a Stockholm alignment", "give its tree as Newick"),
    r">\S.*\n[A-Za-z*-]{10,}\n": ("FASTA, with sequences and no tree", "give the tree as Newick"),
    r"%%MatrixMarket": ("a Matrix Market file", "give an edge list"),
    r"version https://git-lfs": ("a Git LFS pointer", "fetch the file itself"),
    r"\(tlp\s": ("Tulip's format", "export GraphML or GML"),
    r"(?:---|%YAML).*\n\s*[-\w]+.*:": ("YAML", "convert it to JSON"),
}
_ONLY_NEWICK = r"""
    \(\s*+[^\s(),]++, | \(,\S | \(\s*+'[^']*+'\s*+[,:]  # a comma after a list's first word
  | \):\d | \(\w++:[\d.]++\)\s*+\Z                      # a branch length
  | \)[^\s();]*+;[ \t]*+\n                              # a semicolon that ends a tree
"""


def is_literal(source: str) -> bool:
    """Whether a string that names no file is meant as a tree. If in doubt, it is a file's name."""
    text = source.lstrip("\ufeff").strip()
    if "\n" in text:
        return True
    # It ends with an extension, which is not part of a query's capture such as ") @a.b".
    if re.search(r"\.[A-Za-z]\w*\Z", text) and not re.search(r"\)\s*@[\w.-]+\Z", text):
        return False
    # The second test finds a Newick comment before a tree, or a JSON list of numbers.
    if text.startswith(("(", "{", "<", ">>", ":")) or re.match(r"\[.*[({]|\[\s*-?\d+\s*[],]", text):
        return True
    # Newick: it has a parenthesis or a quote, or else none of a path's dots and slashes.
    return text.endswith(";") and bool(re.search(r"[(']|^[^./\\]*$", text))


def may_be_query(text: str) -> bool:
    """Whether the text begins with "(" after any comments, and lacks Newick's final ";"."""
    return bool(re.match(r"\s*+(?:;.*\s*+)*+\(", text)) and not text.rstrip().endswith(";")


def query_hint(text: str) -> str:
    """The error message for a pattern, such as "VP < NP", that is neither a file nor a query.

    Call it only on text that names no file. Empty if the text is a literal tree or query, or looks
    like a file's name.
    """
    if text == "-" or not text.strip() or is_literal(text):
        return ""
    if re.search(r"\.[A-Za-z]\w*\Z", text) or (
        re.fullmatch(r"[^<>=]*\w/[^<>=]*", text) and text[:2] != "//"
    ):
        return ""
    if re.fullmatch(r"[^\s()<>=\[]+", text) and text[:2] != "//":
        advice = f"a query has parentheses, as in {brief(f'({text})')}"
    else:
        advice = "a child is written '(VP (NP))', and a descendant '(VP ... (NP))'"
    return f"{brief(text)} is neither a file nor a query; {advice}. See `treecheck search --help`"


def has_query_marks(document: Document) -> bool:
    """Whether a pattern has syntax that marks it as a query. False if its extension is a format's.

    Warns if the only such syntax could also be part of a label.
    """
    text = document.text
    if document.suffix in BY_SUFFIX or not may_be_query(text):
        return False
    # An edge's test, a wildcard, a /regular expression/, "..." or a capture.
    if re.search(r":\s*\(|\(\s*(?:_[\s)]|/)|[\s)]\.\.\.\s*\(|\)\s+@\w", text):
        return True
    # "(_x", "!)" and "a|b" may also occur in a treebank's word or a Newick label.
    if doubtful := re.search(r"\(\s*_|!\s*\)|\w\|\w", text):
        document.warn(
            f"read as a query, because of {doubtful[0]!r}; if it is none, give the format"
        )
    return bool(doubtful)


def detect(document: Document) -> str:
    """The name of the document's format. Raises InputError if it is unknown or is not read.

    In the main, an unmistakable beginning decides first, then the extension, then the content.
    """
    head = document.text[:_SAMPLE_LENGTH].lstrip() or document.text.lstrip()[:_SAMPLE_LENGTH]
    named = BY_SUFFIX.get(document.suffix)
    if named in ("python", "query", "conllu"):
        return named
    root = re.match(_XML_ROOT, head)
    if root and (
        named is None
        or head.startswith(("<?", "<!"))
        or "xmlns" in head
        or root[1].lower() in FORMATS
    ):
        return _xml_dialect(root[1], named)
    if named == "bracket" and re.match(_TREEBANK, head) and not re.search(r"(?m)^\s*\{", head):
        return _parenthesised(document, head)
    if named != "bracket":
        for signature, name in _SIGNATURES:
            if re.match(signature, head):
                return name
    if named in (None, "newick") and re.search(r"(?im)^[ \t]*+#nexus[ \t]*+$", head):
        return "nexus"
    if named:
        return named
    if re.match(_CONLLU, head):
        return "conllu"
    if re.match(_SWC, head):
        return "swc"
    # A numbered sentence of a treebank, such as "1. (S (NP".
    if (
        re.match(r"\d+[.:)]?[ \t]+\(\s*+[^\s(),]*+\s*+\(", head)
        and "," not in head.partition(" (")[0]
        and not head.rstrip().endswith(";")
    ):
        return _list_dialect(document.text)
    for signature, (name, advice) in _NOT_READ.items():
        if re.match(signature, head):
            raise InputError(f"this is {name}, which is not read; {advice}")
    if is_marked_outline(head):
        return "outline"
    # A list of edges, or a list of parents (which may be cut off).
    if re.match(r"""\[\s*\[\s*["\d]""", head) or re.match(
        r"\[\s*-?\d+\s*(?:,\s*-?\d*\s*)*+(?:\]\s*(?:\Z|\[\s*-?\d)|\Z)", head
    ):
        return "json"
    ends_with_semicolon = document.text[-_SAMPLE_LENGTH:].rstrip().endswith(";")
    # Drop the comment lines.
    body = re.sub(r"(?m)^[ \t]*(?:#|;+[ \t]|;;).*\n", "", head).lstrip()
    opening = re.search(r"(?m)^[ \t]*([({\[])", body)
    if opening and opening[1] == "{":
        return "bracket"
    if opening and not _has_table_header(body[: opening.start()]):
        return (
            "newick" if ends_with_semicolon else _parenthesised(document, body[opening.start() :])
        )
    # Newick whose first tree is a lone label, or has text before its "(".
    if ends_with_semicolon and re.match(r"['\"][^\n]*['\"];|[^;\n]*(?:;\s*\Z|;\s*\(|\()", body):
        return "newick" if not _has_table_header(body) else "edges"
    return _by_lines(document, body)


def _xml_dialect(root: str, named: str | None) -> str:
    """The format of XML with this root element. `named` is the format that the extension means."""
    if root.lower() in ("graphml", "phyloxml", "nexml"):
        return root.lower()
    if named in ("graphml", "phyloxml", "nexml") and root not in _OTHER_XML:
        return named
    name, advice = _OTHER_XML.get(
        root, (f"XML with the root <{root}>", "GraphML, phyloXML and NeXML are")
    )
    raise InputError(f"this is {name}, which is not read; {advice}")


def _has_table_header(text: str) -> bool:
    """Whether the first line looks like the header of an edge list."""
    return bool(re.match(r"(?i)\W*(?:parent|child|source|from|id)\w*\W+\w+[^\n]*\n", text))


def _parenthesised(document: Document, body: str) -> str:
    """Choose among "newick", "sexpr" and "penn" for text in parentheses with no final semicolon."""
    bare = re.sub(r'"(?:[^"\\\n]|\\.)*+"', "x", body)
    if re.search(_ONLY_NEWICK, bare, re.VERBOSE):
        return "newick"
    # A "(" after a word or a ")", where Newick would need a comma.
    if re.search(r"[^\s(,\]]\s*+\(", bare):
        return _list_dialect(document.text)
    # A comma, a label right after a ")", or a lone label in single quotes.
    if "," in bare or re.search(r"\)[^\s)]|\(\s*+'[^']*+'\s*+\)", bare):
        return "newick"
    # Two items with only blanks between them.
    if re.search(r"[^\s(]\s++[^\s)]", bare):
        return _list_dialect(document.text)
    document.warn(
        "read as Newick; as an S-expression it is another tree. End it with ';', or give the format"
    )
    return "newick"


def _list_dialect(text: str) -> str:
    """Choose "penn" if some double quote is a word, as in a treebank's (`` "), else "sexpr"."""
    # A string that begins a word. Group 1 is its closing quote, if that ends a word.
    for string in re.finditer(r'(?s)(?<![^\s()])"(?:[^"\\]|\\.)*+("(?![^\s()]))?', text):
        if not string[1] or re.match(r'"\s*+\)[\s)]*?[(\n]', string[0]):
            return "penn"
    return "sexpr"


def _by_lines(document: Document, body: str) -> str:
    """Choose among the formats that have no brackets: graph6, LAD, outlines and tables."""
    first = body.split("\n", 1)[0].strip()
    if re.fullmatch(r":[?-~]+|[?-~]+", first) and not re.search(r"\S[^\S\n]+\S|[,;]", body):
        from treecheck.formats.graphcodes import graph6

        if graph6.fits(document.text.lstrip().split("\n", 1)[0].strip()):
            return "graph6"
    if first.isascii() and first.isdigit():
        from treecheck.formats.graphcodes import lad

        if lad.fits(document.text):
            return "lad"
    if re.search(r"(?m)^p\s+w?cnf\s", body):
        raise InputError("this is a DIMACS formula, not a tree; `treecheck reduce cnf` reads it")
    if is_indented_outline(document, _has_table_header(body)):
        return "outline"
    # A table has separators between its cells, unless it is a single column of paths.
    if re.search(r"\S[^\S\n]+\S|[,;|]", body) or re.search(_PATHS, body):
        return "edges"
    raise InputError("cannot tell the format from the content or the name; give it with --format")
