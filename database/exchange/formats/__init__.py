"""One module a file format. None of them knows of a catalogue."""
