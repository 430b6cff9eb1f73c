"""Pretrained encoders, for teachers. They need PyTorch."""
