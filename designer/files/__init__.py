"""Reading and writing files. Only this package and the command line touch the disk."""
