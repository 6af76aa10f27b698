"""What the engines share, and the steps around them."""
