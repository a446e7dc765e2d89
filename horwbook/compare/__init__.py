"""Runs beside each other, and a reader's points beside a run."""
