"""What the segments say: calls, sample quality, recurrent regions, and group differences."""
