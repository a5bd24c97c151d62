"""Formats built on XML: GraphML, phyloXML and NeXML.

Start with `parser`. Each dialect must subclass its Parser, which streams the elements without
building a document tree, and never loads a DTD or expands an entity that a file declares.
"""
