"""Every input to an assessment, its file and link, and the bundled cases."""
