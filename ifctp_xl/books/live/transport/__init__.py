"""How a call reaches Excel on each platform: directly, or in a batch for our VBA."""
