"""What every figure needs: style, layout, text, legends, axes and the values drawn."""
