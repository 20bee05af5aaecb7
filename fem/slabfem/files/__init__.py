"""Text and tables as people save them, and safe ways to write them."""
