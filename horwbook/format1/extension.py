from horwbook import setup

__all__ = ["setup"]
