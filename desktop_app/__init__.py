"""The two fronts of Notchcard: the window and the command line."""
