"""What every input shares once it is cut into cells: headers, values, assembly and doubts."""
