from horwbook.notebook.peaks import SIGNIFICANT, describe_peaks, find_peaks

__all__ = ["SIGNIFICANT", "describe_peaks", "find_peaks"]
