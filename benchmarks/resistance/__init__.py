"""How long the hard families resist each way of solving them."""
