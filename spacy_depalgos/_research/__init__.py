"""The experiments of the papers, and the benchmark beside other parsers."""
