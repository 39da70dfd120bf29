"""Reading users' files, with every mistake reported by line."""
