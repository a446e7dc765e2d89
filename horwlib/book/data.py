from horwbook.notebook.data import load

__all__ = ["load"]
