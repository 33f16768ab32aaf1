"""Works out a description from the words on a title page or a catalogue card."""
