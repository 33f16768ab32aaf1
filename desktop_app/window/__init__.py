"""The main window, and opening and looking after catalogues."""
