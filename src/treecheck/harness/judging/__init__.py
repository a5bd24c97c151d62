"""From what each party did on each case to the verdict of a run."""
