"""`train --base`: adapting a trained pipeline to new data, without the data that taught it."""
