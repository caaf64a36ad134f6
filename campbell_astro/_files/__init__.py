"""Files as people type and save them: their bytes, lines and cells."""
