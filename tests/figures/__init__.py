"""For each chapter, functions that compare what a figure drew with an independent answer."""
