"""Reports on benchmark records."""
