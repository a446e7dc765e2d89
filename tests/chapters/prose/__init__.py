"""Each typed statement about a result, held to the tables of the standard build."""
