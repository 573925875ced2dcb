"""What is to be solved: the network, its geometry, the requirement and the instance."""
