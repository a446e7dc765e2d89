from horwbook.site.extension import setup

__all__ = ["setup"]
