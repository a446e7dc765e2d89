"""Starting a book of one's own, with `horw init`, and a chapter in it, with `horw new`."""
