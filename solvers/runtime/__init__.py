"""What every room needs: errors, the clock, tolerances, arrays and compilation."""
