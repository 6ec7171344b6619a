"""What every method takes and gives: the queue, the targets and the results."""
