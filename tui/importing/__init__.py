"""The import screen, where the user sees how a file is read and corrects it."""
