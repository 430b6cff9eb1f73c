"""Cutting input into shards, and running a job over them in one process, many, or a cluster."""
