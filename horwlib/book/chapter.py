from horwbook.notebook.chapter import Run, start

__all__ = ["Run", "start"]
