"""What every figure needs: style, text, axes and the values drawn."""
