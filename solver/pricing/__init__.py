"""What a link or an assignment costs, straight from the network."""
