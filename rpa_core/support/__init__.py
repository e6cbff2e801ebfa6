"""What every other folder needs: errors, limits, settings, caches and progress."""
