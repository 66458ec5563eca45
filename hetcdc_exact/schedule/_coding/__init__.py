"""How a worker turns values into messages, and back: for values of one size, or of any lengths."""
