"""The Parquet tables through which stages meet, and how recordings get into them."""
