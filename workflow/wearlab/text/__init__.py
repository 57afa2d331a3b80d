"""Text files as people save them: any encoding, separator, decimal mark and date spelling."""
