from own_complex import load

__all__ = ["load"]
