"""What-if studies: variants of an instance go in, plans that can be compared come out."""
