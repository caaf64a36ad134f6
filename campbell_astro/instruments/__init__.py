"""The reductions of Chapters V to XII: a module or folder for each instrument."""
