"""One reader for each kind of file, giving plain cell values."""
