"""One module a chapter, ch01.py to ch14.py, giving values to the symbols it prints."""
