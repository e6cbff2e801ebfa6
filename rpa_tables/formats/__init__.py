"""The files of other programs, whose formats say what each number is."""
