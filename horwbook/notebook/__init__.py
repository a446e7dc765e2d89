"""What a running chapter calls."""
