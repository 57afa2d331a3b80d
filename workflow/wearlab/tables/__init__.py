"""The Parquet tables through which stages meet. Their columns are declared here alone."""
