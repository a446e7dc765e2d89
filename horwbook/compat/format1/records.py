from horwbook.notebook.records import write_json

__all__ = ["write_json"]
