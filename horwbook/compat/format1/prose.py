from horwbook.notebook.prose import grid, listing, literal, literal_table, pm, say

__all__ = ["grid", "listing", "literal", "literal_table", "pm", "say"]
