"""Making the ready pipelines from their manifests, and packaging them."""
