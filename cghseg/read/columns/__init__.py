"""What the columns of a table are for, and the values that they hold."""
