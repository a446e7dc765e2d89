"""The formats' names, apart from their readers, which are slow to import."""

TABLES = ("simplices", "edges", "membership", "groups", "matrix", "konect")
TYPED = ("hif", "xgi", "hypergraphx", "facets")  # they tell the number 1 from the text "1"
GRAPHS = ("graphml", "gexf", "gml", "pajek", "adjlist", "mtx", "metis")
FORMATS = (*TYPED, "scholp", *GRAPHS, "off", "obj", "ply", *TABLES)
