"""Results beyond the paper, checked in the same way and reported apart from its own claims."""
