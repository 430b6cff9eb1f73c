"""The hashed linear learner: tables of weights, feature templates and word attributes."""
