"""Problem sets: writing the students' notebooks, and grading what comes back."""
